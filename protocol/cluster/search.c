/*
 * Finding the aircraft that a node has told us of, or that we have lost near its map.
 *
 * Just ahead of each pass of the beam, a search works out where its aircraft may be. If any of that
 * is in our map, it sends roll-calls there, and asks the node again if the data has grown old. So a
 * search outlasts the data: an aircraft that we have declined may turn, or climb, towards us.
 */
#include "protocol/cluster/internal.h"

#include <math.h>
#include <stdlib.h>

/* After the last data. By then an aircraft that flies away has had time to turn back. */
#define SEARCH_LIFE_S 75.0

/* A node looks ahead by two scans of the slowest antennas, and its data is worth waiting for. */
#define LEAST_LOOK_AHEAD_S 24.0

#define LOCKOUT_TIME_S 18.0

/* The slowest antenna has sent again by then. */
#define DATA_OVERDUE_S 14.0

/* Roll-calls are queued this far ahead of the beam, which leaves time for the widest pattern. */
#define LEAD_SCANS (5.0 / SENSOR_SECTORS)

/* Two records further apart than these say nothing of the present rate of climb. */
#define SHORTEST_CLIMB_S 0.9
#define LONGEST_CLIMB_S 45.0
#define FASTEST_CLIMB_M_S 100.0

/* How long a track that comes without its last measurement is taken to have coasted. */
#define USUAL_COAST_S 8.0

enum {
    MAX_SEARCHES_PER_ADDRESS = 8, /* for one node, each with its own DRN */
    MOST_REQUESTS = 3,            /* since the last data */
    PASSES_UNTIL_FAILURE = 3,
};

enum search_aim {
    SEARCH_NEW,      /* an aircraft that we do not track */
    SEARCH_MISSED,   /* one that we track and miss, or have lost */
    SEARCH_NAMESAKE, /* a second one, close to a track with the same address */
};

struct roll_call {
    struct work work;
    struct search *search;
};

struct search {
    struct address_entry entry;
    struct track_data data; /* the last, with what earlier records add to it */
    enum search_aim aim;
    /* On the air clock: */
    struct monotonic started, data_at, until;
    struct monotonic flow_until; /* while `has_flow` */
    struct monotonic last_pass;  /* for which roll-calls were queued */
    struct monotonic next_pass;

    bool has_flow;   /* we have not cancelled the data, which counts as still coming */
    bool may_ask;    /* the node has not said stop */
    bool was_in_map; /* at the last pass */
    bool has_failed; /* and has said so */
    unsigned requests, vain_passes;

    struct timer timer;
    struct roll_call *calls;
    size_t call_count, calls_open;
};

static struct search *search_of(struct address_entry *entry)
{
    return CONTAINER_OF(entry, struct search, entry);
}

static struct core *core_of(const struct search *search)
{
    return search->entry.node->cluster->core;
}

static void set_flow(struct search *search, bool has_flow)
{
    search->entry.node->cluster->search_flows += (size_t)has_flow - search->has_flow;
    search->has_flow = has_flow;
}

/* For a missed track, the cancellation is the request's business. */
static void cancel_flow(struct search *search)
{
    if (search->has_flow && search->aim != SEARCH_MISSED)
        track_data_cancel(search->entry.node, search->entry.address, search->data.drn);
    set_flow(search, false);
}

static void withdraw_calls(struct search *search)
{
    for (size_t i = 0; i < search->call_count; i++)
        beam_cancel(core_of(search), &search->calls[i].work);
    search->entry.node->cluster->roll_calls -= search->call_count;
    free(search->calls);
    search->calls = NULL;
    search->call_count = search->calls_open = 0;
}

static void end(struct address_entry *entry)
{
    struct search *search = search_of(entry);

    set_flow(search, false);
    withdraw_calls(search);
    timer_stop(&search->timer);
    address_remove(&entry->node->cluster->searches, entry);
    free(search);
}

/* ---- Each pass ---- */

/*
 * Nobody answers there, or we cannot ask; the node knows of one aircraft with this address, and we
 * see one elsewhere. Most likely it is the same, and the two radars disagree on its position.
 */
static bool is_probably_tracked(const struct search *search)
{
    const struct core *core = core_of(search);
    const struct track *track = track_by_address(core, search->entry.address);

    return (search->vain_passes > 0 || !beam_can(core, SENSOR_JOB_ACQUIRE)) &&
           search->aim == SEARCH_NEW && !search->data.drn.present && track && track->misses == 0;
}

static void cancel_if_probably_tracked(struct search *search)
{
    if (is_probably_tracked(search))
        cancel_flow(search);
}

