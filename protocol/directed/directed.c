/*
 * Directed interrogation (CAT007). A client asks about a position, a window, a track or an address.
 * The request is acknowledged or rejected at once, carried out in one pass of the beam, and closed
 * with Finished and Completed.
 *
 * This file keeps the clients, and hands their requests to exchange.c. That answers them, with the
 * help of the others:
 *
 *   plan           turns a request into work for the beam, with `modes` and `window`
 *   quota          holds it to its client's share of the limit per scan
 *   request_index  finds the open requests that make it a duplicate or ambiguous
 *   report_rules   makes each reply a valid target report, with the track's `extractions`
 */
#include "protocol/directed/directed.h"

#include "protocol/directed/exchange.h"
#include "protocol/directed/extractions.h"
#include "protocol/directed/plan.h"
#include "protocol/directed/state.h"
#include "protocol/directed/status.h"

#include <stdlib.h>

static struct client *client_of(struct peer *peer)
{
    return CONTAINER_OF(peer, struct client, peer);
}

/* Calls `end` for each of the client's requests, or for those that came by `route`. */
static void end_requests(struct client *client, const struct route *route,
                         void (*end)(struct request *request))
{
    struct request *request = TAILQ_FIRST(&client->requests);

    while (request) {
        struct request *next = TAILQ_NEXT(request, in_client);

        if (!route || route_equal(route, &request->route))
            end(request);
        request = next;
    }
}

static bool add_client(struct directed *directed, uint16_t id)
{
    struct client *client = calloc(1, sizeof *client);
    if (!client)
        return false;

    client->directed = directed;
    TAILQ_INIT(&client->requests);
    quota_join(&directed->quota, &client->share);
    quota_join(&directed->priority_quota, &client->priority_share);
    TAILQ_INSERT_TAIL(&directed->clients, client, in_all);
    peer_register(directed->core, &client->peer, PROTOCOL_DIRECTED, id, "client", "absent");
    return true;
}

static bool add_new_clients(struct directed *directed)
{
    const struct directed_settings *settings = directed_settings(directed);

    for (size_t i = 0; i < settings->client_count; i++) {
        uint16_t id = settings->clients[i].id;

        if (!peer_find(directed->core, PROTOCOL_DIRECTED, id) && !add_client(directed, id))
            return false;
    }
    return true;
}

static bool is_listed(const struct directed_settings *settings, uint16_t id)
{
    for (size_t i = 0; settings && i < settings->client_count; i++) {
        if (settings->clients[i].id == id)
            return true;
    }
    return false;
}

/* Removes the clients that `kept`, which may be NULL, does not list. */
static void remove_clients(struct directed *directed, const struct directed_settings *kept,
                           void (*end)(struct request *request))
{
    struct client *next;

    for (struct client *client = TAILQ_FIRST(&directed->clients); client; client = next) {
        next = TAILQ_NEXT(client, in_all);
        if (is_listed(kept, client->peer.id))
            continue;
        end_requests(client, NULL, end);
        quota_leave(&directed->quota, &client->share);
        quota_leave(&directed->priority_quota, &client->priority_share);
        peer_unregister(directed->core, &client->peer);
        TAILQ_REMOVE(&directed->clients, client, in_all);
        free(client);
    }
}

static bool wanted(const struct station_settings *settings)
{
    return settings->directed;
}

static void destroy(void *self)
{
    struct directed *directed = self;
    struct track *track;

    remove_clients(directed, NULL, exchange_discard);
    TAILQ_FOREACH(track, &directed->core->tracks->all, in_all)
        extractions_forget(track);
    free(directed);
}

static void *create(struct core *core)
{
    struct directed *directed = calloc(1, sizeof *directed);
    if (!directed)
        return NULL;

    directed->core = core;
    TAILQ_INIT(&directed->clients);
    if (!add_new_clients(directed)) {
        destroy(directed);
        return NULL;
    }
    return directed;
}

static void reconfigure(void *self, const struct station_settings *previous)
{
    struct directed *directed = self;

    (void)previous;
    remove_clients(directed, directed_settings(directed), exchange_cut_short);
    if (!add_new_clients(directed))
        core_log(directed->core, SEVERITY_ERROR, "directed", "no memory for a new client");
}

static void stop(void *self)
{
    struct directed *directed = self;
    struct client *client;

    TAILQ_FOREACH(client, &directed->clients, in_all)
        end_requests(client, NULL, exchange_cut_short);
}

/* An answer is never answered, so two stations that list each other cannot start a loop. */
static void receive(void *self, const struct delivery *delivery)
{
    struct directed *directed = self;
    struct client *client = client_of(delivery->peer);
    enum cat007_type type = delivery->cat007->type;

    if (type < CAT007_POSITION_REQUEST || type > CAT007_BDS_REQUEST) {
        peer_drop(directed->core, &client->peer, DROP_UNEXPECTED,
                  "message type %d is not a request", type);
        return;
    }
    client->route = *delivery->route;
    peer_set_state(directed->core, &client->peer, "present", true, "it has sent a request");
    exchange_begin(client, delivery->route, delivery->cat007);
}

static void link_up(void *self, struct peer *peer, const struct route *route)
{
    struct directed *directed = self;

    if (route && route->connection) {
        client_of(peer)->route = *route;
        peer_set_state(directed->core, peer, "present", true, "connected");
    }
}

static void link_moving(void *self, struct peer *peer)
{
    (void)self;
    end_requests(client_of(peer), NULL, exchange_cut_short);
}

/* Later answers could not arrive, and a client that returns starts with all numbers free. */
static void link_down(void *self, struct peer *peer, const struct route *route, const char *cause)
{
    struct directed *directed = self;
    struct client *client = client_of(peer);

    end_requests(client, route, exchange_abandon);
    if (!route_equal(route, &client->route))
        return;
    peer_expect_leave(peer); /* CAT007 has no other way to take leave. */
    peer_set_state(directed->core, peer, "absent", false, cause);
}

/* A request is open before the pass that serves it, so nothing is kept while there is none. */
static void track_updated(void *self, struct track *track, const struct target_report *report)
{
    const struct directed *directed = self;

    if (directed->open.count > 0)
        extractions_keep(track, report);
    else
        extractions_forget(track);
}

static void track_ended(void *self, struct track *track)
{
    (void)self;
    extractions_forget(track);
}

static void state_changed(void *self, const struct operating_state *previous)
{
    struct directed *directed = self;
    struct client *client;
    struct request *request;

    (void)previous;
    TAILQ_FOREACH(client, &directed->clients, in_all) {
        TAILQ_FOREACH(request, &client->requests, in_client)
            plan_check_map(directed->core, request);
    }
}

const struct event_handlers directed_handlers = {
    .wanted = wanted,
    .create = create,
    .reconfigure = reconfigure,
    .stop = stop,
    .destroy = destroy,
    .receive = receive,
    .link_up = link_up,
    .link_moving = link_moving,
    .link_down = link_down,
    .track_updated = track_updated,
    .track_ended = track_ended,
    .state_changed = state_changed,
    .visit_requests = directed_visit_requests,
    .report_metrics = directed_report_metrics,
};
