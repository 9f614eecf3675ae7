/*
 * Records as JSON, straight from their octets, by the category's table.
 *
 * These functions write the members of an object, without its braces, so that the caller can put
 * its own beside them: at least "block", by which `modesctl encode` puts records back together.
 * Each writes at `out`, which must have room for ASTERIX_JSON_MAX_SIZE characters, adds no NUL, and
 * returns the end of what it wrote. A line of `modesctl decode` is:
 *
 *     {"cat":48,"block":7,  <asterix_json_record()>  }
 */
#ifndef CODEC_JSON_H
#define CODEC_JSON_H

#include "codec/asterix.h"

/* The most that `size` octets of a record or block can become. Real records take a tenth of it. */
#define ASTERIX_JSON_MAX_SIZE(size) (4096 + 128 * (size_t)(size))

/* Members that are ours, not a standard's. Each appears only where the octets need it. */
#define JSON_SPARE "spare"               /* hex: the set bits that no field shows */
#define JSON_EXTENTS "extents"           /* hex: the extents after the last known one */
#define JSON_PRIMARY_SIZE "primary_size" /* octets of a primary subfield that is padded */
#define JSON_FSPEC_SIZE "fspec_size"     /* beside "items": the same for the FSPEC */

enum asterix_json_form {
    ASTERIX_JSON_PLAIN, /* fields by name, in the standard's units */
    ASTERIX_JSON_RAW,   /* each item's octets in hex */
};

/* Writes "items":{...}, and after it whatever else is needed to restore the record's octets. */
char *asterix_json_record(char *out, const struct asterix_record *record,
                          enum asterix_json_form form);

/*
 * Writes "hex":"...", the whole block with its header. It is the one line for a block that has no
 * table, and for one that has no records.
 */
char *asterix_json_block(char *out, const struct asterix_block *block);

/* For the caller's own members: writes at most 20 digits. */
char *asterix_json_unsigned(char *out, uint64_t value);

#endif