static void count_vain_pass(struct search *search)
{
    struct node *node = search->entry.node;

    search->vain_passes += search->was_in_map;
    cancel_if_probably_tracked(search);
    if (search->vain_passes < PASSES_UNTIL_FAILURE || !search->has_flow ||
        search->aim != SEARCH_NEW || search->has_failed)
        return;
    search->has_failed = true;
    node->cluster->counters.searches_failed++;
    node_log(node, SEVERITY_NOTICE, "%06X not found in %d scans, although its data is in our map",
             (unsigned)search->entry.address, PASSES_UNTIL_FAILURE);
}

/* Success has ended the search already, since the detection comes before the outcome. */
static void call_ended(struct work *work, const struct work_outcome *outcome)
{
    struct search *search = CONTAINER_OF(work, struct roll_call, work)->search;

    if (--search->calls_open == 0 && outcome->result == WORK_NO_REPLY)
        count_vain_pass(search);
}

static void queue_calls(struct search *search, const struct region *region, struct monotonic pass)
{
    struct core *core = core_of(search);
    struct cluster *cluster = search->entry.node->cluster;
    struct polar_position aims[REGION_MAX_AIMS];
    size_t count = region_aims(region, &core->site, search->vain_passes, aims);

    if (cluster->roll_calls + count > cluster->settings->max_roll_calls) {
        aims[0] = site_to_polar(&core->site, region->ahead);
        count = 1;
    }
    search->calls = cluster_allocate(search->entry.node->cluster, count * sizeof *search->calls);
    if (!search->calls)
        return;
    search->call_count = count;
    cluster->roll_calls += count;
    search->last_pass = pass;
    for (size_t i = 0; i < count; i++) {
        search->calls[i].search = search;
        search->calls[i].work = (struct work){
            .job = {.kind = SENSOR_JOB_ACQUIRE,
                    .target = {.has_address = true, search->entry.address, aims[i]}},
            .rank = RANK_ACQUISITION,
            .not_before = monotonic_after(pass, -scan_period_s(core) / 4),
            .ended = call_ended,
        };
        search->calls_open += beam_queue(core, &search->calls[i].work);
    }
}

static void ask_if_overdue(struct search *search)
{
    struct node *node = search->entry.node;
    double silent_s = clock_since(&core_of(search)->air_clock, search->data_at);

    if (!search->may_ask || !node_is_member(node) || search->requests >= MOST_REQUESTS ||
        !node_has_room(node) || silent_s < DATA_OVERDUE_S)
        return;
    search->requests++;
    node_send_address(node, CAT017_TRACK_DATA_REQUEST, search->entry.address, NO_DRN);
}

/* The time of the pass depends on the azimuth, and that on the time: twice round is enough. */
static struct monotonic first_pass(const struct search *search, struct monotonic not_before)
{
    const struct core *core = core_of(search);
    const struct estimate *estimate = &search->data.estimate;
    struct monotonic pass = not_before;

    for (int round = 0; round < 2; round++) {
        struct motion then =
            motion_at(estimate->motion, monotonic_after(pass, -estimate->lateness_s / 2));

        pass =
            beam_next_pass(core, site_to_polar(&core->site, then.position).theta_deg, not_before);
    }
    return pass;
}

static void prepare_pass(struct timer *timer);

static void await_pass_after(struct search *search, struct monotonic last)
{
    struct core *core = core_of(search);
    struct clock *clock = &core->air_clock;
    struct monotonic not_before = {fmax(last.s + scan_period_s(core) / 2, clock->now.s)};

    search->next_pass = first_pass(search, not_before);
    timer_start(&search->timer, clock,
                fmax(-clock_since(clock, search->next_pass) - LEAD_SCANS * scan_period_s(core), 0),
                prepare_pass);
}

static void prepare_pass(struct timer *timer)
{
    struct search *search = CONTAINER_OF(timer, struct search, timer);
    struct core *core = core_of(search);
    const struct coverage *map = core->state.maps.surveillance;
    struct monotonic pass = {fmax(search->next_pass.s, core->air_clock.now.s)};

    if (clock_since(&core->air_clock, search->until) >= 0) {
        end(&search->entry);
        return;
    }
    if (clock_since(&core->air_clock, search->flow_until) >= 0)
        set_flow(search, false);
    withdraw_calls(search);

    struct region region = estimate_region(&search->data.estimate, pass);
    bool touches = region_touches(&region, map);

    if (!beam_can(core, SENSOR_JOB_ACQUIRE)) {
        count_vain_pass(search);
        search->last_pass = pass;
    } else if (touches) {
        queue_calls(search, &region, pass);
        ask_if_overdue(search);
    }
    search->was_in_map =
        touches && coverage_is_near(map, region.ahead, 0, isinf(region.vertical_m) ? INFINITY : 0);
    await_pass_after(search, pass);
}

/* ---- Starting ---- */

