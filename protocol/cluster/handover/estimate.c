#include "protocol/cluster/handover/estimate.h"

#include <math.h>

#define LOOK_AHEAD_STEP_S 3.0

#define POSITION_ERROR_NM 0.4
#define VELOCITY_ERROR_NM_S 0.012
#define ACCELERATION_NM_S2 0.003 /* a turn at 30 degrees of bank */
#define UNKNOWN_SPEED_NM_S 0.15  /* of a track that is sent with none */
#define LEVEL_ERROR_M 30.0
#define CLIMB_ERROR_M_S 20.0
#define HIGHEST_FLIGHT_M (450 * METRES_PER_FLIGHT_LEVEL)

/* These overlap in a beam of 2.4 degrees, and in a range window of 1 NM either way. */
#define AIM_STEP_DEG 1.8
#define AIM_STEP_NM 1.5
#define WIDEST_SEARCH_DEG 40.0
#define WIDENING_NM 0.4 /* for each pass in vain */

enum {
    MOST_WIDENINGS = 4,
    MOST_RANGES = 12,
};

static double vertical_doubt_m(const struct estimate *estimate, double level_error_m)
{
    return estimate->has_level ? level_error_m : INFINITY;
}

double estimate_entry_s(const struct estimate *estimate, const struct coverage *map,
                        struct monotonic from, double look_ahead_s)
{
    const struct motion *motion = &estimate->motion;
    double earliest_s = -estimate->lateness_s;
    double reach_s = fabs(monotonic_between(motion->at, from)) + look_ahead_s - earliest_s;
    double vertical_m = vertical_doubt_m(estimate, 0);

    if (!coverage_is_near(map, motion->position, motion->velocity.speed_nm_s * reach_s,
                          vertical_m + fabs(motion->climb_m_s) * reach_s))
        return INFINITY;

    int steps = (int)ceil((look_ahead_s - earliest_s) / LOOK_AHEAD_STEP_S);
    for (int step = 0; step <= steps; step++) {
        double delay_s = fmin(earliest_s + step * LOOK_AHEAD_STEP_S, look_ahead_s);
        struct position then = motion_at(*motion, monotonic_after(from, delay_s)).position;

        if (coverage_is_near(map, then, 0, vertical_m))
            return fmax(delay_s, 0);
    }
    return INFINITY;
}

struct region estimate_region(const struct estimate *estimate, struct monotonic at)
{
    const struct motion *motion = &estimate->motion;
    double age_s = fabs(monotonic_between(estimate->measured_at, at));
    /* However long it turns, an aircraft strays at no more than twice its speed. */
    double stray_nm_s = motion->velocity.speed_nm_s > 0
                            ? fmin(ACCELERATION_NM_S2 * age_s / 2, 2 * motion->velocity.speed_nm_s)
                            : UNKNOWN_SPEED_NM_S;
    struct region region = {
        .ahead = motion_at(*motion, at).position,
        .radius_nm = POSITION_ERROR_NM + (VELOCITY_ERROR_NM_S + stray_nm_s) * age_s,
        .vertical_m = vertical_doubt_m(estimate, LEVEL_ERROR_M + CLIMB_ERROR_M_S * age_s),
    };

    region.behind = estimate->lateness_s > 0
                        ? motion_at(*motion, monotonic_after(at, -estimate->lateness_s)).position
                        : region.ahead;
    return region;
}

static bool has_length(const struct region *region)
{
    return region->behind.latitude_deg != region->ahead.latitude_deg ||
           region->behind.longitude_deg != region->ahead.longitude_deg;
}

bool region_touches(const struct region *region, const struct coverage *map)
{
    return coverage_is_near(map, region->ahead, region->radius_nm, region->vertical_m) ||
           (has_length(region) &&
            coverage_is_near(map, region->behind, region->radius_nm, region->vertical_m));
}

/* ---- Aiming ---- */

/* Ranges and azimuths, by their middles and their whole spans. */
struct box {
    struct polar_position middle, span;
};

/* The box round the region's line, at its lowest and at its highest. */
static struct box line_box(const struct region *region, const struct site *site)
{
    struct polar_position first = site_to_polar(site, region->ahead);
    double near_nm = first.rho_nm, far_nm = first.rho_nm, left_deg = 0, right_deg = 0;

    for (int corner = 0; corner < 4; corner++) {
        struct position point = corner & 1 ? region->behind : region->ahead;

        point.height_m = corner & 2 ? fmin(point.height_m + region->vertical_m,
                                           fmax(point.height_m, HIGHEST_FLIGHT_M))
                                    : fmax(point.height_m - region->vertical_m, 0);
        struct polar_position polar = site_to_polar(site, point);
        double turn_deg = degrees_turn(first.theta_deg, polar.theta_deg);

        near_nm = fmin(near_nm, polar.rho_nm);
        far_nm = fmax(far_nm, polar.rho_nm);
        left_deg = fmin(left_deg, turn_deg);
        right_deg = fmax(right_deg, turn_deg);
    }
    return (struct box){{(near_nm + far_nm) / 2, first.theta_deg + (left_deg + right_deg) / 2},
                        {far_nm - near_nm, right_deg - left_deg}};
}

static struct box widened(struct box box, double radius_nm, double ground_range_nm)
{
    double aside_deg = to_degrees(asin(fmin(radius_nm / ground_range_nm, 1)));

    box.span.rho_nm += 2 * radius_nm;
    box.span.theta_deg = fmin(box.span.theta_deg + 2 * aside_deg, WIDEST_SEARCH_DEG);
    return box;
}

/* The middle of part `index` of `count` equal parts of a span, from the span's own middle. */
static double part_middle(double span, size_t index, size_t count)
{
    return span * (((double)index + 0.5) / (double)count - 0.5);
}

size_t region_aims(const struct region *region, const struct site *site, unsigned vain_passes,
                   struct polar_position aims[REGION_MAX_AIMS])
{
    struct box line = line_box(region, site), box;
    double ground_range_nm = ground_distance_nm(site->position, region->ahead);
    double radius_nm = region->radius_nm + WIDENING_NM * fmin(vain_passes, MOST_WIDENINGS);
    size_t ranges, azimuths;

    /* One more azimuth in every other pass fills the gaps that a narrower beam leaves. */
    do {
        box = widened(line, radius_nm, ground_range_nm);
        ranges = (size_t)fmin(ceil(box.span.rho_nm / AIM_STEP_NM), MOST_RANGES);
        azimuths = (size_t)ceil(box.span.theta_deg / AIM_STEP_DEG) + vain_passes % 2;
        radius_nm *= 0.8;
    } while (ranges * azimuths > REGION_MAX_AIMS && radius_nm > POSITION_ERROR_NM);
    if (ranges * azimuths > REGION_MAX_AIMS)
        azimuths = REGION_MAX_AIMS / ranges;

    for (size_t i = 0; i < ranges * azimuths; i++)
        aims[i] = (struct polar_position){
            fmax(box.middle.rho_nm + part_middle(box.span.rho_nm, i % ranges, ranges), 0),
            degrees_normal(box.middle.theta_deg +
                           part_middle(box.span.theta_deg, i / ranges, azimuths))};
    return ranges * azimuths;
}
