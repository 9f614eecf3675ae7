#include "daemon/sensors/sim/recorded/trails.h"

#include "codec/base.h"
#include "daemon/sensors/sim/recorded/history.h"
#include "daemon/sensors/sim/recorded/levels.h"
#include "daemon/sensors/sim/recorded/path.h"

#include <complex.h>
#include <math.h>
#include <sys/queue.h>

#define SAME_PASS_S 0.4
#define LINGER_S 4.0 /* a flight goes on for about a scan after its last plot */
/* A recording that is shorter than this may have only one plot of each aircraft. */
#define SHORT_RECORDING_S 15.0
/* A plot or two beyond such a gap, at either end of a trail, may as well be false. */
#define END_GAP_S 30.0

/* How far a plot may be from where its aircraft could have flown. */
#define GATE_NM 1.0
#define GATE_SHARE_OF_RANGE 0.015
#define SPEED_MARGIN_NM_S (200 / KNOTS_PER_NM_S)

/* What counts against a trail, as a distance. */
#define NEW_TRAIL_COST_NM 2.0
#define LEVEL_COST_NM 0.1 /* for each flight level of difference */
#define MOST_LEVEL_COST_NM 1.5

/* Two sightings may be of one transponder if they are this close in time and level. */
#define MIRROR_S 20.0
#define MIRROR_LEVELS 2.0
#define MIRROR_LEVELS_PER_S 0.5

enum {
    BUCKETS = 4093,
    MOST_TRAILS_IN_BUCKET = 256, /* bounds the work for one plot */
    VELOCITY_PLOTS = 4,
    CODES = 010000,
    CODE_IN_BLOCK = 077, /* without these bits, a code is shared by many aircraft */
    LOWEST_LEVEL = -15,
    HIGHEST_LEVEL = 1267,

    /* A name is an address, or one of these with a number. */
    NAME_TRACK_NUMBER = 1 << 24,
    NAME_CODE = 2 << 24,
};

struct trail {
    uint32_t name;
    ARRAY_OF(struct recorded_plot) plots;
    double flight_level; /* the latest known, or NAN */
    uint16_t mode_a;     /* the latest */
    size_t mirrored;     /* plots of a transponder that a better trail had too */
    struct history history;
    LIST_ENTRY(trail) in_bucket;
    TAILQ_ENTRY(trail) by_age;
};

/* The last plot with a discrete Mode 3/A code, from the best trail that has it. */
struct code_holder {
    struct recorded_plot plot;
    uint32_t name;
    size_t plot_count;
};

struct trails {
    void (*ended)(void *context, struct trail *trail);
    void *context;
    double latest_s;
    TAILQ_HEAD(, trail) by_age; /* of their last plots */
    LIST_HEAD(trail_bucket, trail) buckets[BUCKETS];
    struct code_holder holders[CODES];
};

/* ---- Plots ---- */

static bool is_flagged_false(const struct target_report *report)
{
    for (size_t i = 0; report->has.warnings && i < report->warning_count; i++)
        if ((report->warnings[i] >= WARNING_REFLECTION && report->warnings[i] <= WARNING_ANGEL) ||
            report->warnings[i] == WARNING_PHANTOM_SSR_PLOT)
            return true;
    return report->has.track_status && report->track_status.ghost;
}

static bool is_transponder_plot(const struct target_report *report)
{
    const struct target_descriptor *descriptor = &report->descriptor;

    if (report->has.descriptor &&
        (descriptor->type <= DETECTION_PSR || descriptor->test || descriptor->field_monitor))
        return false;
    return (report->has.position || report->has.cartesian) &&
           (report->has.address || report->has.mode_3a) && !is_flagged_false(report);
}

static struct recorded_plot plot_of(const struct target_report *report, double at_s)
{
    const struct reported_level *level = &report->level;
    const struct cartesian_position *at = &report->cartesian;
    bool has_level = report->has.level && !level->garbled && !level->not_validated &&
                     level->flight_level >= LOWEST_LEVEL && level->flight_level <= HIGHEST_LEVEL;
    struct recorded_plot plot = {at_s, report->position, has_level ? level->flight_level : NAN};

    if (report->has.position)
        return plot;
    bool is_projected = has_level && report->has.track_status && report->track_status.projected;
    double up_nm = is_projected ? plot.flight_level * METRES_PER_FLIGHT_LEVEL / METRES_PER_NM : 0;

    plot.polar.rho_nm = hypot(hypot(at->x_nm, at->y_nm), up_nm);
    plot.polar.theta_deg = to_degrees(atan2(at->x_nm, at->y_nm));
    return plot;
}

static uint32_t name_of(const struct target_report *report)
{
    if (report->has.address && report->address)
        return report->address;
    return report->has.track_number ? NAME_TRACK_NUMBER | report->track_number
                                    : NAME_CODE | report->mode_3a.code;
}

static bool is_address(uint32_t name)
{
    return name < NAME_TRACK_NUMBER;
}

