/*
 * Real traffic: the aircraft of a CAT048 recording, as flights for the sky.
 *
 * recorded.c reads one radar's reports and times them, and trails.c sorts them by aircraft. When a
 * trail ends, levels.c and path.c fit a flight to its plots, and history.c adds what its
 * transponder said. Only the flights are kept, and they never change.
 */
#ifndef DAEMON_SENSORS_SIM_RECORDED_RECORDED_H
#define DAEMON_SENSORS_SIM_RECORDED_RECORDED_H

#include "daemon/sensors/sim/settings.h"
#include "protocol/geo/geodesy.h"

enum {
    RECORDED_MESSAGE_SIZE = 400
};

struct recorded_request {
    int descriptor;  /* of a regular file; it stays the caller's */
    bool has_source; /* without it, the recording must hold only one radar */
    uint16_t source;
    bool has_site; /* without it, the radar's CAT034 must give the site */
    struct position site;
    void (*warn)(void *context, const char *message);
    void *context;
};

struct recorded_traffic {
    struct sim_aircraft *flights; /* in the order of their starts; at least one */
    size_t count;
    double length_s; /* from the radar's first record to its last */
};

/* NULL if the recording cannot be flown, with the cause in `error`. */
struct recorded_traffic *recorded_load(const struct recorded_request *request,
                                       char error[RECORDED_MESSAGE_SIZE]);
void recorded_free(struct recorded_traffic *traffic);

#endif
