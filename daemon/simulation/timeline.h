/* What a scenario does to its cluster, in order of time, and how long each took to settle. */
#ifndef DAEMON_SIMULATION_TIMELINE_H
#define DAEMON_SIMULATION_TIMELINE_H

#include "daemon/simulation/scenario.h"

struct disturbance {
    double at_s;
    char what[48];
    /*
     * From `at_s` to the last change of mode or state that followed from it. That is known, and
     * `settled` is set, once no node has changed for a good while and nothing else has happened.
     */
    double settle_s;
    bool settled;
};

struct timeline {
    struct disturbance *disturbances;
    size_t count;
    size_t happened;
    /* Private. */
    double quiet_s, last_change_s;
};

/* False without memory. */
bool timeline_init(struct timeline *timeline, const struct scenario *scenario);
void timeline_finish(struct timeline *timeline);

/* When the next disturbance is due; INFINITY after the last. */
double timeline_deadline(const struct timeline *timeline);

/* Some node has changed its mode or state. */
void timeline_note_change(struct timeline *timeline, double at_s);

/* Call it after noting the changes up to `now_s`. Returns whether any disturbance has come due. */
bool timeline_advance(struct timeline *timeline, double now_s);

#endif
