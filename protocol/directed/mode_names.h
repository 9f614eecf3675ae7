/* The modes of I007/415 as people write them. */
#ifndef PROTOCOL_DIRECTED_MODE_NAMES_H
#define PROTOCOL_DIRECTED_MODE_NAMES_H

#include <stdint.h>

enum {
    DIRECTED_MODE_BITS = 30
};

/*
 * The standard's name of each mode of I007/415, by its bit from 0: "M1", "M2", "M3A", ... The
 * spare bit's is NULL.
 */
extern const char *const directed_mode_names[DIRECTED_MODE_BITS];

/* The bit of the mode with this name, in either case; or 0. */
uint32_t directed_mode_from_name(const char *name);

#endif
