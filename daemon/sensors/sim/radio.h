/* What decides whether an interrogation reaches a flight, and whether its reply is heard. */
#ifndef DAEMON_SENSORS_SIM_RADIO_H
#define DAEMON_SENSORS_SIM_RADIO_H

#include "daemon/sensors/sim/flight.h"

#define SIM_RANGE_NM 256.0      /* slant; nothing is heard from here on */
#define SIM_RANGE_WINDOW_NM 1.0 /* a roll-call listens this far either side of its aim */

/* In range, above the radio horizon of a smooth earth, and outside the cone of silence. */
bool radio_has_path(double antenna_height_m, double slant_range_nm, double height_m);

/* Whether the path between a flight and the sensor `id` has faded. It is the same for any asker. */
bool radio_fades(const struct sim_settings *settings, uint16_t id, const struct flight *flight,
                 double at_s);

/* Each includes the one before. */
enum reach {
    REACH_NOT_CALLED,
    REACH_OFF_BEAM,    /* it was roll-called, but the beam was not on it */
    REACH_TRANSPONDER, /* its reply comes outside the range window */
    REACH_REPLY,
};

/* What becomes of roll-calls that cover all within `radius_nm` of `aim`; of one, if that is 0. */
enum reach roll_call_reach(struct polar_position aim, double radius_nm, double beam_width_deg,
                           struct polar_position truth);

#endif
