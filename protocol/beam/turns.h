/*
 * The order in which one sector's work is served, so that no owner and no kind of work starves.
 *
 * One owner's work of one kind makes a queue. The queues take turns, and each gets an equal share
 * of the interrogations: first of each aircraft's budget, and then of the sector's. A queue spends
 * three quarters of its share by priority, and the rest on what has waited longest.
 *
 * A share can be smaller than a job. So on each aircraft, a queue's most urgent work and its oldest
 * are its heads, and the head that has been passed over for longest goes first of all. Only heads
 * gain rank in this way, so a long queue gains no more than a short one. In the
 * sector, likewise, the queue that has gone without for longest goes first.
 */
#ifndef PROTOCOL_BEAM_TURNS_H
#define PROTOCOL_BEAM_TURNS_H

#include "protocol/beam/work.h"

enum {
    PRIORITY_PARTS = 3 /* of a queue's share, for each part that goes by seniority */
};

/* The work that is due in one sector. Both arrays have room for `size`. */
struct lineup {
    struct work **works, **by_seniority;
    size_t count, size;
    uint64_t round; /* counts the sectors that have been lined up */
};

/* Empties it for the next sector. */
void lineup_begin(struct lineup *lineup);

/* False without memory. */
bool lineup_add(struct lineup *lineup, struct work *work);

void lineup_finish(struct lineup *lineup);

/* By rank, then by priority, then in the order first queued: for when there is room for all. */
void lineup_by_priority(struct lineup *lineup);

/* The order in which to spend each aircraft's budget. It also chooses the heads. */
void lineup_for_aircraft(struct lineup *lineup);

/* The order in which to spend the sector's budget. Work of ranks before `shared_from` is first. */
void lineup_for_sector(struct lineup *lineup, enum work_rank shared_from);

#endif
