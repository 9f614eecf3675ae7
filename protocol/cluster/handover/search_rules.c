#include "protocol/cluster/handover/search_rules.h"

#include "protocol/cluster/handover/holding.h"
#include "protocol/cluster/handover/matching.h"
#include "protocol/cluster/handover/support.h"

#include <math.h>

/* After the last data. By then an aircraft that flies away has had time to turn back. */
#define SEARCH_LIFE_S 75.0

/* A node looks ahead by two scans of the slowest antennas, and its data is worth waiting for. */
#define LEAST_LOOK_AHEAD_S 24.0

#define LOCKOUT_TIME_S 18.0

/* Two records further apart than these say nothing of the present rate of climb. */
#define SHORTEST_CLIMB_S 0.9
#define LONGEST_CLIMB_S 45.0
#define FASTEST_CLIMB_M_S 100.0

/* How long a track that comes without its last measurement is taken to have coasted. */
#define USUAL_COAST_S 8.0

enum {
    MAX_SEARCHES_PER_ADDRESS = 8 /* for one node, each with its own DRN */
};

static struct monotonic now_of(const struct search *search)
{
    return search->entry.node->local->core->air_clock.now;
}

/* ---- Starting ---- */

/* Also counts the node's searches for this address, if there is none with this DRN. */
static struct search *find(struct searches *all, const struct node *node, uint32_t address,
                           struct drn drn, unsigned *others)
{
    struct address_entry *entry = address_first(&all->table, address);

    for (*others = 0; entry; entry = address_next(entry)) {
        struct search *search = search_of(entry);
        if (entry->node != node)
            continue;
        if (drn_equal(search->data.drn, drn))
            return search;
        ++*others;
    }
    return NULL;
}

static void search_end(struct searches *all, struct node *node, uint32_t address, struct drn drn)
{
    unsigned others;
    struct search *search = find(all, node, address, drn, &others);

    if (search)
        search_free(&search->entry);
}

static struct search *create(struct searches *all, struct node *node, const struct track_data *data,
                             unsigned others)
{
    struct local_node *local = node->local;

    if (others >= MAX_SEARCHES_PER_ADDRESS || all->table.count >= local->settings->max_roll_calls) {
        local->counters.refusals[REFUSAL_ROLL_CALLS]++;
        peer_drop(local->core, &node->peer, DROP_LIMIT, "no room to roll-call %06X",
                  (unsigned)data->address);
        return NULL;
    }
    return search_create(all, node, data->address);
}

/* A record has no rate of climb, and does not say for how long it has been coasted. */
static struct track_data with_history(const struct search *earlier, struct track_data data)
{
    struct estimate *estimate = &data.estimate;

    if (!earlier) {
        if (!data.measured)
            estimate->measured_at = monotonic_after(estimate->measured_at, -USUAL_COAST_S);
        return data;
    }
    const struct estimate *last = &earlier->data.estimate;
    double between_s = time_of_day_between(earlier->data.time, data.time);
    double climb_m_s =
        (estimate->motion.position.height_m - last->motion.position.height_m) / between_s;

    if (!data.measured)
        estimate->measured_at.s = fmin(last->measured_at.s, estimate->measured_at.s);
    if (!estimate->has_level || !last->has_level || between_s > LONGEST_CLIMB_S)
        return data;
    bool is_usable = data.measured && earlier->data.measured && between_s >= SHORTEST_CLIMB_S &&
                     fabs(climb_m_s) <= FASTEST_CLIMB_M_S;

    estimate->motion.climb_m_s = is_usable ? climb_m_s : last->motion.climb_m_s;
    return data;
}

/* A greater step back is one of the node's clock. */
static bool is_overtaken(const struct track_data *data, const struct track_data *last)
{
    double older_s = time_of_day_between(data->time, last->time);

    return older_s > 0 && older_s < DATA_OVERDUE_S;
}

static struct search *start(struct searches *all, struct node *node, const struct track_data *data,
                            enum search_aim aim, double life_s)
{
    struct monotonic now = node->local->core->air_clock.now;
    unsigned others;
    struct search *earlier = find(all, node, data->address, data->drn, &others);
    struct search *search = earlier ? earlier : create(all, node, data, others);

