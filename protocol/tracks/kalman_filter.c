#include "protocol/tracks/kalman_filter.h"

#include <math.h>
#include <stdlib.h>

#define RADIANS(degrees) ((degrees) * (M_PI / 180))

enum {
    EAST,
    NORTH,
    EAST_SPEED,
    NORTH_SPEED,
    TURN_RATE,
    FILTER_STATES,
};

enum {
    STRAIGHT,
    TURNING,
    FILTER_MODELS,
};

struct filter_model {
    double probability;
    double state[FILTER_STATES];
    double covariance[FILTER_STATES][FILTER_STATES];
};

/* How aircraft fly: the mean length of each phase, and the rate with which a turn may begin. */
#define STRAIGHT_FOR_S 120.0
#define TURNING_FOR_S 90.0
#define NEW_TURN_RAD_S RADIANS(2.2)
#define FASTEST_TURN_RAD_S RADIANS(FASTEST_TURN_DEG_S)

/* The most that an aircraft accelerates by, unexpectedly: along its track, and sideways. */
#define SUDDEN_AHEAD_M_S2 5.0
#define SUDDEN_SIDEWAYS_M_S2 30.0

/* What each model leaves out: the variance that one second adds to speed and to rate of turn. */
#define STRAIGHT_SPEED_DRIFT 0.2
#define TURNING_SPEED_DRIFT 7.0
#define TURN_RATE_DRIFT (RADIANS(0.1) * RADIANS(0.1))

/* A plot this many deviations from every model's prediction is not down to noise. */
#define SURPRISE 4.0

#define USUAL_RANGE_NOISE_M 40.0
#define USUAL_AZIMUTH_NOISE_RAD RADIANS(0.07)
#define LEAST_NOISE_M 8.0
#define LEAST_AZIMUTH_NOISE_RAD RADIANS(0.01)
#define MOST_NOISE_M 4000.0
#define MOST_AZIMUTH_NOISE_RAD RADIANS(5.0)

enum {
    /* The noise that is assumed at first counts as so many plots; the most that it remembers. */
    NOISE_FIRST_PLOTS = 4,
    NOISE_MOST_PLOTS = 200,
};

static double square(double value)
{
    return value * value;
}

static double clamp(double value, double least, double most)
{
    if (value < least)
        return least;
    return value < most ? value : most;
}

/* ---- The sensor's noise ---- */

/* A plot's errors along the beam and across it are independent, so it is two measurements. */
struct measurement {
    struct plane_vector direction;
    double value_m, variance_m2;
};

enum {
    ALONG,
    ACROSS,
    MEASUREMENTS,
};

struct plot_noise plot_noise_initial(void)
{
    return (struct plot_noise){square(USUAL_RANGE_NOISE_M), square(USUAL_AZIMUTH_NOISE_RAD),
                               NOISE_FIRST_PLOTS};
}

static void split(const struct plot_noise *noise, struct filter_plot plot,
                  struct measurement parts[MEASUREMENTS])
{
    double range_m2 = square(plot.place.east) + square(plot.place.north);
    double range_m = sqrt(range_m2);
    struct plane_vector out = {0, 1};

    if (range_m > 0)
        out = (struct plane_vector){plot.place.east / range_m, plot.place.north / range_m};
    /* High above the radar, a small error in slant range is a large one over the ground. */
    double steepness = clamp(square(plot.slant_range_m) / (range_m2 + 1), 1, 100);

    parts[ALONG] = (struct measurement){out, range_m, noise->range_m2 * steepness};
    parts[ACROSS] = (struct measurement){
        {out.north, -out.east}, 0, noise->azimuth_rad2 * range_m2 + square(LEAST_NOISE_M)};
}

double plot_noise_between_m(const struct plot_noise *noise, struct filter_plot plot)
{
    return sqrt(2 * (noise->range_m2 + noise->azimuth_rad2 * square(plot.slant_range_m)));
}

