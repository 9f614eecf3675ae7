/* The keys that say where the station listens and where its peers are. They run through sections.
 */
#ifndef DAEMON_CONFIG_KEYS_LINKS_H
#define DAEMON_CONFIG_KEYS_LINKS_H

#include "daemon/config/config.h"
#include "daemon/config/schema.h"

extern const struct text_format plain_link_format; /* without TLS */
extern const struct text_format host_and_port_format;
extern const struct text_format interface_format;

/* For splices: into a protocol's section, a node, a user or client, and a section of outputs. */
extern const struct key listener_keys[], node_link_keys[], user_link_keys[], output_keys[];

/* The sections `links` and `tls`. */
extern const struct key links_keys[], tls_keys[];

/* Gathers all of them into `config->links`. It runs after the other sections have been read. */
bool links_read(struct document *document, const struct value *root, struct config *config);

#endif
