/* A track's last few levels: whether the next one can be true, and the rate of climb they show. */
#ifndef PROTOCOL_TRACKS_LEVELS_H
#define PROTOCOL_TRACKS_LEVELS_H

#include "protocol/base/clock.h"

#include <stdbool.h>

struct level_sample {
    double flight_level;
    struct monotonic at;
};

enum {
    LEVELS_KEPT = 8
};

/* It starts zeroed. */
struct level_history {
    struct level_sample samples[LEVELS_KEPT]; /* newest first */
    unsigned count;
    double climb_fl_s; /* exactly 0 in level flight */
    bool has_unconfirmed;
    struct level_sample unconfirmed; /* the last one given, if that was not believed */
};

/* A jump is believed only when a second level bears it out. */
bool levels_believe(const struct level_history *history, struct level_sample sample);

/* One that is not believed is only remembered as unconfirmed. */
void levels_add(struct level_history *history, struct level_sample sample);

#endif