/* How far a measurement was from a model's prediction. */
struct innovation {
    double deviations2; /* squared, in units of its own variance */
    double variance_m2;
};

/* Above 0 if a larger variance would have made the measurement likelier. Outliers count little. */
static double pull_on_noise(struct measurement part, struct innovation innovation)
{
    return part.variance_m2 / innovation.variance_m2 *
           (clamp(innovation.deviations2, 0, square(3)) - 1);
}

static void learn(struct plot_noise *noise, const double pulls[MEASUREMENTS])
{
    noise->range_m2 = clamp(noise->range_m2 * (1 + pulls[ALONG] / noise->plots * 2),
                            square(LEAST_NOISE_M), square(MOST_NOISE_M));
    noise->azimuth_rad2 = clamp(noise->azimuth_rad2 * (1 + pulls[ACROSS] / noise->plots * 2),
                                square(LEAST_AZIMUTH_NOISE_RAD), square(MOST_AZIMUTH_NOISE_RAD));
    noise->plots += noise->plots < NOISE_MOST_PLOTS;
}

/* ---- One model ---- */

/* Allows for an unknown acceleration, which adds `drift` to the speed's variance each second. */
static void add_drift(struct filter_model *model, double drift, double seconds)
{
    for (int axis = EAST; axis <= NORTH; axis++) {
        int speed = axis + EAST_SPEED;

        model->covariance[axis][axis] += drift * seconds * seconds * seconds / 3;
        model->covariance[axis][speed] += drift * seconds * seconds / 2;
        model->covariance[speed][axis] += drift * seconds * seconds / 2;
        model->covariance[speed][speed] += drift * seconds;
    }
}

static void predict_straight(struct filter_model *model, double seconds)
{
    for (int axis = EAST; axis <= NORTH; axis++) {
        model->state[axis] += seconds * model->state[axis + EAST_SPEED];
        for (int i = 0; i < TURN_RATE; i++)
            model->covariance[axis][i] += seconds * model->covariance[axis + EAST_SPEED][i];
    }
    for (int axis = EAST; axis <= NORTH; axis++)
        for (int i = 0; i < TURN_RATE; i++)
            model->covariance[i][axis] += seconds * model->covariance[i][axis + EAST_SPEED];
    add_drift(model, STRAIGHT_SPEED_DRIFT, seconds);
}

/* A steady turn, as a linear map of the state. */
struct turn {
    double sin, cos;           /* of the angle turned */
    double ahead_s, side_s;    /* the way flown along the old velocity and to its right, by speed */
    double by_rate[TURN_RATE]; /* how the outcome changes with the rate of turn */
};

static struct turn turn_of(const double state[FILTER_STATES], double seconds)
{
    double angle = state[TURN_RATE] * seconds;
    double east = state[EAST_SPEED], north = state[NORTH_SPEED];
    struct turn turn = {.sin = sin(angle), .cos = cos(angle)};
    double ahead = 1, side = angle / 2, ahead_slope = -angle / 3, side_slope = 0.5;

    if (fabs(angle) > 1e-3) {
        ahead = turn.sin / angle;
        side = (1 - turn.cos) / angle;
        ahead_slope = (turn.cos - ahead) / angle;
        side_slope = (turn.sin - side) / angle;
    }
    turn.ahead_s = ahead * seconds;
    turn.side_s = side * seconds;
    turn.by_rate[EAST] = square(seconds) * (ahead_slope * east + side_slope * north);
    turn.by_rate[NORTH] = square(seconds) * (ahead_slope * north - side_slope * east);
    turn.by_rate[EAST_SPEED] = seconds * (turn.cos * north - turn.sin * east);
    turn.by_rate[NORTH_SPEED] = -seconds * (turn.cos * east + turn.sin * north);
    return turn;
}

