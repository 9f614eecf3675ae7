/* The parts of `modesctl interrogate`: its options, and the exchange in words. */
#ifndef DAEMON_MODESCTL_PEER_INTERROGATE_H
#define DAEMON_MODESCTL_PEER_INTERROGATE_H

#include "codec/categories/cat007.h"
#include "daemon/modesctl/peer/client.h"

#include <stdio.h>

struct interrogate_options {
    struct client_options client;
    bool json;
    struct cat007_message request; /* complete; without a time unless one was given */
};

/* If false, the misuse has been reported. */
bool interrogate_read_options(const struct invocation *invocation,
                              struct interrogate_options *options);

/* Writes a line for a message of any type, and one more for each register in it. */
void interrogate_describe(const struct cat007_message *message, FILE *out);

#endif
