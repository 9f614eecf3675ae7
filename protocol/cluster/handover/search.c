#include "protocol/cluster/handover/search.h"

#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"

#include <math.h>
#include <stdlib.h>

/* Roll-calls are queued this far ahead of the beam, which leaves time for the widest pattern. */
#define LEAD_SCANS (5.0 / SENSOR_SECTORS)

enum {
    MOST_REQUESTS = 3, /* since the last data */
    PASSES_UNTIL_FAILURE = 3,
};

struct roll_call {
    struct work work;
    struct search *search;
};

static struct core *core_of(const struct search *search)
{
    return search->entry.node->local->core;
}

void search_set_flow(struct search *search, bool has_flow)
{
    search->all->flows += (size_t)has_flow - search->has_flow;
    search->has_flow = has_flow;
}

/* For a missed track, the cancellation is the request's business. */
void search_cancel_flow(struct search *search)
{
    if (search->has_flow && search->aim != SEARCH_MISSED)
        track_data_cancel(search->entry.node, search->entry.address, search->data.drn);
    search_set_flow(search, false);
}

static void withdraw_calls(struct search *search)
{
    for (size_t i = 0; i < search->call_count; i++)
        beam_cancel(core_of(search), &search->calls[i].work);
    search->all->roll_calls -= search->call_count;
    free(search->calls);
    search->calls = NULL;
    search->call_count = search->calls_open = 0;
}

struct search *search_create(struct searches *all, struct node *node, uint32_t address)
{
    struct search *search = local_allocate(node->local, sizeof *search);
    if (!search)
        return NULL;

    address_add(&all->table, &search->entry, node, address);
    search->all = all;
    search->started = node->local->core->air_clock.now;
    search->last_pass.s = -INFINITY;
    return search;
}

void search_free(struct address_entry *entry)
{
    struct search *search = search_of(entry);

    search_set_flow(search, false);
    withdraw_calls(search);
    timer_stop(&search->timer);
    address_remove(&search->all->table, entry);
    free(search);
}

/* ---- Each pass ---- */

bool search_is_probably_tracked(const struct search *search)
{
    const struct core *core = core_of(search);
    const struct track *track = track_by_address(core, search->entry.address);

    return (search->failed_passes > 0 || !beam_can(core, SENSOR_JOB_ACQUIRE)) &&
           search->aim == SEARCH_NEW && !search->data.drn.present && track && track->misses == 0;
}

static void count_failed_pass(struct search *search)
{
    struct node *node = search->entry.node;

    search->failed_passes += search->was_in_map;
    if (search_is_probably_tracked(search))
        search_cancel_flow(search);
    if (search->failed_passes < PASSES_UNTIL_FAILURE || !search->has_flow ||
        search->aim != SEARCH_NEW || search->has_failed)
        return;
    search->has_failed = true;
    node->local->counters.searches_failed++;
    node_log(node, SEVERITY_NOTICE, "%06X not found in %d scans, although its data is in our map",
             (unsigned)search->entry.address, PASSES_UNTIL_FAILURE);
}

/* Success has ended the search already, since the detection comes before the outcome. */
static void call_ended(struct work *work, const struct work_outcome *outcome)
{
    struct search *search = CONTAINER_OF(work, struct roll_call, work)->search;

    if (--search->calls_open == 0 && outcome->result == WORK_NO_REPLY)
        count_failed_pass(search);
}

static void queue_calls(struct search *search, const struct region *region, struct monotonic pass)
{
    struct core *core = core_of(search);
    struct local_node *local = search->entry.node->local;
    struct polar_position aims[REGION_MAX_AIMS];
    size_t count = region_aims(region, &core->site, search->failed_passes, aims);

    if (search->all->roll_calls + count > local->settings->max_roll_calls) {
        aims[0] = site_to_polar(&core->site, region->ahead);
        count = 1;
    }
    search->calls = local_allocate(local, count * sizeof *search->calls);
    if (!search->calls)
        return;
    search->call_count = count;
    search->all->roll_calls += count;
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
        search_free(&search->entry);
        return;
    }
    if (clock_since(&core->air_clock, search->flow_until) >= 0)
        search_set_flow(search, false);
    withdraw_calls(search);

    struct region region = estimate_region(&search->data.estimate, pass);
    bool touches = region_touches(&region, map);

    if (!beam_can(core, SENSOR_JOB_ACQUIRE)) {
        count_failed_pass(search);
        search->last_pass = pass;
    } else if (touches) {
        queue_calls(search, &region, pass);
        ask_if_overdue(search);
    }
    search->was_in_map =
        touches && coverage_is_near(map, region.ahead, 0, isinf(region.vertical_m) ? INFINITY : 0);
    await_pass_after(search, pass);
}

void search_await_pass(struct search *search)
{
    await_pass_after(search, search->last_pass);
}