/* `rate` is how far the rate of turn is from the one that `turn` was made for. */
static void apply_turn(const struct turn *turn, double vector[FILTER_STATES], double rate)
{
    double east = vector[EAST_SPEED], north = vector[NORTH_SPEED];

    vector[EAST] += turn->ahead_s * east + turn->side_s * north + turn->by_rate[EAST] * rate;
    vector[NORTH] += turn->ahead_s * north - turn->side_s * east + turn->by_rate[NORTH] * rate;
    vector[EAST_SPEED] = turn->cos * east + turn->sin * north + turn->by_rate[EAST_SPEED] * rate;
    vector[NORTH_SPEED] = turn->cos * north - turn->sin * east + turn->by_rate[NORTH_SPEED] * rate;
}

static void predict_turn(struct filter_model *model, double seconds)
{
    const struct turn turn = turn_of(model->state, seconds);
    double(*covariance)[FILTER_STATES] = model->covariance;

    covariance[TURN_RATE][TURN_RATE] += TURN_RATE_DRIFT * seconds;
    apply_turn(&turn, model->state, 0);
    for (int i = 0; i < FILTER_STATES; i++)
        apply_turn(&turn, covariance[i], covariance[i][TURN_RATE]);
    for (int i = 0; i < FILTER_STATES; i++)
        for (int j = 0; j < i; j++) {
            double swapped = covariance[i][j];

            covariance[i][j] = covariance[j][i];
            covariance[j][i] = swapped;
        }
    for (int i = 0; i < FILTER_STATES; i++)
        apply_turn(&turn, covariance[i], covariance[i][TURN_RATE]);
    add_drift(model, TURNING_SPEED_DRIFT, seconds);
}

/* Widens a prediction for what no model expects, such as one turn straight after another. */
static void allow_sudden_manoeuvre(struct filter_model *model, double seconds)
{
    double heading = atan2(model->state[EAST_SPEED], model->state[NORTH_SPEED]);
    double ahead = SUDDEN_AHEAD_M_S2 / SURPRISE, side = SUDDEN_SIDEWAYS_M_S2 / SURPRISE;
    const struct plane_vector accelerations[] = {{ahead * sin(heading), ahead * cos(heading)},
                                                 {side * cos(heading), -side * sin(heading)}};

    for (int a = 0; a < 2; a++) {
        const struct plane_vector gain = {accelerations[a].east * seconds,
                                          accelerations[a].north * seconds};
        const double effect[] = {gain.east * seconds / 2, gain.north * seconds / 2, gain.east,
                                 gain.north};

        for (int i = 0; i < TURN_RATE; i++)
            for (int j = 0; j < TURN_RATE; j++)
                model->covariance[i][j] += effect[i] * effect[j];
    }
    model->covariance[TURN_RATE][TURN_RATE] += square(NEW_TURN_RAD_S);
}

static struct innovation correct(struct filter_model *model, struct measurement part)
{
    const struct plane_vector along = part.direction;
    double shared[FILTER_STATES]; /* each state's covariance with the measurement */

    for (int i = 0; i < FILTER_STATES; i++)
        shared[i] =
            along.east * model->covariance[EAST][i] + along.north * model->covariance[NORTH][i];

    double variance_m2 = along.east * shared[EAST] + along.north * shared[NORTH] + part.variance_m2;
    double error_m =
        part.value_m - along.east * model->state[EAST] - along.north * model->state[NORTH];
    double weight = 1 / variance_m2;

    for (int i = 0; i < FILTER_STATES; i++) {
        model->state[i] += shared[i] * weight * error_m;
        for (int j = 0; j < FILTER_STATES; j++)
            model->covariance[i][j] -= shared[i] * shared[j] * weight;
    }
    return (struct innovation){square(error_m) * weight, variance_m2};
}

/* ---- The models together ---- */