/* ---- Which trail ---- */

/* Roughly north and east of the radar, at the trail's level. */
static double complex ground_nm(const struct trail *trail, const struct recorded_plot *plot)
{
    double up_nm = fmax(trail->flight_level, 0) * METRES_PER_FLIGHT_LEVEL / METRES_PER_NM;
    double rho_nm = plot->polar.rho_nm, theta = to_radians(plot->polar.theta_deg);

    return sqrt(fmax(rho_nm * rho_nm - up_nm * up_nm, 0)) * (cos(theta) + I * sin(theta));
}

/* How badly the plot suits the trail; INFINITY if the aircraft cannot be there. */
static double cost_nm(const struct trail *trail, const struct recorded_plot *plot)
{
    size_t count = trail->plots.count;
    const struct recorded_plot *last = &trail->plots.items[count - 1];
    const struct recorded_plot *older =
        last - (count < VELOCITY_PLOTS ? count : VELOCITY_PLOTS) + 1;
    double since_s = plot->at_s - last->at_s;

    if (since_s < SAME_PASS_S || since_s > TRAIL_LONGEST_GAP_S)
        return INFINITY;
    double complex from = ground_nm(trail, last), to = ground_nm(trail, plot);
    double complex velocity =
        older == last ? 0 : (from - ground_nm(trail, older)) / (last->at_s - older->at_s);
    bool is_new = count < TRAIL_LEAST_PLOTS;
    double speed_nm_s =
        is_new ? FASTEST_NM_S : fmin(cabs(velocity) + SPEED_MARGIN_NM_S, FASTEST_NM_S);
    double gate_nm = GATE_NM + GATE_SHARE_OF_RANGE * plot->polar.rho_nm;
    double levels = fabs(plot->flight_level - trail->flight_level);

    /* The last plot may have been a false one, so the one before it has a say. */
    if (cabs(to - from) > gate_nm + speed_nm_s * since_s &&
        (count == 1 || cabs(to - ground_nm(trail, last - 1)) >
                           gate_nm + speed_nm_s * (plot->at_s - last[-1].at_s)))
        return INFINITY;
    return cabs(to - from - velocity * since_s) + (is_new ? NEW_TRAIL_COST_NM : 0) +
           (isnan(levels) ? 0 : fmin(levels * LEVEL_COST_NM, MOST_LEVEL_COST_NM));
}

/* NULL if none suits it; `is_full` then says whether there is room for another. */
static struct trail *best_trail(const struct trail_bucket *bucket, uint32_t name,
                                const struct recorded_plot *plot, bool *is_full)
{
    struct trail *trail, *best = NULL;
    double least_nm = INFINITY;
    size_t count = 0;

    LIST_FOREACH(trail, bucket, in_bucket) {
        double its_nm = trail->name == name ? cost_nm(trail, plot) : INFINITY;

        count++;
        if (its_nm < least_nm) {
            least_nm = its_nm;
            best = trail;
        }
    }
    *is_full = count >= MOST_TRAILS_IN_BUCKET;
    return best;
}

/* ---- Reflections ---- */

/* A reflection is elsewhere, but has the code and level of the real aircraft. */
static bool may_mirror(const struct recorded_plot *plot, const struct recorded_plot *other)
{
    double apart_s = fabs(plot->at_s - other->at_s);

    return apart_s <= MIRROR_S && !(fabs(plot->flight_level - other->flight_level) >
                                    MIRROR_LEVELS + MIRROR_LEVELS_PER_S * apart_s);
}

static bool mirrors_address(const struct trail_bucket *bucket, const struct trail *trail,
                            const struct recorded_plot *plot)
{
    const struct trail *other;

    LIST_FOREACH(other, bucket, in_bucket)
        if (other->name == trail->name && other->mode_a == trail->mode_a &&
            other->plots.count > trail->plots.count && may_mirror(plot, ARRAY_LAST(other->plots)))
            return true;
    return false;
}

/* This also finds the Mode A/C replies of an aircraft that has a Mode S trail. */
static bool mirrors_code(struct code_holder *holder, const struct trail *trail,
                         const struct recorded_plot *plot)
{
    if (!is_address(trail->name) && holder->plot_count && may_mirror(plot, &holder->plot) &&
        (is_address(holder->name) || holder->plot_count > trail->plots.count))
        return true;
    *holder = (struct code_holder){*plot, trail->name, trail->plots.count};
    return false;
}

static bool is_mirrored(struct trails *trails, const struct trail *trail,
                        const struct target_report *report, const struct recorded_plot *plot)
{
    uint16_t code = report->mode_3a.code;

    if (report->has.mode_3a && (code & CODE_IN_BLOCK) &&
        mirrors_code(&trails->holders[code % CODES], trail, plot))
        return true;
    return is_address(trail->name) &&
           mirrors_address(&trails->buckets[trail->name % BUCKETS], trail, plot);
}

/* ---- Trails ---- */