    if (!search)
        return NULL;
    if (!earlier || !is_overtaken(data, &earlier->data))
        search->data = with_history(earlier, *data);
    search->aim = aim;
    search->data_at = now;
    search->until = monotonic_after(now, life_s);
    search->may_ask = true;
    search->requests = 0;
    search_await_pass(search);
    return search;
}

static void open_flow(struct search *search, double for_s)
{
    search_set_flow(search, true);
    search->flow_until = monotonic_after(now_of(search), for_s);
    search->until.s = fmax(search->until.s, search->flow_until.s);
}

/* A sensor that only listens can do nothing about an aircraft, but wait while data comes. */
static double life_s(const struct local_node *local)
{
    return beam_can(local->core, SENSOR_JOB_ACQUIRE) ? SEARCH_LIFE_S : 0;
}

void search_for_new(struct searches *all, struct node *node, const struct track_data *data)
{
    struct local_node *local = node->local;
    const struct core *core = local->core;
    const struct coverage *map = core->state.maps.surveillance;
    struct region reach =
        estimate_region(&data->estimate, monotonic_after(core->air_clock.now, SEARCH_LIFE_S));
    struct search *search = NULL;

    /* That takes in all the way there. */
    reach.radius_nm += data->estimate.motion.velocity.speed_nm_s * SEARCH_LIFE_S;
    if (region_touches(&reach, map))
        search = start(all, node, data, SEARCH_NEW, life_s(local));
    else
        search_end(all, node, data->address, data->drn);

    double delay_s =
        estimate_entry_s(search ? &search->data.estimate : &data->estimate, map,
                         core->air_clock.now, fmax(LEAST_LOOK_AHEAD_S, scans_s(local, 2)));
    if (isinf(delay_s)) {
        if (search)
            search_set_flow(search, false);
        track_data_cancel(node, data->address, data->drn);
    } else if (search) {
        /* A repeat of our stop would end this data. */
        stop_forget(&neighbour_of(node)->all->stops, node, data->address);
        open_flow(search, delay_s + support_hold_s(local));
        if (search_is_probably_tracked(search))
            search_cancel_flow(search);
    }
}

void search_for_missed(struct searches *all, struct node *node, const struct track_data *data,
                       bool wants_more)
{
    struct search *search = start(all, node, data, SEARCH_MISSED, life_s(node->local));

    if (search && wants_more)
        open_flow(search, support_hold_s(node->local));
    else if (search)
        search_set_flow(search, false);
}

void search_for_lost(struct searches *all, const struct share *share)
{
    const struct track *track = share->track;
    struct node *node = &share->neighbour->node;
    struct local_node *local = node->local;
    struct track_data last = {
        .address = track->address,
        .drn = share->their_drn,
        .estimate = {.motion = track->motion,
                     .measured_at =
                         monotonic_after(track->motion.at, -scans_s(local, fmin(track->misses, 2))),
                     .has_level = track->has.level},
        .time = track->time,
        .measured = true,
    };
    unsigned others;
    struct search *search = find(all, node, last.address, last.drn, &others);

    if (!search && beam_can(local->core, SENSOR_JOB_ACQUIRE)) {
        search = start(all, node, &last, SEARCH_MISSED, life_s(local));
        if (search)
            search->data_at = last.estimate.measured_at;
    }
    if (search)
        search_set_flow(search, false);
}

/*
 * With a DRN the node itself checks that we have both aircraft. Without one it cannot know of the
 * other, so we go on asking for as long as the two differ.
 */
static void look_beside(struct search *search, enum fit fit)
{
    struct local_node *local = search->entry.node->local;

    if (fit == FIT_GOOD || !beam_can(local->core, SENSOR_JOB_ACQUIRE)) {
        search_free(&search->entry);
        return;
    }
    search_set_flow(search, false);
    search->aim = SEARCH_DUPLICATE;
    if (fit == FIT_OTHER_IDENTITY)
        return;
    search->may_ask = false;
    search->until = monotonic_after(local->core->air_clock.now, support_hold_s(local));
}

