#include "protocol/cluster/handover/stops.h"

#include <stdlib.h>

struct stop {
    struct address_entry entry;
    struct stops *stops;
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
    address_remove(&stop->stops->table, entry);
    free(stop);
}

static void send_once(const struct stops *stops, struct node *node, uint32_t address)
{
    stops->sent(node, address);
    node_send_address(node, CAT017_TRACK_DATA_STOP, address, NO_DRN);
}

static void try_stop(struct timer *timer)
{
    struct stop *stop = CONTAINER_OF(timer, struct stop, timer);
    struct local_node *local = stop->entry.node->local;

    if (stop->tries++ >= local->settings->stop_tries) {
        end(&stop->entry);
        return;
    }
    timer_start(timer, &local->core->link_clock, periods_s(local, 1), try_stop);
    send_once(stop->stops, stop->entry.node, stop->entry.address);
}

/* Without room to remember it, the stop still goes out once. */
void stop_send(struct stops *stops, struct node *node, uint32_t address)
{
    struct local_node *local = node->local;
    struct stop *stop = NULL;

    stop_forget(stops, node, address);
    if (stops->table.count < local->settings->max_stops)
        stop = local_allocate(local, sizeof *stop);
    else
        local->counters.refusals[REFUSAL_STOPS]++;
    if (!stop) {
        send_once(stops, node, address);
        return;
    }
    address_add(&stops->table, &stop->entry, node, address);
    stop->stops = stops;
    stop->started = local->core->link_clock.now;
    try_stop(&stop->timer);
}

void stop_forget(struct stops *stops, const struct node *node, uint32_t address)
{
    struct address_entry *entry = address_first(&stops->table, address);

    while (entry && entry->node != node)
        entry = address_next(entry);
    if (entry)
        end(entry);
}

void stops_drop(struct stops *stops, const struct node *node)
{
    address_table_visit(&stops->table, node, end);
}

void stops_visit(const struct stops *stops, request_visitor *visit, void *context)
{
    struct address_entry *entry;

    TAILQ_FOREACH(entry, &stops->table.all, in_all) {
        struct open_request request = {
            .peer = &entry->node->peer,
            .kind = "stop",
            .has_address = true,
            .address = entry->address,
            .state = "unacknowledged",
            .detail = "",
            .age_s = clock_since(&entry->node->local->core->link_clock, stop_of(entry)->started),
        };
        visit(context, &request);
    }
}
