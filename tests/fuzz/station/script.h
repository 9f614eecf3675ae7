/* The fuzzer's input, read as a series of choices. Once it is used up, every choice is 0. */
#ifndef TESTS_FUZZ_STATION_SCRIPT_H
#define TESTS_FUZZ_STATION_SCRIPT_H

#include "codec/base.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct script {
    const uint8_t *next;
    size_t left;
};

static inline uint8_t take_octet(struct script *script)
{
    if (!script->left)
        return 0;
    script->left--;
    return *script->next++;
}

static inline unsigned take_below(struct script *script, size_t count)
{
    return take_octet(script) % count;
}

/* True for one octet in `odds`, and never for 0. */
static inline bool take_chance(struct script *script, unsigned odds)
{
    return take_below(script, odds) == odds - 1;
}

static inline double take_between(struct script *script, double low, double high)
{
    return low + (high - low) * take_octet(script) / UINT8_MAX;
}

#define TAKE_ONE_OF(script, array) ((array)[take_below(script, COUNT_OF(array))])

#endif
