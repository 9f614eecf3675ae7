/* The state of one simulated sensor, and of its beam's pass over one flight. Only types. */
#ifndef DAEMON_SENSORS_SIM_STATE_H
#define DAEMON_SENSORS_SIM_STATE_H

#include "daemon/base/random.h"
#include "daemon/sensors/sim/antenna.h"
#include "daemon/sensors/sim/radio.h"

struct directed_reply {
    uint64_t job;
    struct sensor_report report;
};

struct sim {
    struct sensor_host *host;
    struct sim_settings settings;
    uint16_t id; /* SAC << 8 | SIC */
    bool owns_sky;
    struct sensor_state state;
    struct random random;
    struct antenna antenna;
    bool turning;          /* the antenna has been pointed, and has not stalled since */
    double resume_s;       /* when it is to start turning */
    double midnight_s;     /* on the sky's clock; follows the host's time of day */
    struct job_table jobs; /* one for a known flight waits with its contact, */
    struct job_list sector_jobs[SENSOR_SECTORS]; /* and any other here */
    struct job_list sweeping;                    /* those of the sector being swept */
    struct directed_reply *replies;              /* of the present pass */
    size_t reply_count, reply_room;
};

/* What is known while the beam is on one flight. */
struct pass {
    struct sim *sim;
    struct contact *contact;
    struct flight *flight; /* counts only if it is audible */
    double at_s;
    bool audible;             /* it is on, and there is a radio path */
    struct plot plot;         /* what a reply would measure, */
    struct position position; /* and where that is */
    bool detectable;          /* audible, and that plot is in the surveillance map */
    enum reach reach;         /* of the sensor's own roll-calls for a flight that it tracks */
    bool detected;
    bool uplink_failed;
    unsigned downlinks_taken;
    struct sensor_report routine;
};

#endif
