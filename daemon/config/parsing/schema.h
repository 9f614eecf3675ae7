/* Reads a config or scenario file against a table of keys. Any root table will do. */
#ifndef DAEMON_CONFIG_PARSING_SCHEMA_H
#define DAEMON_CONFIG_PARSING_SCHEMA_H

#include "daemon/config/parsing/value.h"

/* The root group, which the document owns; or NULL, with the document's error set. */
const struct value *schema_read_file(struct document *document, const struct key *keys,
                                     const char *path);

/* The same for octets in any encoding, as if they were the file at `path`. */
const struct value *schema_read_text(struct document *document, const struct key *keys,
                                     const char *path, const void *octets, size_t size);

#endif
