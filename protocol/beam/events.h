/* How the beam follows the tracks and the sensor. The station calls this; the protocols do not. */
#ifndef PROTOCOL_BEAM_EVENTS_H
#define PROTOCOL_BEAM_EVENTS_H

#include "protocol/tracks/table.h"

/* Aims a track's work anew when the track moves, and ends the work when it ends. */
extern const struct track_observer beam_track_observer;

/* Submits the work of the sector after `core->sensor.sector`. */
void beam_sector_entered(struct core *core);

/* Ends all work, except the downlink reads that a silent sensor keeps. */
void beam_sensor_down(struct core *core);

#endif
