/* Takes the place of a live feed's socket, so that the real listening sensors can be fuzzed. */
#ifndef TESTS_FUZZ_STATION_INPUT_H
#define TESTS_FUZZ_STATION_INPUT_H

#include <stddef.h>
#include <stdint.h>

/* The open feed, if there is one, reads these octets when its timers are next run. */
void input_offer(const uint8_t *octets, size_t size);

#endif
