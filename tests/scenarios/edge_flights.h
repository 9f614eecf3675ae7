/* Draws scripted flights that turn, climb and descend where maps end, as generated ones seldom do.
 */
#ifndef TESTS_SCENARIOS_EDGE_FLIGHTS_H
#define TESTS_SCENARIOS_EDGE_FLIGHTS_H

#include "tests/scenarios/layout.h"

/* Writes a scenario's `aircraft`. Now and then two of them have one address. */
void edge_flights_print(const struct layout *layout, double duration_s, struct random *random,
                        FILE *out);

#endif
