/* The process's use of the machine, under the names that Prometheus's own clients give it. */
#ifndef DAEMON_MONITOR_PROCESS_METRICS_H
#define DAEMON_MONITOR_PROCESS_METRICS_H

#include "protocol/base/clock.h"
#include "protocol/base/metrics.h"

void process_report_metrics(struct monotonic started, struct metric_sink *sink);

#endif
