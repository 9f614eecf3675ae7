/* What operators see of directed interrogation. `self` is the `struct directed`. */
#ifndef PROTOCOL_DIRECTED_STATUS_H
#define PROTOCOL_DIRECTED_STATUS_H

#include "protocol/core/event_handlers.h"

void directed_visit_requests(const void *self, request_visitor *visit, void *context);
void directed_report_metrics(const void *self, struct metric_sink *sink);

#endif
