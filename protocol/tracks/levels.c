#include "protocol/tracks/levels.h"

#include <math.h>
#include <string.h>

/* What a transponder can report. */
#define LOWEST_FL (-12.0)
#define HIGHEST_FL 1267.5

/* A level may be off by 300 ft, and by what a change of 6,000 ft a minute makes. */
#define SLACK_FL 3.0
#define CLIMB_CHANGE_FL_S 1.0

#define FINE_STEP_FL 0.25
#define COARSE_STEP_FL 1.0

/* An aircraft that holds its level stays within 50 ft. */
#define HOLDING_FL 0.5

/* Levels that are closer in time than this tell nothing of a climb. */
#define SAME_TIME_S 0.2

static bool follows(struct level_sample from, double climb_fl_s, struct level_sample to)
{
    double seconds = monotonic_between(from.at, to.at);

    return fabs(to.flight_level - from.flight_level - climb_fl_s * seconds) <=
           SLACK_FL + CLIMB_CHANGE_FL_S * fabs(seconds);
}

/* The climb goes on, or has stopped. */
static bool continues(const struct level_history *history, struct level_sample sample)
{
    return history->count == 0 || follows(history->samples[0], history->climb_fl_s, sample) ||
           follows(history->samples[0], 0, sample);
}

/* The unconfirmed level was true: the track had a wrong one, or the climb is that steep. */
static bool confirms_jump(const struct level_history *history, struct level_sample sample)
{
    const struct level_sample last = history->samples[0], unconfirmed = history->unconfirmed;
    double seconds = monotonic_between(last.at, unconfirmed.at);

    if (!history->has_unconfirmed || monotonic_between(unconfirmed.at, sample.at) < SAME_TIME_S)
        return false;
    return follows(unconfirmed, 0, sample) ||
           (seconds >= SAME_TIME_S &&
            follows(unconfirmed, (unconfirmed.flight_level - last.flight_level) / seconds, sample));
}

static bool is_level(struct level_sample sample)
{
    return sample.flight_level >= LOWEST_FL && sample.flight_level <= HIGHEST_FL;
}

bool levels_believe(const struct level_history *history, struct level_sample sample)
{
    return is_level(sample) && (continues(history, sample) || confirms_jump(history, sample));
}

static double step_fl(const struct level_history *history)
{
    for (unsigned i = 0; i < history->count; i++)
        if (history->samples[i].flight_level != (int)history->samples[i].flight_level)
            return FINE_STEP_FL;
    return COARSE_STEP_FL;
}

/*
 * Each earlier level allows a range of rates, as it is only good to a step. The rate is taken over
 * as many levels as one rate can explain, so it is smooth in a steady climb and quick at its ends.
 */
static double climb_fl_s(const struct level_history *history)
{
    const struct level_sample *samples = history->samples;
    double step = step_fl(history), least = -INFINITY, most = INFINITY, rate = 0, change_fl = 0;

    for (unsigned i = 1; i < history->count; i++) {
        double per_s = 1 / monotonic_between(samples[i].at, samples[0].at);
        double since_fl = samples[0].flight_level - samples[i].flight_level;
        double low = (since_fl - step) * per_s, high = (since_fl + step) * per_s;

        if (low >= most || high <= least)
            break;
        least = low > least ? low : least;
        most = high < most ? high : most;
        rate = since_fl * per_s;
        change_fl = since_fl;
    }
    if (fabs(change_fl) <= HOLDING_FL || (least <= 0 && most >= 0))
        return 0;
    return fmin(fmax(rate, least), most);
}

void levels_add(struct level_history *history, struct level_sample sample)
{
    struct level_sample *samples = history->samples;

    if (!levels_believe(history, sample)) {
        history->has_unconfirmed = is_level(sample);
        history->unconfirmed = sample;
        return;
    }
    if (!continues(history, sample)) {
        samples[0] = history->unconfirmed;
        history->count = 1;
    }
    history->has_unconfirmed = false;
    if (history->count > 0 && monotonic_between(samples[0].at, sample.at) < SAME_TIME_S)
        return;
    memmove(samples + 1, samples, (LEVELS_KEPT - 1) * sizeof *samples);
    samples[0] = sample;
    history->count += history->count < LEVELS_KEPT;
    history->climb_fl_s = climb_fl_s(history);
}