/* Also counts the node's searches for this address, if there is none with this DRN. */
static struct search *find(const struct node *node, uint32_t address, struct drn drn,
                           unsigned *others)
{
    struct address_entry *entry = address_first(&node->cluster->searches, address);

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

static struct search *create(struct node *node, const struct track_data *data, unsigned others)
{
    struct cluster *cluster = node->cluster;

    if (others >= MAX_SEARCHES_PER_ADDRESS ||
        cluster->searches.count >= cluster->settings->max_roll_calls) {
        cluster->counters.refusals[REFUSAL_ROLL_CALLS]++;
        peer_drop(cluster->core, &node->peer, DROP_LIMIT, "no room to roll-call %06X",
                  (unsigned)data->address);
        return NULL;
    }

    struct search *search = cluster_allocate(cluster, sizeof *search);
    if (!search)
        return NULL;
    address_add(&cluster->searches, &search->entry, node, data->address);
    search->started = cluster->core->air_clock.now;
    search->last_pass.s = -INFINITY;
    return search;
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

static struct search *start(struct node *node, const struct track_data *data, enum search_aim aim,
                            double life_s)
{
    struct monotonic now = node->cluster->core->air_clock.now;
    unsigned others;
    struct search *earlier = find(node, data->address, data->drn, &others);
    struct search *search = earlier ? earlier : create(node, data, others);

    if (!search)
        return NULL;
    if (!earlier || !is_overtaken(data, &earlier->data))
        search->data = with_history(earlier, *data);
    search->aim = aim;
    search->data_at = now;
    search->until = monotonic_after(now, life_s);
    search->may_ask = true;
    search->requests = 0;
    await_pass_after(search, search->last_pass);
    return search;
}

static void open_flow(struct search *search, double for_s)
{
    set_flow(search, true);
    search->flow_until = monotonic_after(core_of(search)->air_clock.now, for_s);
    search->until.s = fmax(search->until.s, search->flow_until.s);
}

/* A sensor that only listens can do nothing about an aircraft, but wait while data comes. */
static double life_s(const struct cluster *cluster)
{
    return beam_can(cluster->core, SENSOR_JOB_ACQUIRE) ? SEARCH_LIFE_S : 0;
}

void search_for_new(struct node *node, const struct track_data *data)
{
    struct cluster *cluster = node->cluster;
    const struct core *core = cluster->core;
    const struct coverage *map = core->state.maps.surveillance;
    struct region reach =
        estimate_region(&data->estimate, monotonic_after(core->air_clock.now, SEARCH_LIFE_S));
    struct search *search = NULL;

    /* That takes in all the way there. */
    reach.radius_nm += data->estimate.motion.velocity.speed_nm_s * SEARCH_LIFE_S;
    if (region_touches(&reach, map))
        search = start(node, data, SEARCH_NEW, life_s(cluster));
    else
        search_end(node, data->address, data->drn);

    double delay_s =
        estimate_entry_s(search ? &search->data.estimate : &data->estimate, map,
                         core->air_clock.now, fmax(LEAST_LOOK_AHEAD_S, scans_s(cluster, 2)));
    if (isinf(delay_s)) {
        if (search)
            set_flow(search, false);
        track_data_cancel(node, data->address, data->drn);
    } else if (search) {
        /* A repeat of our stop would end this data. */
        stop_end(node, data->address);
        open_flow(search, delay_s + support_hold_s(cluster));
        cancel_if_probably_tracked(search);
    }
}

void search_for_missed(struct node *node, const struct track_data *data, bool wants_more)
{
    struct search *search = start(node, data, SEARCH_MISSED, life_s(node->cluster));

    if (search && wants_more)
        open_flow(search, support_hold_s(node->cluster));
    else if (search)
        set_flow(search, false);
}

void search_for_lost(const struct share *share)
{
    const struct track *track = share->track;
    struct cluster *cluster = share->node->cluster;
    struct track_data last = {
        .address = track->address,
        .drn = share->their_drn,
        .estimate = {.motion = track->motion,
                     .measured_at = monotonic_after(track->motion.at,
                                                    -scans_s(cluster, fmin(track->misses, 2))),
                     .has_level = track->has.level},
        .time = track->time,
        .measured = true,
    };
    unsigned others;
    struct search *search = find(share->node, last.address, last.drn, &others);

    if (!search && beam_can(cluster->core, SENSOR_JOB_ACQUIRE)) {
        search = start(share->node, &last, SEARCH_MISSED, life_s(cluster));
        if (search)
            search->data_at = last.estimate.measured_at;
    }
    if (search)
        set_flow(search, false);
}

/*
 * With a DRN the node itself checks that we have both aircraft. Without one it cannot know of the
 * other, so we go on asking for as long as the two differ.
 */
static void look_beside(struct search *search, enum fit fit)
{
    struct cluster *cluster = search->entry.node->cluster;

    if (fit == FIT_GOOD || !beam_can(cluster->core, SENSOR_JOB_ACQUIRE)) {
        end(&search->entry);
        return;
    }
    set_flow(search, false);
    search->aim = SEARCH_NAMESAKE;
    if (fit == FIT_OTHER_IDENTITY)
        return;
    search->may_ask = false;
    search->until = monotonic_after(cluster->core->air_clock.now, support_hold_s(cluster));
}

void search_beside(struct node *node, const struct track *track, const struct track_data *data)
{
    enum fit fit = track_data_fit(track, data);
    struct search *search =
        fit == FIT_GOOD ? NULL : start(node, data, SEARCH_NAMESAKE, life_s(node->cluster));

    if (search)
        look_beside(search, fit);
    else
        search_end(node, data->address, data->drn);
}

/* ---- Ending ---- */

static void take_handover(const struct search *search, struct track *track)
{
    struct node *node = search->entry.node;
    struct shared_track *shared = shared_track_get(node->cluster, track);

    if (search->may_ask &&
        clock_since(&core_of(search)->air_clock, search->data_at) < DATA_OVERDUE_S)
        track_data_learn(node, track, &search->data);
    else
        track_data_keep_capability(node->cluster, track, &search->data);
    if (!shared || shared->handed_in)
        return;
    shared->handed_in = true;
    shared->handed_in_by = node->peer.id;
    node->cluster->counters.handovers_taken++;
}

void searches_answered(struct cluster *cluster, struct track *track)
{
    struct address_entry *entry = address_first(&cluster->searches, track->address);

    for (struct address_entry *next; entry; entry = next) {
        struct search *search = search_of(entry);

        next = address_next(entry);
        if (track_matching(cluster->core, &search->data) != track)
            continue;

        enum fit fit = track_data_fit(track, &search->data);
        if (search->aim == SEARCH_NAMESAKE && fit != FIT_GOOD)
            continue;
        if (search->aim == SEARCH_NEW)
            take_handover(search, track);
        cancel_flow(search);
        look_beside(search, fit);
    }
}

/* Data that no look has shown to be a poor position of our own track is of another aircraft. */
bool search_lacks_address(const struct node *node, uint32_t address)
{
    for (struct address_entry *entry = address_first(&node->cluster->searches, address); entry;
         entry = address_next(entry)) {
        const struct search *search = search_of(entry);

        if (entry->node == node && search->aim == SEARCH_NEW && search->may_ask &&
            !is_probably_tracked(search))
            return true;
    }
    return !track_by_address(node->cluster->core, address);
}

void search_end(struct node *node, uint32_t address, struct drn drn)
{
    unsigned others;
    struct search *search = find(node, address, drn, &others);

    if (search)
        end(&search->entry);
}

/* The node no longer roll-calls the aircraft, but its lockout has yet to lapse. */
static void outlast_lockout(struct address_entry *entry)
{
    struct search *search = search_of(entry);
    const struct core *core = core_of(search);

    set_flow(search, false);
    search->may_ask = false;
    search->until.s = fmin(search->until.s, core->air_clock.now.s + LOCKOUT_TIME_S);
}

void searches_stop_address(struct node *node, uint32_t address)
{
    for (struct address_entry *entry = address_first(&node->cluster->searches, address); entry;
         entry = address_next(entry))
        if (entry->node == node)
            outlast_lockout(entry);
}

static void end_flow(struct address_entry *entry)
{
    set_flow(search_of(entry), false);
}

void searches_end_flows(struct node *node)
{
    address_table_visit(&node->cluster->searches, node, end_flow);
}

void searches_drop(struct node *node)
{
    address_table_visit(&node->cluster->searches, node, end);
}

static void cancel_and_end(struct address_entry *entry)
{
    cancel_flow(search_of(entry));
    end(entry);
}

void searches_take_leave(struct node *node)
{
    address_table_visit(&node->cluster->searches, node, cancel_and_end);
}

void searches_visit(const struct cluster *cluster, request_visitor *visit, void *context)
{
    struct address_entry *entry;

    TAILQ_FOREACH(entry, &cluster->searches.all, in_all) {
        const struct search *search = search_of(entry);
        struct open_request request = {
            .peer = &entry->node->peer,
            .kind = "roll-call",
            .has_address = true,
            .address = entry->address,
            .state = beam_can(cluster->core, SENSOR_JOB_ACQUIRE) ? "queued" : "waiting",
            .detail = search->aim == SEARCH_MISSED ? "for a missed track" : "for a handover",
            .age_s = clock_since(&cluster->core->air_clock, search->started),
        };

        if (search->has_flow)
            visit(context, &request);
    }
}
