/*
 * Stands between the host and a driver for one opening. To the host it is the driver, and to the
 * driver it is the host. It times each call, and notes who uses the host, from where and when.
 */
#ifndef DAEMON_SENSORS_CHECK_CALL_CHECKER_H
#define DAEMON_SENSORS_CHECK_CALL_CHECKER_H

#include "daemon/sensors/check/findings.h"
#include "protocol/sensor.h"

#include <pthread.h>

struct call_checker {
    /* Run these two in place of the real ones. */
    struct sensor_driver driver;
    struct sensor_setup setup;

    /* Private. */
    struct sensor_host host;
    const struct sensor_driver *real_driver;
    const struct sensor_setup *real_setup;
    struct sensor_host *real_host;
    void *sensor;
    struct findings *findings;
    pthread_t loop_thread;
    atomic_bool is_closed;
    atomic_uint host_users; /* calls into the real host that have not returned */
};

/* The checker must outlast every thread that the driver starts. */
void call_checker_init(struct call_checker *checker, const struct sensor_driver *driver,
                       const struct sensor_setup *setup, struct findings *findings);

#endif
