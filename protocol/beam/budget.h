/* Spends the sensor's budget for one sector: which work goes to it now, and which waits a scan. */
#ifndef PROTOCOL_BEAM_BUDGET_H
#define PROTOCOL_BEAM_BUDGET_H

#include "protocol/core/core.h"

/* Call it once for each sector, when the beam enters the one before. */
void budget_submit_sector(struct core *core, unsigned sector);

#endif