/* The aircraft has stayed in `own`'s phase, or come over from `other`'s, with these chances. */
static void mix(struct filter_model *mixed, const struct filter_model *own, double stayed,
                const struct filter_model *other, double came)
{
    double share = came / (stayed + came);
    double apart[FILTER_STATES];

    mixed->probability = stayed + came;
    for (int i = 0; i < FILTER_STATES; i++) {
        apart[i] = other->state[i] - own->state[i];
        mixed->state[i] = own->state[i] + share * apart[i];
    }
    for (int i = 0; i < FILTER_STATES; i++)
        for (int j = 0; j < FILTER_STATES; j++)
            mixed->covariance[i][j] =
                (1 - share) * (own->covariance[i][j] + share * apart[i] * apart[j]) +
                share * other->covariance[i][j];
}

static void predict(const struct filter_model now[FILTER_MODELS],
                    struct filter_model next[FILTER_MODELS], double seconds)
{
    const struct filter_model *straight = &now[STRAIGHT], *turning = &now[TURNING];
    double begins = straight->probability * seconds / (seconds + STRAIGHT_FOR_S);
    double ends = turning->probability * seconds / (seconds + TURNING_FOR_S);

    mix(&next[STRAIGHT], straight, straight->probability - begins, turning, ends);
    mix(&next[TURNING], turning, turning->probability - ends, straight, begins);
    next[TURNING].covariance[TURN_RATE][TURN_RATE] +=
        square(NEW_TURN_RAD_S) * begins / next[TURNING].probability;
    next[STRAIGHT].state[TURN_RATE] = 0;
    for (int i = 0; i < FILTER_STATES; i++)
        next[STRAIGHT].covariance[i][TURN_RATE] = next[STRAIGHT].covariance[TURN_RATE][i] = 0;
    predict_straight(&next[STRAIGHT], seconds);
    predict_turn(&next[TURNING], seconds);
}

static void sum_up(struct track_filter *filter)
{
    const struct filter_model *straight = &filter->models[STRAIGHT];
    struct filter_model *turning = &filter->models[TURNING];
    double share = turning->probability, mean[FILTER_STATES], variance = 0;

    turning->state[TURN_RATE] =
        clamp(turning->state[TURN_RATE], -FASTEST_TURN_RAD_S, FASTEST_TURN_RAD_S);
    for (int i = 0; i < FILTER_STATES; i++)
        mean[i] = (1 - share) * straight->state[i] + share * turning->state[i];
    for (int i = EAST_SPEED; i <= NORTH_SPEED; i++)
        variance += (1 - share) * straight->covariance[i][i] + share * turning->covariance[i][i] +
                    (1 - share) * share * square(turning->state[i] - straight->state[i]);
    filter->place = (struct plane_vector){mean[EAST], mean[NORTH]};
    filter->velocity = (struct plane_vector){mean[EAST_SPEED], mean[NORTH_SPEED]};
    filter->turn_rad_s = mean[TURN_RATE];
    filter->velocity_deviation_m_s = sqrt(variance);
}

void filter_start(struct track_filter *filter, struct filter_plot plot,
                  struct plane_vector velocity, double deviation_m_s)
{
    *filter = (struct track_filter){
        .place = plot.place,
        .velocity = velocity,
        .velocity_deviation_m_s = deviation_m_s,
        .first_slant_range_m = plot.slant_range_m,
        .models = filter->models,
    };
}

void filter_finish(struct track_filter *filter)
{
    free(filter->models);
}

