/* From an object that `modesctl decode` printed back to octets: the inverse of codec/json.h. */
#ifndef DAEMON_MODESCTL_FILES_ENCODE_RECORD_H
#define DAEMON_MODESCTL_FILES_ENCODE_RECORD_H

#include "codec/asterix.h"

#include <jansson.h>

enum {
    ENCODE_MAX_RECORD = ASTERIX_MAX_BLOCK - ASTERIX_HEADER_SIZE
};

struct encoded_record {
    uint8_t octets[ENCODE_MAX_RECORD];
    size_t size;
    char error[256]; /* names the item and field; may quote the input */
};

/*
 * Encodes the "items" of `line`, each in either form. The result always parses; like decoding,
 * this does not ask whether the items suit the message type.
 */
bool encode_record(const struct asterix_category *category, json_t *line,
                   struct encoded_record *record);

#endif
