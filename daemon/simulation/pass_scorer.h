/*
 * Scores one station from the truth of the sky, whatever the stations believe.
 *
 * Each run of passes in which it could hear a flight in its map, and did not detect it, is a gap.
 * A flight also waits for a handover while another station holds it locked out and this one has no
 * track of it. A wait of over three scans is a missed handover, however it ends. A flight so locked
 * out that is found sooner, by a roll-call where a neighbour said, is a handover.
 */
#ifndef DAEMON_SIMULATION_PASS_SCORER_H
#define DAEMON_SIMULATION_PASS_SCORER_H

#include "daemon/sensors/sim/sim.h"
#include "daemon/simulation/score.h"
#include "protocol/core/settings.h"

struct pass_scorer {
    struct sim_observer observer; /* for the station's sensor */
    /* May be set: why the holder of a lockout cannot hand over, or else GAP_LOCKED_OUT. */
    enum gap_cause (*holder_fault)(const struct pass_scorer *scorer, const struct lockout *lockout);
    /* May be set, to be told of each missed handover. */
    void (*missed)(const struct pass_scorer *scorer, const struct flight *flight);
    /* Private. */
    struct interrogator_code own_code;
    double scan_period_s;
    struct score score; /* without the gaps that are open */
    struct flight_record *records;
    size_t place_count;
};

/* False without memory. */
bool pass_scorer_init(struct pass_scorer *scorer, const struct sky *sky,
                      struct interrogator_code own_code, double scan_period_s);
void pass_scorer_finish(struct pass_scorer *scorer);

/* Ends the open gaps and waits: a station that is down misses nothing. */
void pass_scorer_interrupt(struct pass_scorer *scorer);

/* The score so far, in which an open gap counts as if it ended now. */
struct score pass_scorer_total(const struct pass_scorer *scorer);

#endif
