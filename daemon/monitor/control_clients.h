/* The daemon's side of the control socket: its clients and their commands. */
#ifndef DAEMON_MONITOR_CONTROL_CLIENTS_H
#define DAEMON_MONITOR_CONTROL_CLIENTS_H

#include "daemon/monitor/daemon_parts.h"
#include "daemon/monitor/watch.h"

/* Set `daemon`; the rest starts as zeros. */
struct control_clients {
    const struct daemon_parts *daemon;
    struct watch watch;
    LIST_HEAD(, control_client) clients;
};

/* An acceptor_callback, whose context is the `struct control_clients`. */
void control_accept(void *context, int fd, const struct endpoint *remote);

void control_close_clients(struct control_clients *control);

#endif
