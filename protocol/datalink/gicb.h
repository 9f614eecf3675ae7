/* The GICB service: extracting transponder registers, once or periodically. */
#ifndef PROTOCOL_DATALINK_GICB_H
#define PROTOCOL_DATALINK_GICB_H

#include "protocol/datalink/request.h"

extern const struct request_service gicb_service;

/* After a pass: serves the requests with AU from its report, and ends those that cannot go on. */
void gicbs_update(struct aircraft *aircraft, const struct target_report *report);

/* End times are times of day, so they move when that steps. */
void gicbs_time_stepped(struct user *user);

#endif
