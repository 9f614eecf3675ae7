/* The cluster's metrics. */
#ifndef PROTOCOL_CLUSTER_METRICS_H
#define PROTOCOL_CLUSTER_METRICS_H

#include "protocol/core/event_handlers.h"

void cluster_report_metrics(const void *self, struct metric_sink *sink);

#endif