void search_beside(struct searches *all, struct node *node, const struct track *track,
                   const struct track_data *data)
{
    enum fit fit = track_data_fit(track, data);
    struct search *search =
        fit == FIT_GOOD ? NULL : start(all, node, data, SEARCH_DUPLICATE, life_s(node->local));

    if (search)
        look_beside(search, fit);
    else
        search_end(all, node, data->address, data->drn);
}

/* ---- Ending ---- */

static void take_handover(const struct search *search, struct track *track)
{
    struct node *node = search->entry.node;
    struct shared_track *shared = shared_track_get(node->local, track);

    if (search->may_ask && monotonic_between(search->data_at, now_of(search)) < DATA_OVERDUE_S)
        holding_learn(neighbour_of(node), track, &search->data);
    else
        shared_track_keep_capability(node->local, track, &search->data);
    if (!shared || shared->handed_in)
        return;
    shared->handed_in = true;
    shared->handed_in_by = node->peer.id;
    node->local->counters.handovers_taken++;
}

void searches_answered(struct searches *all, struct track *track)
{
    struct address_entry *entry = address_first(&all->table, track->address);

    for (struct address_entry *next; entry; entry = next) {
        struct search *search = search_of(entry);

        next = address_next(entry);
        if (track_matching(entry->node->local->core, &search->data) != track)
            continue;

        enum fit fit = track_data_fit(track, &search->data);
        if (search->aim == SEARCH_DUPLICATE && fit != FIT_GOOD)
            continue;
        if (search->aim == SEARCH_NEW)
            take_handover(search, track);
        search_cancel_flow(search);
        look_beside(search, fit);
    }
}

/* Data that no look has shown to be a poor position of our own track is of another aircraft. */
bool search_lacks_address(const struct searches *all, const struct node *node, uint32_t address)
{
    for (struct address_entry *entry = address_first(&all->table, address); entry;
         entry = address_next(entry)) {
        const struct search *search = search_of(entry);

        if (entry->node == node && search->aim == SEARCH_NEW && search->may_ask &&
            !search_is_probably_tracked(search))
            return true;
    }
    return !track_by_address(node->local->core, address);
}

/* The node no longer roll-calls the aircraft, but its lockout has yet to lapse. */
static void outlast_lockout(struct address_entry *entry)
{
    struct search *search = search_of(entry);

    search_set_flow(search, false);
    search->may_ask = false;
    search->until.s = fmin(search->until.s, now_of(search).s + LOCKOUT_TIME_S);
}

void searches_stop_address(struct searches *all, struct node *node, uint32_t address)
{
    for (struct address_entry *entry = address_first(&all->table, address); entry;
         entry = address_next(entry))
        if (entry->node == node)
            outlast_lockout(entry);
}

static void end_flow(struct address_entry *entry)
{
    search_set_flow(search_of(entry), false);
}

void searches_end_flows(struct searches *all, const struct node *node)
{
    address_table_visit(&all->table, node, end_flow);
}

void searches_drop(struct searches *all, struct node *node)
{
    address_table_visit(&all->table, node, search_free);
}

static void cancel_and_end(struct address_entry *entry)
{
    search_cancel_flow(search_of(entry));
    search_free(entry);
}

void searches_take_leave(struct searches *all, struct node *node)
{
    address_table_visit(&all->table, node, cancel_and_end);
}

void searches_visit(const struct searches *all, request_visitor *visit, void *context)
{
    struct address_entry *entry;

    TAILQ_FOREACH(entry, &all->table.all, in_all) {
        const struct search *search = search_of(entry);
        const struct local_node *local = entry->node->local;
        struct open_request request = {
            .peer = &entry->node->peer,
            .kind = "roll-call",
            .has_address = true,
            .address = entry->address,
            .state = beam_can(local->core, SENSOR_JOB_ACQUIRE) ? "queued" : "waiting",
            .detail = search->aim == SEARCH_MISSED ? "for a missed track" : "for a handover",
            .age_s = clock_since(&local->core->air_clock, search->started),
        };

        if (search->has_flow)
            visit(context, &request);
    }
}
