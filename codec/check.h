/* Holds a message against the mandatory and optional items of its type. */
#ifndef CODEC_CHECK_H
#define CODEC_CHECK_H

#include "codec/asterix.h"
#include "codec/error.h"

/*
 * Whether a message has a known type, all the items that are mandatory for it and none that are
 * forbidden. If not, `error` (which may be NULL) names the first item at fault, a missing one
 * before a forbidden one.
 */
bool asterix_check(const struct asterix_category *category, const void *message,
                   struct asterix_error *error);

#endif
