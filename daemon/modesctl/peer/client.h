/*
 * A blocking link to any station, over UDP, TCP or TLS. Each failure has been reported on stderr by
 * the time it is returned.
 */
#ifndef DAEMON_MODESCTL_PEER_CLIENT_H
#define DAEMON_MODESCTL_PEER_CLIENT_H

#include "codec/asterix.h"
#include "daemon/modesctl/peer/client_options.h"
#include "protocol/base/clock.h"

struct client;

/* Connects within the timeout, or returns NULL. From then on, INT and TERM interrupt a wait. */
struct client *client_open(const struct invocation *invocation,
                           const struct client_options *options);

/* NULL does nothing. */
void client_close(struct client *client);

bool client_send(struct client *client, const uint8_t *block, size_t size);

enum client_result {
    CLIENT_BLOCK,
    CLIENT_TIMEOUT,     /* not reported, since the deadline may be the caller's own timer */
    CLIENT_INTERRUPTED, /* not reported; once for each signal, so the caller can take its leave */
    CLIENT_FAILED,      /* the link is closed or broken */
};

/* Waits for the next whole block, which is good until the next call. It may not parse. */
enum client_result client_receive(struct client *client, struct monotonic deadline,
                                  struct asterix_block *block);

#endif
