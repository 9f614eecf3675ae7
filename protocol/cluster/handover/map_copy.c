#include "protocol/cluster/handover/map_copy.h"

#include "protocol/geo/coverage.h"

#include <math.h>

/* One margin. */
#define MARGIN_NM 8.0
#define MARGIN_M (30 * METRES_PER_FLIGHT_LEVEL)

/* Noise and old data put an aircraft no further outside a true map than this many margins. */
#define TOLERATED_MARGINS 0.375
#define MOST_MARGINS 5.0

/* We do not know the member's scan period, so we allow for a slow antenna. */
#define MEMBER_SCAN_S 12.0

/* No member with the same map refuses an aircraft that flies into it so soon. */
#define IMMINENT_S 10.0

#define WARNING_INTERVAL_S 600.0

enum {
    SIGNS_FOR_A_WARNING = 3
};

static struct estimate estimate_of(const struct track *track)
{
    return (struct estimate){.motion = track->own, .has_level = track->has.level};
}

static bool is_within(const struct map_copy *copy, const struct estimate *estimate, double margins)
{
    return coverage_is_near(copy->coverage, estimate->motion.position, margins * MARGIN_NM,
                            estimate->has_level ? margins * MARGIN_M : INFINITY);
}

bool map_copy_replace(struct map_copy *copy, const struct coverage *coverage)
{
    bool differs = coverage_digest(coverage) != copy->digest;

    if (differs)
        *copy = (struct map_copy){.node = copy->node, .digest = coverage_digest(coverage)};
    copy->coverage = coverage;
    return differs;
}

enum zone map_copy_zone(const struct map_copy *copy, const struct track *track)
{
    struct estimate estimate = estimate_of(track);
    double look_ahead_s = scans_s(copy->node->local, 1) + MEMBER_SCAN_S;
    double reach_margins = look_ahead_s * fmax(track->own.velocity.speed_nm_s / MARGIN_NM,
                                               fabs(track->own.climb_m_s) / MARGIN_M);
    double margins = 1 + copy->further_margins;

    if (!is_within(copy, &estimate, fmax(margins, reach_margins)))
        return ZONE_FAR;
    if (is_within(copy, &estimate, 0))
        return ZONE_INSIDE;
    return isfinite(estimate_entry_s(&estimate, copy->coverage, track->own.at, look_ahead_s))
               ? ZONE_APPROACHING
               : ZONE_NEAR;
}

bool map_copy_explains(const struct map_copy *copy, const struct track *track)
{
    struct estimate estimate = estimate_of(track);

    return is_within(copy, &estimate, copy->further_margins + TOLERATED_MARGINS);
}

/* Goes by what one record tells the member, which is neither a turn nor a climb. */
bool map_copy_expects(const struct map_copy *copy, const struct track *track)
{
    const struct motion *own = &track->own;
    struct estimate estimate = estimate_of(track);

    estimate.motion = (struct motion){.position = own->position, own->velocity, own->at};
    return isfinite(estimate_entry_s(&estimate, copy->coverage,
                                     copy->node->local->core->air_clock.now, IMMINENT_S)) &&
           coverage_is_near(copy->coverage, own->position, MARGIN_NM,
                            track->has.level ? 0 : INFINITY);
}

/* ---- Warnings ---- */

static size_t edge_of(const struct map_copy *copy, struct position position)
{
    double bearing = bearing_deg(coverage_bounds(copy->coverage).centre, position);

    return (size_t)lround(bearing / 360 * MAP_EDGES) % MAP_EDGES;
}

static const char *edge_name(size_t edge)
{
    static const char *const names[MAP_EDGES] = {"north", "north-east", "east", "south-east",
                                                 "south", "south-west", "west", "north-west"};
    return names[edge];
}

/* True for the sign that makes enough of them, which is at most once in each interval. */
static bool is_warning_due(struct signs *signs, struct monotonic now)
{
    if (signs->count == 0 || monotonic_between(signs->since, now) > WARNING_INTERVAL_S)
        *signs = (struct signs){.since = now};
    return ++signs->count == SIGNS_FOR_A_WARNING;
}

static void warn_of_copy(struct map_copy *copy, const char *sign, const char *fault,
                         struct position position)
{
    copy->node->local->counters.map_warnings++;
    node_warn(copy->node,
              "%s at the %s edge of its map, as at %.3f, %.3f, FL %.0f; our copy is too %s", sign,
              edge_name(edge_of(copy, position)), position.latitude_deg, position.longitude_deg,
              position.height_m / METRES_PER_FLIGHT_LEVEL, fault);
}

void map_copy_note_refusal(struct map_copy *copy, const struct track *track)
{
    struct signs *refusals = &copy->refusals[edge_of(copy, track->own.position)];

    if (is_warning_due(refusals, copy->node->local->core->air_clock.now))
        warn_of_copy(copy, "repeated refusals", "large", track->own.position);
}

void map_copy_note_measurement(struct map_copy *copy, const struct estimate *estimate)
{
    int steps = 1;

    if (is_within(copy, estimate, TOLERATED_MARGINS) || !is_within(copy, estimate, MOST_MARGINS))
        return;
    while (steps * TOLERATED_MARGINS < MOST_MARGINS &&
           !is_within(copy, estimate, steps * TOLERATED_MARGINS))
        steps++;
    copy->further_margins = fmax(copy->further_margins, steps * TOLERATED_MARGINS);
    if (is_warning_due(&copy->measurements_outside, copy->node->local->core->air_clock.now))
        warn_of_copy(copy, "it tracks aircraft further out", "small", estimate->motion.position);
}
