/* A stop is sent each period until it is acknowledged, or its tries are used up. */
#include "protocol/cluster/internal.h"

#include <stdlib.h>

struct stop {
    struct address_entry entry;
    unsigned tries;
    struct monotonic started; /* link clock */
    struct timer timer;
};

static struct stop *stop_of(struct address_entry *entry)
{
    return CONTAINER_OF(entry, struct stop, entry);
}

static void end(struct address_entry *entry)
{
    struct stop *stop = stop_of(entry);

    timer_stop(&stop->timer);
    address_remove(&entry->node->cluster->stops, entry);
    free(stop);
}

static void forget_data(struct share *share)
{
    share->has_data = false;
}

/* The node ends its data to us too, so any request of ours has to be made again. */
static void send_once(struct node *node, uint32_t address)
{
    shares_visit_address(node, address, forget_data);
    node_send_address(node, CAT017_TRACK_DATA_STOP, address, NO_DRN);
}

static void try_stop(struct timer *timer)
{
    struct stop *stop = CONTAINER_OF(timer, struct stop, timer);
    struct cluster *cluster = stop->entry.node->cluster;

    if (stop->tries++ >= cluster->settings->stop_tries) {
        end(&stop->entry);
        return;
    }
    timer_start(timer, &cluster->core->link_clock, periods_s(cluster, 1), try_stop);
    send_once(stop->entry.node, stop->entry.address);
}

/* Without room to remember it, the stop still goes out once. */
void stop_send(struct node *node, uint32_t address)
{
    struct cluster *cluster = node->cluster;
    struct stop *stop = NULL;

    stop_end(node, address);
    if (cluster->stops.count < cluster->settings->max_stops)
        stop = cluster_allocate(cluster, sizeof *stop);
    else
        cluster->counters.refusals[REFUSAL_STOPS]++;
    if (!stop) {
        send_once(node, address);
        return;
    }
    address_add(&cluster->stops, &stop->entry, node, address);
    stop->started = cluster->core->link_clock.now;
    try_stop(&stop->timer);
}

void stop_end(struct node *node, uint32_t address)
{
    struct address_entry *entry = address_first(&node->cluster->stops, address);

    while (entry && entry->node != node)
        entry = address_next(entry);
    if (entry)
        end(entry);
}

void stops_drop(struct node *node)
{
    address_table_visit(&node->cluster->stops, node, end);
}

void stops_visit(const struct cluster *cluster, request_visitor *visit, void *context)
{
    struct address_entry *entry;

    TAILQ_FOREACH(entry, &cluster->stops.all, in_all) {
        struct open_request request = {
            .peer = &entry->node->peer,
            .kind = "stop",
            .has_address = true,
            .address = entry->address,
            .state = "unacknowledged",
            .detail = "",
            .age_s = clock_since(&cluster->core->link_clock, stop_of(entry)->started),
        };
        visit(context, &request);
    }
}
