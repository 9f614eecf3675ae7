/* The station's side of its sensor: whether it works, and where each of its events goes. */
#ifndef PROTOCOL_STATION_SENSOR_EVENTS_H
#define PROTOCOL_STATION_SENSOR_EVENTS_H

#include "protocol/core/core.h"

void sensor_status_init(struct core *core);

/* The sensor has been opened, and its capabilities have been checked. */
void sensor_opened(struct core *core, const struct sensor_driver *driver, void *handle,
                   const struct sensor_capabilities *capabilities);

/* The sensor's driver has been taken away. Ends all work and all tracks. */
void sensor_closed(struct core *core, const char *cause);

/* Any event but SENSOR_EVENT_FAILED. One that is impossible is counted and ignored. */
void sensor_take_event(struct core *core, const struct sensor_event *event);

void sensor_report_metrics(const struct core *core, struct metric_sink *sink);

#endif
