/* From a category's structure to a block. */
#ifndef CODEC_ENCODE_H
#define CODEC_ENCODE_H

#include "codec/asterix.h"

/*
 * Writes `message` as a block of one record and returns its size, or 0 if `capacity` is too small.
 *
 * Sends each item that is flagged in `has` and has a place in the UAP, without checking them
 * against the message type. `source`, `destination` and `type` are the exception: they are always
 * sent, flagged or not. Values are rounded; angles, longitudes and times of day wrap, anything else
 * out of range saturates, and NaN is sent as 0. An extent is sent only if it, or a later one, has a
 * bit set.
 */
size_t asterix_encode(const struct asterix_category *category, const void *message, uint8_t *block,
                      size_t capacity);

#endif