static void trim_isolated_ends(struct trail *trail)
{
    struct recorded_plot *plots = trail->plots.items;
    size_t first = 0, end = trail->plots.count;

    for (size_t i = 1; i < end && i < first + TRAIL_LEAST_PLOTS; i++)
        if (plots[i].at_s - plots[i - 1].at_s > END_GAP_S)
            first = i;
    for (size_t i = end; i-- > first + 1 && i + TRAIL_LEAST_PLOTS > end;)
        if (plots[i].at_s - plots[i - 1].at_s > END_GAP_S)
            end = i;
    trail->plots.count = end - first;
    memmove(plots, plots + first, trail->plots.count * sizeof *plots);
}

static void free_trail(struct trail *trail)
{
    history_release(&trail->history);
    free(trail->plots.items);
    free(trail);
}

static void end_trail(struct trails *trails, struct trail *trail)
{
    bool is_reflection = 2 * trail->mirrored > trail->plots.count;

    LIST_REMOVE(trail, in_bucket);
    TAILQ_REMOVE(&trails->by_age, trail, by_age);
    trim_isolated_ends(trail);
    if (!is_reflection &&
        (trail->plots.count >= TRAIL_LEAST_PLOTS || trails->latest_s < SHORT_RECORDING_S))
        trails->ended(trails->context, trail);
    free_trail(trail);
}

static void end_trails_before(struct trails *trails, double at_s)
{
    struct trail *trail = TAILQ_FIRST(&trails->by_age);

    while (trail && trail->plots.items[trail->plots.count - 1].at_s < at_s) {
        struct trail *next = TAILQ_NEXT(trail, by_age);

        end_trail(trails, trail);
        trail = next;
    }
}

static struct trail *start_trail(struct trails *trails, uint32_t name, struct recorded_plot plot)
{
    struct trail *trail = calloc(1, sizeof *trail);

    if (!trail || !ARRAY_ADD(trail->plots, plot)) {
        free(trail);
        return NULL;
    }
    trail->name = name;
    trail->flight_level = NAN;
    LIST_INSERT_HEAD(&trails->buckets[name % BUCKETS], trail, in_bucket);
    return trail;
}

bool trails_add(struct trails *trails, const struct target_report *report, double at_s)
{
    trails->latest_s = fmax(trails->latest_s, at_s);
    end_trails_before(trails, at_s - TRAIL_LONGEST_GAP_S);
    if (!is_transponder_plot(report))
        return true;
    struct recorded_plot plot = plot_of(report, at_s);
    uint32_t name = name_of(report);
    bool is_full;
    struct trail *trail = best_trail(&trails->buckets[name % BUCKETS], name, &plot, &is_full);

    if (trail && !ARRAY_ADD(trail->plots, plot))
        return false;
    if (trail)
        TAILQ_REMOVE(&trails->by_age, trail, by_age);
    else if (is_full || !(trail = start_trail(trails, name, plot)))
        return is_full;
    TAILQ_INSERT_TAIL(&trails->by_age, trail, by_age);
    if (!isnan(plot.flight_level))
        trail->flight_level = plot.flight_level;
    if (report->has.mode_3a && !report->mode_3a.garbled)
        trail->mode_a = report->mode_3a.code;
    trail->mirrored += is_mirrored(trails, trail, report, &plot);
    return history_add(&trail->history, report, at_s);
}

void trails_end_all(struct trails *trails)
{
    end_trails_before(trails, INFINITY);
}

struct trails *trails_create(void (*ended)(void *context, struct trail *trail), void *context)
{
    struct trails *trails = calloc(1, sizeof *trails);

    if (!trails)
        return NULL;
    trails->ended = ended;
    trails->context = context;
    TAILQ_INIT(&trails->by_age);
    return trails;
}

void trails_free(struct trails *trails)
{
    free(trails);
}

/* ---- Flights ---- */

bool trail_to_flight(struct trail *trail, struct position site, struct sim_aircraft *plan)
{
    const struct recorded_plot *plots = trail->plots.items;
    size_t count = trail->plots.count;
    const struct history *history = &trail->history;
    bool needs_velocity = count < TRAIL_LEAST_PLOTS && (history->has_velocity || count == 1);

    plan->without_mode_s = !is_address(trail->name);
    plan->address = plan->without_mode_s ? 0 : trail->name;
    plan->start_s = fmax(plots[0].at_s, 0);
    plan->end_s = plots[count - 1].at_s + LINGER_S;
    history_hand_over(&trail->history, plan);
    return levels_fit(plan, plots, count, site) &&
           path_fit(plan, plots, count, site, needs_velocity ? &history->velocity : NULL);
}

void trail_free_flight(struct sim_aircraft *plan)
{
    const void *lists[] = {plan->legs,      plan->climbs,     plan->statuses,
                           plan->readings,  plan->broadcasts, plan->callsign_changes,
                           plan->advisories};

    for (size_t i = 0; i < COUNT_OF(lists); i++)
        free((void *)lists[i]);
}
