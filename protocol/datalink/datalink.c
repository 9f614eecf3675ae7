/*
 * The data link protocol (CAT018). This file hands each event of the station to the part that it
 * concerns. Each part uses only those on the lines below it:
 *
 *   association, status
 *   dispatch, map, aircraft_command     what users ask, and what becomes of aircraft
 *   gicb, uplink, broadcast, downlink   the work for the beam
 *   request, aircraft_report, downlink_queue
 *   aircraft, channel
 *   message, limit
 *   state                               the types that all share
 *   capability
 */
#include "protocol/datalink/datalink.h"

#include "protocol/datalink/aircraft_command.h"
#include "protocol/datalink/association.h"
#include "protocol/datalink/broadcast.h"
#include "protocol/datalink/dispatch.h"
#include "protocol/datalink/downlink.h"
#include "protocol/datalink/downlink_queue.h"
#include "protocol/datalink/gicb.h"
#include "protocol/datalink/map.h"
#include "protocol/datalink/message.h"
#include "protocol/datalink/status.h"

#include <stdlib.h>

static struct user *user_of(struct peer *peer)
{
    return CONTAINER_OF(peer, struct user, peer);
}

/* ---- Life ---- */

static bool wanted(const struct station_settings *settings)
{
    return settings->datalink && !settings->controller;
}

static bool is_configured(const struct datalink_settings *settings, uint16_t id)
{
    for (size_t i = 0; i < settings->user_count; i++)
        if (settings->users[i].id == id)
            return true;
    return false;
}

static void adopt_users(struct datalink *datalink)
{
    const struct datalink_settings *settings = datalink_settings(datalink);

    for (struct user *user = TAILQ_FIRST(&datalink->users), *next; user; user = next) {
        next = TAILQ_NEXT(user, in_all);
        if (!is_configured(settings, user->peer.id)) {
            association_release(user, "it is no longer configured");
            user_destroy(user);
        }
    }
    for (size_t i = 0; i < settings->user_count; i++) {
        const struct datalink_user_settings *entry = &settings->users[i];
        struct peer *peer = peer_find(datalink->core, PROTOCOL_DATALINK, entry->id);

        if (peer)
            user_reconfigure(user_of(peer), entry->role);
        else if (!user_create(datalink, entry))
            core_log(datalink->core, SEVERITY_ERROR, protocol_name(PROTOCOL_DATALINK),
                     "no memory for user " NODE_FORMAT, NODE_PARTS(entry->id));
    }
}

static void *create(struct core *core)
{
    struct datalink *datalink = calloc(1, sizeof *datalink);

    if (!datalink)
        return NULL;
    datalink->broadcasts = broadcast_schedule_create(core);
    if (!datalink->broadcasts) {
        free(datalink);
        return NULL;
    }
    datalink->core = core;
    datalink->abort_association = association_abort;
    datalink->previous_ii = ii_code_of(core->state.code);
    TAILQ_INIT(&datalink->users);
    TAILQ_INIT(&datalink->aircraft);
    adopt_users(datalink);
    map_changed(datalink);
    return datalink;
}

static void reconfigure(void *self, const struct station_settings *previous)
{
    (void)previous;
    adopt_users(self);
}

/*
 * Keeps the users from hearing what the end of one association does to another's. Without routes
 * they need no timers, whose settings are gone if a reload has turned the protocol off.
 */
static void silence_users(struct datalink *datalink)
{
    struct user *user;

    TAILQ_FOREACH(user, &datalink->users, in_all) {
        user->state = ASSOCIATION_NONE;
        user->route = (struct route){0};
        user->is_dialled = false;
    }
}

static void stop(void *self)
{
    struct datalink *datalink = self;
    struct user *user;

    message_send_to_all(datalink, &(struct cat018_message){.type = CAT018_RELEASE_REQ});
    silence_users(datalink);
    TAILQ_FOREACH(user, &datalink->users, in_all)
        association_release(user, "the data link function stops");
}

static void destroy(void *self)
{
    struct datalink *datalink = self;

    silence_users(datalink);
    while (!TAILQ_EMPTY(&datalink->users))
        user_destroy(TAILQ_FIRST(&datalink->users));
    while (!TAILQ_EMPTY(&datalink->aircraft))
        map_remove_aircraft(TAILQ_FIRST(&datalink->aircraft));
    downlinks_cancel_late_reads(datalink);
    free(datalink->broadcasts);
    free(datalink);
}

/* ---- From the users ---- */

static void receive(void *self, const struct delivery *delivery)
{
    const struct cat018_message *message = delivery->cat018;
    struct user *user = user_of(delivery->peer);

    (void)self;
    if (!association_receive(user, delivery->route, message))
        return;
    if (is_request_or_cancel(message->type))
        dispatch_request(user, message);
    else if (!message_is_valid(user, message))
        return;
    else if (message->type == CAT018_AIRCRAFT_COMMAND)
        aircraft_command_receive(user, message);
    else if (message->type == CAT018_DATA_XON || message->type == CAT018_DATA_XOFF)
        downlinks_flow_control(user, message);
}

static void refuse(void *self, const struct delivery *delivery)
{
    const struct cat018_message *message = delivery->cat018;

    if (message->has.source && message->has.type && message->type == CAT018_ASSOCIATE_REQ)
        association_refuse(self, delivery->route, message->source);
}

static void link_up(void *self, struct peer *peer, const struct route *route)
{
    (void)self;
    association_link_up(user_of(peer), route);
}

static void link_down(void *self, struct peer *peer, const struct route *route, const char *cause)
{
    (void)self;
    association_link_down(user_of(peer), route, cause);
}

static void unsent(void *self, const struct delivery *delivery)
{
    (void)self;
    if (delivery->cat018->type == CAT018_DOWNLINK_PACKET)
        downlink_queue_take_back(user_of(delivery->peer), delivery->cat018);
}

/* ---- From the station ---- */

static void track_updated(void *self, struct track *track, const struct target_report *report)
{
    map_track_updated(self, track, report);
}

static void track_ended(void *self, struct track *track)
{
    (void)self;
    map_track_ended(track);
}

static void state_changed(void *self, const struct operating_state *previous)
{
    association_code_changed(self, previous->code);
    map_changed(self);
    broadcasts_map_changed(self);
}

static void sensor_changed(void *self)
{
    broadcasts_assign_sectors(self);
}

static void time_stepped(void *self, double step_s)
{
    struct datalink *datalink = self;
    struct user *user;

    (void)step_s;
    TAILQ_FOREACH(user, &datalink->users, in_all)
        gicbs_time_stepped(user);
}

const struct event_handlers datalink_handlers = {
    .wanted = wanted,
    .create = create,
    .reconfigure = reconfigure,
    .stop = stop,
    .destroy = destroy,
    .receive = receive,
    .refuse = refuse,
    .link_up = link_up,
    .link_down = link_down,
    .unsent = unsent,
    .track_updated = track_updated,
    .track_ended = track_ended,
    .state_changed = state_changed,
    .sensor_changed = sensor_changed,
    .time_stepped = time_stepped,
    .visit_requests = datalink_visit_requests,
    .report_metrics = datalink_report_metrics,
};
