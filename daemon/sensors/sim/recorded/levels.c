#include "daemon/sensors/sim/recorded/levels.h"

#include "daemon/sensors/sim/flight.h"
#include "daemon/sensors/sim/recorded/array.h"

#include <math.h>

#define TOLERANCE_LEVELS 0.5
#define SPIKE_LEVELS 2.0
#define STEEPEST_LEVELS_S 2.0 /* 12,000 ft/min */
/* Refraction makes the earth seem a third larger. */
#define RADIO_EARTH_RADIUS_M 8.5e6

enum {
    WINDOW = 5,     /* of the median that shows up one or two wrong levels */
    STEADY_RUN = 2, /* repeats of a level that make level flight */
};

struct sample {
    double at_s, level;
};

static double median_level(const struct sample *samples, size_t count)
{
    double sorted[WINDOW] = {0};

    for (size_t i = 0; i < count; i++) {
        size_t at = i;

        for (; at > 0 && sorted[at - 1] > samples[i].level; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = samples[i].level;
    }
    return sorted[count / 2];
}

/* Near an end the window is not centred, and the aircraft may have climbed since its middle. */
static bool is_spike(const struct sample *samples, size_t count, size_t index)
{
    size_t width = count < WINDOW ? count : WINDOW;
    size_t first = index < width / 2 ? 0 : index - width / 2;
    const struct sample *window = samples + (first + width > count ? count - width : first);
    double off_centre_s = fabs(samples[index].at_s - window[width / 2].at_s);

    return fabs(samples[index].level - median_level(window, width)) >
           SPIKE_LEVELS + STEEPEST_LEVELS_S * off_centre_s;
}

/* `sound` has room for `count` samples, and so has `spare`. Returns how many there are. */
static size_t levels_without_spikes(const struct recorded_plot *plots, size_t count,
                                    struct sample *sound, struct sample *spare)
{
    size_t given = 0, kept = 0;

    for (size_t i = 0; i < count; i++)
        if (!isnan(plots[i].flight_level))
            spare[given++] = (struct sample){plots[i].at_s, plots[i].flight_level};
    for (size_t i = 0; i < given; i++)
        if (!is_spike(spare, given, i))
            sound[kept++] = spare[i];
    return kept;
}

static double lowest_visible_level(const struct recorded_plot *plots, size_t count,
                                   struct position site)
{
    double range_m = 0;

    for (size_t i = 0; i < count; i++)
        range_m = fmax(range_m, plots[i].polar.rho_nm * METRES_PER_NM);
    return round((site.height_m + range_m * range_m / (2 * RADIO_EARTH_RADIUS_M)) /
                 METRES_PER_FLIGHT_LEVEL);
}

/* How many of the `count` samples in `next` one steady rate from `from` can take in. */
static size_t steady_count(struct sample from, const struct sample *next, size_t count)
{
    double least = -INFINITY, most = INFINITY;
    size_t taken = 0;

    while (taken < count && next[taken].level == from.level)
        taken++;
    if (taken >= STEADY_RUN)
        return taken;
    for (taken = 0; taken < count; taken++) {
        double seconds = next[taken].at_s - from.at_s;
        double rate = (next[taken].level - from.level) / seconds;

        if (rate < least || rate > most)
            break;
        least = fmax(least, rate - TOLERANCE_LEVELS / seconds);
        most = fmin(most, rate + TOLERANCE_LEVELS / seconds);
    }
    return taken;
}

static bool fit_climbs(struct sim_aircraft *plan, const struct sample *samples, size_t count)
{
    ARRAY_OF(struct sim_climb) climbs = {0};
    struct sample from = samples[0];
    bool has_memory = true;

    for (size_t done = 1; done < count && has_memory;) {
        done += steady_count(from, samples + done, count - done);
        struct sample to = samples[done - 1];
        double seconds = to.at_s - from.at_s, most = STEEPEST_LEVELS_S * seconds;

        to.level = fmax(from.level - most, fmin(to.level, from.level + most));
        struct sim_climb climb = {from.at_s, from.level,
                                  (to.level - from.level) * FEET_PER_FLIGHT_LEVEL / seconds * 60,
                                  to.level};

        has_memory = to.level == from.level || ARRAY_ADD(climbs, climb);
        from = to;
    }
    plan->climbs = ARRAY_TAKE(climbs, plan->climb_count);
    return has_memory;
}

bool levels_fit(struct sim_aircraft *plan, const struct recorded_plot *plots, size_t count,
                struct position site)
{
    struct sample *samples = calloc(2 * count, sizeof *samples);

    if (!samples)
        return false;
    size_t sound = levels_without_spikes(plots, count, samples, samples + count);

    plan->flight_level = sound ? samples[0].level : lowest_visible_level(plots, count, site);
    bool has_memory = fit_climbs(plan, samples, sound);

    free(samples);
    return has_memory;
}
