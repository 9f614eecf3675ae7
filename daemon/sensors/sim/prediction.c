#include "daemon/sensors/sim/prediction.h"

#include <math.h>

#define ACCELERATION_NM_S2 0.005 /* about 1 g */
#define UNKNOWN_SPEED_NM_S 0.2
#define WIDEST_SEARCH_NM 5.0

/* A heading is from north at the aircraft, and a ground speed is not a rate of slant range. */
#define GIVEN_VELOCITY_ERROR 0.25

static struct cartesian_position place_of(struct polar_position polar)
{
    double theta = to_radians(polar.theta_deg);

    return (struct cartesian_position){polar.rho_nm * sin(theta), polar.rho_nm * cos(theta)};
}

void predictor_start(struct predictor *predictor, const struct plot *plot,
                     const struct polar_velocity *velocity)
{
    *predictor = (struct predictor){
        .last = *plot,
        .place = place_of(plot->polar),
        .velocity_error_nm_s = UNKNOWN_SPEED_NM_S,
    };
    if (!velocity)
        return;
    predictor->east_nm_s = velocity->speed_nm_s * sin(to_radians(velocity->heading_deg));
    predictor->north_nm_s = velocity->speed_nm_s * cos(to_radians(velocity->heading_deg));
    predictor->velocity_error_nm_s = velocity->speed_nm_s * GIVEN_VELOCITY_ERROR;
}

/* The velocity so far and that of the new leg each count by how small their error is. */
void predictor_update(struct predictor *predictor, const struct plot *plot)
{
    struct cartesian_position place = place_of(plot->polar);
    double leg_s = plot->at_s - predictor->last.at_s;

    if (leg_s <= 0)
        return;
    double change_nm_s = ACCELERATION_NM_S2 * leg_s;
    double old_error = predictor->velocity_error_nm_s + change_nm_s;
    /* The mean velocity of the leg is half a leg old. */
    double leg_error = (plot->error_nm + predictor->last.error_nm) / leg_s + change_nm_s / 2;
    double gain = old_error * old_error / (old_error * old_error + leg_error * leg_error);

    predictor->east_nm_s +=
        gain * ((place.x_nm - predictor->place.x_nm) / leg_s - predictor->east_nm_s);
    predictor->north_nm_s +=
        gain * ((place.y_nm - predictor->place.y_nm) / leg_s - predictor->north_nm_s);
    predictor->velocity_error_nm_s = (1 - gain) * old_error + gain * leg_error;
    predictor->last = *plot;
    predictor->place = place;
}

struct plot predictor_plot_at(const struct predictor *predictor, double at_s)
{
    const struct plot *last = &predictor->last;
    double age_s = at_s - last->at_s;
    double east_nm = predictor->place.x_nm + predictor->east_nm_s * age_s;
    double north_nm = predictor->place.y_nm + predictor->north_nm_s * age_s;
    double error_nm =
        last->error_nm + (predictor->velocity_error_nm_s + ACCELERATION_NM_S2 * age_s / 2) * age_s;

    return (struct plot){
        .at_s = at_s,
        .polar = {sqrt(east_nm * east_nm + north_nm * north_nm),
                  degrees_normal(to_degrees(atan2(east_nm, north_nm)))},
        .height_m = last->height_m,
        .error_nm = fmin(error_nm, WIDEST_SEARCH_NM),
    };
}
