/*
 * A station and its sensor in simulated time: the sensor's host, without an event loop. The sensor
 * may use timers, but no descriptors or threads.
 */
#ifndef DAEMON_SIMULATION_VIRTUAL_STATION_H
#define DAEMON_SIMULATION_VIRTUAL_STATION_H

#include "protocol/station/station.h"

struct virtual_station {
    struct station *station; /* hand it blocks and link events directly */
    /* Private. */
    struct sensor_host sensor_host;
    const struct station_host *host;
    const struct sensor_driver *driver;
    struct sensor_setup setup;
    void *sensor;
    bool sensor_failed;
    double timers_s[SENSOR_TIMERS];
    struct instant now;
};

/*
 * Creates the station and opens the sensor, if there is a driver. All pointers are kept. Returns
 * false, having logged the cause and with nothing left to finish, if either fails.
 */
bool virtual_station_start(struct virtual_station *virtual, const struct station_settings *settings,
                           const struct station_host *host, const struct sensor_driver *driver,
                           const void *sensor_settings, struct instant now);

/* Ends it without a word to its peers; call station_stop() first for a clean stop. */
void virtual_station_finish(struct virtual_station *virtual);

/* The earlier of the station's and the sensor's deadlines; and running what is due. */
struct monotonic virtual_station_deadline(const struct virtual_station *virtual);
void virtual_station_advance(struct virtual_station *virtual, struct instant now);

/* Makes the sensor fail, and opens it again. */
void virtual_station_fail_sensor(struct virtual_station *virtual, struct instant now);
bool virtual_station_open_sensor(struct virtual_station *virtual, struct instant now);

#endif
