/* What a job takes from the sensor's budget. */
#ifndef PROTOCOL_BEAM_COST_H
#define PROTOCOL_BEAM_COST_H

#include "protocol/sensor.h"

/* In interrogations. An acquisition costs nothing. */
unsigned job_cost(const struct sensor_job *job);

/* Comm-A segments up to 28 octets, ELM segments beyond. */
unsigned uplink_segments(size_t octets);

#endif
