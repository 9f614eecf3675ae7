/* From one JSON value to a field's bits. */
#ifndef DAEMON_MODESCTL_FILES_ENCODE_FIELD_H
#define DAEMON_MODESCTL_FILES_ENCODE_FIELD_H

#include "codec/table.h"

#include <jansson.h>

enum {
    FIELD_WANTED_SIZE = 96
};

/*
 * Rounds a measure to the field's step. Unlike the daemon's encoder it never saturates: it fails,
 * and puts in `wanted` what the value must be, such as "a whole number from 0 to 255".
 */
bool encode_field(const struct asterix_field *field, const json_t *value, uint64_t *bits,
                  char wanted[FIELD_WANTED_SIZE]);

/* Whether a value is a number without a fraction, however it is written, within these limits. */
bool encode_is_whole(const json_t *value, double lowest, double highest);

#endif
