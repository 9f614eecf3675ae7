/*
 * Counts one station's handovers from the truth of the sky, whatever the stations believe.
 *
 * A flight waits while it is in the station's surveillance map, locked out by another, and not
 * detected. A wait of over three scans is a missed handover, however it ends. A flight so locked
 * out that is found sooner, by a roll-call where a neighbour said, is a handover.
 */
#ifndef DAEMON_SIMULATION_HANDOVERS_H
#define DAEMON_SIMULATION_HANDOVERS_H

#include "daemon/sensors/sim/sim.h"

enum {
    HANDOVER_SCANS = 3
};

struct handover_counts {
    uint64_t made;
    uint64_t late; /* of those made: not at the first pass */
    uint64_t missed;
    uint64_t detections;
};

struct handover_judge {
    struct sim_witness witness; /* for the station's sensor */
    struct handover_counts counts;
    /* May be set, to be told of each miss. */
    void (*missed)(struct handover_judge *judge, const struct sim_pass *pass);
    /* Private. */
    struct wait *waits;
    size_t place_count;
};

/* False without memory. */
bool handover_judge_init(struct handover_judge *judge, const struct sky *sky);
void handover_judge_finish(struct handover_judge *judge);

/* Forgets who was waiting: a station that is down misses nothing. */
void handover_judge_restart(struct handover_judge *judge);

#endif
