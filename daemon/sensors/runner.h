/*
 * Runs one sensor on the event loop: its timers, its descriptors and the events that its threads
 * post. A sensor that fails is closed, and opened again with back-off.
 */
#ifndef DAEMON_SENSORS_RUNNER_H
#define DAEMON_SENSORS_RUNNER_H

#include "protocol/base/metrics.h"
#include "protocol/sensor.h"

struct event_base;
struct sensor_runner;

/* Where a sensor's life and events are told. None is called from inside a driver's job calls. */
struct sensor_listener {
    void *context;
    /* Returns NULL, or why the sensor cannot be used. */
    const char *(*opened)(void *context, const struct sensor_driver *driver, void *handle,
                          const struct sensor_capabilities *capabilities);
    /* A failure to open again comes as SENSOR_EVENT_FAILED too. */
    void (*event)(void *context, const struct sensor_event *event);
};

/* Keeps all pointers. Returns NULL, with the cause in `error`, if the first opening fails. */
struct sensor_runner *sensor_runner_start(struct event_base *base,
                                          const struct sensor_driver *driver,
                                          const struct sensor_setup *setup,
                                          const struct sensor_listener *listener, char *error,
                                          size_t error_size);

/* Both take NULL, as on a controller. */
void sensor_runner_stop(struct sensor_runner *runner);
void sensor_runner_report_metrics(const struct sensor_runner *runner, struct metric_sink *sink);

#endif
