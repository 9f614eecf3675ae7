/*
 * Opens sockets with the options that they need. All are non-blocking and close on exec.
 *
 * Each function returns a descriptor, or -1 with a whole message in `error`, such as "cannot listen
 * on udp://127.0.0.1:8617: Address already in use". An `interface` is a name or a local address; it
 * is used for multicast, and NULL leaves the choice to the routing table.
 */
#ifndef DAEMON_LINKS_SOCKET_H
#define DAEMON_LINKS_SOCKET_H

#include "daemon/base/address.h"

enum {
    SOCKET_ERROR_SIZE = 256
};

/* Bound, and listening if it is a stream. A multicast host is joined. [::] takes IPv4 too. */
int socket_listen(const struct link_address *address, const char *interface, char *error,
                  size_t error_size);

/*
 * Connected to `address` from the host `from`, or from any if that is NULL. A stream's connection
 * is only begun: the socket becomes writable when it has been made or has failed.
 */
int socket_dial(const struct link_address *address, const struct ip_host *from,
                const char *interface, char *error, size_t error_size);

/* Once a dialled stream is writable: 0 if it is connected, else why not, as an errno. */
int socket_dial_result(int fd);

/* An unconnected datagram socket on a free port, for sending to `address`. */
int socket_sender(const struct link_address *address, const char *interface, char *error,
                  size_t error_size);

/* For an accepted stream: no delay, a bounded kernel queue, and an end if the peer vanishes. */
void socket_tune_stream(int fd);

void socket_set_multicast_hops(int fd, unsigned hops);

struct endpoint socket_local_endpoint(int fd);

#endif
