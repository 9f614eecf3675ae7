/* Draws the stations of a scenario: where they stand, their maps, and the others' copies of those.
 */
#ifndef TESTS_SCENARIOS_LAYOUT_H
#define TESTS_SCENARIOS_LAYOUT_H

#include "daemon/base/random.h"
#include "tests/scenarios/map_shape.h"

enum {
    LAYOUT_MIN_STATIONS = 2,
    LAYOUT_MAX_STATIONS = 8,
};

struct drawn_station {
    struct map_shape surveillance, lockout, known_as;
    bool is_known_wrongly;
    size_t neighbour; /* a station whose range overlaps this one's */
};

/* The overlaps connect all of the stations. */
struct layout {
    struct drawn_station stations[LAYOUT_MAX_STATIONS];
    size_t count;
};

void layout_draw(struct layout *layout, struct random *random);

/* As random_between(), but each order of magnitude is as likely as the next. */
double random_magnitude(struct random *random, double low, double high);

#endif
