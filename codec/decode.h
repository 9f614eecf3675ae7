/* From a parsed record to its category's structure. */
#ifndef CODEC_DECODE_H
#define CODEC_DECODE_H

#include "codec/asterix.h"

/*
 * Overwrites `message`, the structure of `category`, with a record's items. Spare bits, unknown
 * extents, SP and RE are ignored, and values are not judged. A record of another category gives a
 * message without items.
 */
void asterix_decode(const struct asterix_category *category, const struct asterix_record *record,
                    void *message);

#endif
