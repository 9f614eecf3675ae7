/* The things that are wrong in the whole daemon, for /healthz, the status and the metrics. */
#ifndef DAEMON_MONITOR_ALARMS_H
#define DAEMON_MONITOR_ALARMS_H

#include "daemon/monitor/daemon_parts.h"

typedef void alarm_visitor(void *context, const char *component, const char *trouble);

/* Returns their number, and calls `visit`, if it is given, for each. */
size_t alarms_visit(const struct daemon_parts *daemon, alarm_visitor *visit, void *context);

#endif
