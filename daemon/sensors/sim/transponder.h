/* What a Mode S transponder remembers: its lockouts, and the packets on their way through it. */
#ifndef DAEMON_SENSORS_SIM_TRANSPONDER_H
#define DAEMON_SENSORS_SIM_TRANSPONDER_H

#include "daemon/sensors/sim/settings.h"

#include <sys/queue.h>

#define LOCKOUT_S 18.0

enum {
    /* The levels at which each kind of transfer begins. */
    LEVEL_COMM_A_B = 2,
    LEVEL_UPLINK_ELM = 3,
    LEVEL_DOWNLINK_ELM = 4,
    LEVEL_ENHANCED = 5,

    COMM_A_B_MAX_OCTETS = 4 * MODE_S_REGISTER_SIZE, /* a longer packet needs an ELM */
    TRANSPONDER_MAX_DOWNLINKS = 1024, /* waiting; one that echoes then takes no more uplinks */
};

/* An uplinked packet, or the seven octets of an uplink broadcast. */
struct reception {
    double at_s;
    bool is_broadcast;
    uint32_t prefix; /* of a broadcast */
    struct sensor_packet packet;
};

struct lockout {
    bool si;
    uint8_t code;
    uint16_t by; /* the sensor's SAC << 8 | SIC */
    double until_s;
};

struct transponder {
    struct reception *receptions; /* oldest first; see sky_keep_receptions() */
    size_t reception_count;
    struct lockout *lockouts; /* lapsed ones too */
    size_t lockout_count;
    /* Private. */
    const struct sim_aircraft *plan;
    bool keeps_receptions;
    size_t reception_room;
    TAILQ_HEAD(downlink_queue, queued_downlink) downlinks;
    size_t downlink_count;
    double script_run_s; /* scripted downlinks before this have been queued */
};

/* From 1 to 5; 0 without Mode S. */
unsigned transponder_level(const struct sim_aircraft *plan);

void transponder_init(struct transponder *transponder, const struct sim_aircraft *plan);
void transponder_finish(struct transponder *transponder);

/* Sets or prolongs one sensor's lockout. */
void transponder_lock_out(struct transponder *transponder, struct lockout lockout);

/* Whether a lockout on the code of `asker` is in force; and one that another sensor has set. */
bool transponder_locked_out(const struct transponder *transponder, struct lockout asker,
                            double at_s);
bool transponder_locked_by_another(const struct transponder *transponder, struct lockout asker,
                                   double at_s);

/* False if its level does not allow the size, or if it has no room for the echo. */
bool transponder_receive(struct transponder *transponder, const struct reception *reception);

/* How many packets it has to send by `at_s`. */
size_t transponder_announce(struct transponder *transponder, double at_s);

/* The oldest packet that was announced, or NULL; and forgetting it, once it is extracted. */
const struct sim_downlink *transponder_downlink(const struct transponder *transponder);
void transponder_close_out(struct transponder *transponder);

/* Comm-B segments up to 28 octets, ELM segments beyond. */
unsigned downlink_segments(size_t octets);

#endif
