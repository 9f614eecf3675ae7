/* Where and when the beam will meet what work is aimed at. */
#ifndef PROTOCOL_BEAM_AIM_H
#define PROTOCOL_BEAM_AIM_H

#include "protocol/beam/work.h"

/* When the beam reaches `theta_deg`, counting on from the start of the present sector. */
struct monotonic beam_time_at(const struct core *core, double theta_deg);

/* Fills in the job's target and sector, and moves the work to that sector's queue. */
void aim_work(struct core *core, struct work *work);

#endif
