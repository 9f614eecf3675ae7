/* From the options of `modesctl interrogate` to the request that it sends. */
#ifndef DAEMON_MODESCTL_PEER_INTERROGATE_OPTIONS_H
#define DAEMON_MODESCTL_PEER_INTERROGATE_OPTIONS_H

#include "codec/categories/cat007.h"
#include "daemon/modesctl/peer/client_options.h"

struct interrogate_options {
    struct client_options client;
    bool json;
    struct cat007_message request; /* complete; without a time unless one was given */
};

/* If false, the misuse has been reported. */
bool interrogate_read_options(const struct invocation *invocation,
                              struct interrogate_options *options);

#endif
