/* The encoding rules of the items in CAT007's target reports. */
#ifndef PROTOCOL_DIRECTED_REPORT_RULES_H
#define PROTOCOL_DIRECTED_REPORT_RULES_H

#include "protocol/tracks/track.h"

/* Brings a reply to what was `asked` in line with them. `track` may be NULL. */
void report_rules_apply(struct target_report *report, const struct track *track,
                        const struct sensor_interrogation *asked);

#endif
