/*
 * Finding the aircraft that a neighbour tells us of.
 *
 * A roll-call goes to the sensor once a scan, aimed at where the aircraft will be as the beam
 * passes, until we detect it or the data has grown old. Where there is nothing to send, because the
 * sensor only listens or the aircraft is still outside our map, a timer marks the scans instead.
 */
#include "protocol/cluster/internal.h"
#include "protocol/coverage.h"

#include <stdlib.h>

enum {
    MAX_ROLL_CALLS_PER_ADDRESS = 8 /* from one node, each with its own DRN */
};

/* Taking a job back can cost a pass, so its aim stands unless newer data moves it by this much. */
#define AIM_TOLERANCE_NM 0.5

struct roll_call {
    struct address_entry entry;
    struct drn drn;
    struct motion motion;
    bool is_missed;
    bool is_unanswered;              /* the beam has passed in vain */
    bool is_cancelled;               /* since the last record; the search goes on all the same */
    struct monotonic started, until; /* air clock */
    struct motion aim;
    struct work work;
    struct timer idle;
};

static struct roll_call *roll_call_of(struct address_entry *entry)
{
    return CONTAINER_OF(entry, struct roll_call, entry);
}

static void end(struct address_entry *entry)
{
    struct cluster *cluster = entry->node->cluster;
    struct roll_call *call = roll_call_of(entry);

    beam_cancel(cluster->core, &call->work);
    timer_stop(&call->idle);
    address_remove(&cluster->roll_calls, entry);
    free(call);
}

/* The time of the pass depends on the azimuth, and that on the time: twice round is enough. */
static struct motion motion_at_pass(const struct core *core, struct motion motion,
                                    struct monotonic not_before)
{
    struct motion met = motion_at(motion, not_before);

    for (int round = 0; round < 2; round++) {
        double theta_deg = site_to_polar(&core->site, met.position).theta_deg;
        met = motion_at(motion, beam_next_pass(core, theta_deg, not_before));
    }
    return met;
}

static void idle_ended(struct timer *timer);

static void aim(struct roll_call *call, struct monotonic not_before)
{
    struct core *core = call->entry.node->cluster->core;
    double idle_s = scan_period_s(core);

    if (beam_can(core, SENSOR_JOB_ACQUIRE)) {
        call->aim = motion_at_pass(core, call->motion, not_before);
        call->work.job.target.position = site_to_polar(&core->site, call->aim.position);
        call->work.not_before = not_before;
        if (coverage_contains(core->state.maps.surveillance, call->aim.position) &&
            beam_queue(core, &call->work))
            return;
        idle_s /= 2;
    }
    timer_start(&call->idle, &core->air_clock, idle_s, idle_ended);
}

static void try_again(struct roll_call *call, double after_scans)
{
    const struct cluster *cluster = call->entry.node->cluster;
    const struct clock *clock = &cluster->core->air_clock;

    if (clock_since(clock, call->until) >= 0)
        end(&call->entry);
    else
        aim(call, monotonic_after(clock->now, scans_s(cluster, after_scans)));
}

static void idle_ended(struct timer *timer)
{
    try_again(CONTAINER_OF(timer, struct roll_call, idle), 0);
}

/*
 * Nobody answers there, or we cannot ask; the node knows of one aircraft with this address, and we
 * see one elsewhere. Most likely it is the same, and the two radars disagree on its position.
 */
static bool is_probably_tracked(const struct roll_call *call)
{
    const struct core *core = call->entry.node->cluster->core;
    const struct track *track = track_by_address(core, call->entry.address);

    return (call->is_unanswered || !beam_can(core, SENSOR_JOB_ACQUIRE)) && !call->is_missed &&
           !call->drn.present && track && track->misses == 0;
}

static void cancel_if_probably_tracked(struct roll_call *call)
{
    if (call->is_cancelled || !is_probably_tracked(call))
        return;
    call->is_cancelled = true;
    track_data_cancel(call->entry.node, call->entry.address, NO_DRN);
}

/* Success has ended the roll-call already, since the detection comes before the outcome. */
static void work_ended(struct work *work, const struct work_outcome *outcome)
{
    struct roll_call *call = CONTAINER_OF(work, struct roll_call, work);

    if (outcome->result == WORK_NO_REPLY) {
        call->is_unanswered = true;
        cancel_if_probably_tracked(call);
    }
    try_again(call, 0.5);
}

/* Also counts the node's roll-calls for this address, if there is none with this DRN. */
static struct roll_call *find(const struct node *node, uint32_t address, struct drn drn,
                              unsigned *others)
{
    struct address_entry *entry = address_first(&node->cluster->roll_calls, address);

    for (*others = 0; entry; entry = address_next(entry)) {
        struct roll_call *call = roll_call_of(entry);
        if (entry->node != node)
            continue;
        if (drn_equal(call->drn, drn))
            return call;
        ++*others;
    }
    return NULL;
}