static bool start_models(struct track_filter *filter, const struct plot_noise *noise)
{
    if (!filter->models)
        filter->models = malloc(FILTER_MODELS * sizeof *filter->models);
    if (!filter->models)
        return false;

    const struct filter_plot plot = {filter->place, filter->first_slant_range_m};
    const struct plane_vector velocity = filter->velocity;
    struct filter_model *straight = &filter->models[STRAIGHT], *turning = &filter->models[TURNING];
    struct measurement parts[MEASUREMENTS];

    *straight = (struct filter_model){
        .probability = STRAIGHT_FOR_S / (STRAIGHT_FOR_S + TURNING_FOR_S),
        .state = {plot.place.east, plot.place.north, velocity.east, velocity.north},
    };
    split(noise, plot, parts);
    for (int i = 0; i < MEASUREMENTS; i++) {
        const struct plane_vector along = parts[i].direction;

        straight->covariance[EAST][EAST] += parts[i].variance_m2 * square(along.east);
        straight->covariance[NORTH][NORTH] += parts[i].variance_m2 * square(along.north);
        straight->covariance[EAST][NORTH] += parts[i].variance_m2 * along.east * along.north;
    }
    straight->covariance[NORTH][EAST] = straight->covariance[EAST][NORTH];
    straight->covariance[EAST_SPEED][EAST_SPEED] = square(filter->velocity_deviation_m_s) / 2;
    straight->covariance[NORTH_SPEED][NORTH_SPEED] = square(filter->velocity_deviation_m_s) / 2;
    *turning = *straight;
    turning->probability = 1 - straight->probability;
    turning->covariance[TURN_RATE][TURN_RATE] = square(NEW_TURN_RAD_S);
    filter->is_running = true;
    return true;
}

/* How well a model has predicted a plot. */
struct fit {
    struct innovation parts[MEASUREMENTS];
    double deviations2;
};

static struct fit take_plot(struct filter_model *model, const struct filter_model *predicted,
                            const struct measurement parts[MEASUREMENTS])
{
    struct fit fit = {0};

    *model = *predicted;
    for (int i = 0; i < MEASUREMENTS; i++) {
        fit.parts[i] = correct(model, parts[i]);
        fit.deviations2 += fit.parts[i].deviations2;
    }
    return fit;
}

static bool explains(struct fit fit)
{
    return fit.deviations2 <= square(SURPRISE);
}

/* Bayes' rule. Neither model is ever ruled out. */
static void weigh(struct filter_model models[FILTER_MODELS], const struct fit fits[FILTER_MODELS])
{
    double odds = models[STRAIGHT].probability / models[TURNING].probability *
                  exp(clamp(fits[TURNING].deviations2 - fits[STRAIGHT].deviations2, -60, 60) / 2);

    odds *=
        sqrt(fits[TURNING].parts[ALONG].variance_m2 * fits[TURNING].parts[ACROSS].variance_m2 /
             (fits[STRAIGHT].parts[ALONG].variance_m2 * fits[STRAIGHT].parts[ACROSS].variance_m2));
    models[TURNING].probability = clamp(1 / (1 + odds), 1e-6, 1 - 1e-6);
    models[STRAIGHT].probability = 1 - models[TURNING].probability;
}

bool filter_update(struct track_filter *filter, struct plot_noise *noise, struct filter_plot plot,
                   double seconds)
{
    if (!filter->is_running && !start_models(filter, noise))
        return false;

    struct filter_model *models = filter->models, predicted[FILTER_MODELS];
    struct measurement parts[MEASUREMENTS];
    struct fit fits[FILTER_MODELS];
    double pulls[MEASUREMENTS] = {0};
    bool is_explained = true;

    split(noise, plot, parts);
    predict(models, predicted, seconds);
    for (int m = 0; m < FILTER_MODELS; m++)
        fits[m] = take_plot(&models[m], &predicted[m], parts);
    weigh(models, fits);
    for (int m = 0; m < FILTER_MODELS; m++)
        for (int i = 0; i < MEASUREMENTS; i++)
            pulls[i] += models[m].probability * pull_on_noise(parts[i], fits[m].parts[i]);
    learn(noise, pulls);

    if (!explains(fits[STRAIGHT]) && !explains(fits[TURNING])) {
        struct filter_model sudden = predicted[TURNING];

        allow_sudden_manoeuvre(&sudden, seconds);
        fits[TURNING] = take_plot(&models[TURNING], &sudden, parts);
        models[STRAIGHT].probability = predicted[STRAIGHT].probability;
        weigh(models, fits);
        is_explained = explains(fits[TURNING]);
    }
    for (int m = 0; m < FILTER_MODELS && !is_explained; m++)
        models[m] = predicted[m];
    sum_up(filter);
    return is_explained;
}
