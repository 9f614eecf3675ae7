/* What must hold for any record that parses. The seeded tests and the fuzzer share it. */
#ifndef TESTS_CODEC_PROPERTIES_H
#define TESTS_CODEC_PROPERTIES_H

#include "codec/json.h"

/* A record as a JSON object, for the caller to free. */
char *record_as_json(const struct asterix_record *record, enum asterix_json_form form);

/*
 * Returns the property that a record breaks, or NULL:
 * - in both forms its JSON is valid, keeps to its bound, and encodes to the same octets;
 * - its typed message encodes to a block that parses, and that a second pass leaves unchanged.
 */
const char *broken_property(const struct asterix_record *record);

#endif