static struct roll_call *create(struct node *node, const struct track_data *data, unsigned others)
{
    struct cluster *cluster = node->cluster;

    if (others >= MAX_ROLL_CALLS_PER_ADDRESS ||
        cluster->roll_calls.count >= cluster->settings->max_roll_calls) {
        cluster->counters.refusals[REFUSAL_ROLL_CALLS]++;
        peer_drop(cluster->core, &node->peer, DROP_LIMIT, "no room to roll-call %06X",
                  (unsigned)data->address);
        return NULL;
    }

    struct roll_call *call = cluster_allocate(cluster, sizeof *call);
    if (!call)
        return NULL;
    address_add(&cluster->roll_calls, &call->entry, node, data->address);
    call->drn = data->drn;
    call->started = cluster->core->air_clock.now;
    call->work = (struct work){
        .job = {.kind = SENSOR_JOB_ACQUIRE,
                .target = {.has_address = true, .address = data->address}},
        .rank = RANK_ACQUISITION,
        .ended = work_ended,
    };
    return call;
}

static bool aim_still_holds(const struct roll_call *call)
{
    struct position expected = motion_at(call->motion, call->aim.at).position;
    return ground_distance_nm(expected, call->aim.position) < AIM_TOLERANCE_NM;
}

void roll_call_start(struct node *node, const struct track_data *data, double for_s, bool is_missed)
{
    struct core *core = node->cluster->core;
    unsigned others;
    struct roll_call *call = find(node, data->address, data->drn, &others);

    if (!call)
        call = create(node, data, others);
    if (!call)
        return;
    call->motion = data->motion;
    call->is_missed = is_missed;
    call->is_cancelled = false;
    call->until = monotonic_after(core->air_clock.now, for_s);
    cancel_if_probably_tracked(call);
    if (work_active(&call->work) && (aim_still_holds(call) || !beam_recall(core, &call->work)))
        return;
    timer_stop(&call->idle);
    aim(call, core->air_clock.now);
}

/* For a missed track, the cancellation is the request's business. */
static void cancel_and_end(struct address_entry *entry)
{
    const struct roll_call *call = roll_call_of(entry);

    if (!call->is_missed)
        track_data_cancel(entry->node, entry->address, call->drn);
    end(entry);
}

static void count_handover(struct node *node, struct track *track)
{
    struct shared_track *shared = shared_track_get(node->cluster, track);

    if (!shared || shared->handed_in)
        return;
    shared->handed_in = true;
    shared->handed_in_by = node->peer.id;
    node->cluster->counters.handovers_taken++;
}

void roll_calls_answered(struct cluster *cluster, struct track *track)
{
    struct address_entry *entry = address_first(&cluster->roll_calls, track->address);

    for (struct address_entry *next; entry; entry = next) {
        const struct roll_call *call = roll_call_of(entry);

        next = address_next(entry);
        if (track_matching(cluster->core, entry->address, call->motion) != track)
            continue;
        if (!call->is_missed)
            count_handover(entry->node, track);
        cancel_and_end(entry);
    }
}

void roll_call_end(struct node *node, uint32_t address, struct drn drn)
{
    unsigned others;
    struct roll_call *call = find(node, address, drn, &others);

    if (call)
        end(&call->entry);
}

void roll_calls_end_address(struct node *node, uint32_t address)
{
    struct address_entry *entry = address_first(&node->cluster->roll_calls, address);

    for (struct address_entry *next; entry; entry = next) {
        next = address_next(entry);
        if (entry->node == node)
            end(entry);
    }
}

void roll_calls_drop(struct node *node)
{
    address_table_clear(&node->cluster->roll_calls, node, end);
}

void roll_calls_take_leave(struct node *node)
{
    address_table_clear(&node->cluster->roll_calls, node, cancel_and_end);
}

void roll_calls_visit(const struct cluster *cluster, request_visitor *visit, void *context)
{
    struct address_entry *entry;

    TAILQ_FOREACH(entry, &cluster->roll_calls.all, in_all) {
        const struct roll_call *call = roll_call_of(entry);
        struct open_request request = {
            .peer = &entry->node->peer,
            .kind = "roll-call",
            .has_address = true,
            .address = entry->address,
            .state = work_active(&call->work) ? "queued" : "waiting",
            .detail = call->is_missed ? "for a missed track" : "for a handover",
            .age_s = clock_since(&cluster->core->air_clock, call->started),
        };
        visit(context, &request);
    }
}
