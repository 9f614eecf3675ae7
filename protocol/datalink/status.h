/* What operators see of the data link. `self` is the `struct datalink`. */
#ifndef PROTOCOL_DATALINK_STATUS_H
#define PROTOCOL_DATALINK_STATUS_H

#include "protocol/core/event_handlers.h"

void datalink_visit_requests(const void *self, request_visitor *visit, void *context);
void datalink_report_metrics(const void *self, struct metric_sink *sink);

#endif
