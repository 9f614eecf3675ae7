/* The keys that say where the station listens and where its peers are, in several sections. */
#ifndef DAEMON_CONFIG_KEYS_LINKS_H
#define DAEMON_CONFIG_KEYS_LINKS_H

#include "daemon/config/parsing/value.h"
#include "daemon/links/settings.h"
#include "protocol/core/settings.h"

extern const struct text_format plain_link_format; /* without TLS */
extern const struct text_format host_and_port_format;
extern const struct text_format interface_format;

/* For splices: into a protocol's section, a node, a user or client, and a section of outputs. */
extern const struct key listener_keys[], node_link_keys[], user_link_keys[], output_keys[];

/* The sections `links` and `tls`. */
extern const struct key links_keys[], tls_keys[];

/* Gathers all of them. `station` is complete. NULL if the document has failed. */
const struct links_settings *links_read(struct document *document, const struct value *root,
                                        const struct station_settings *station);

#endif
