/* The daemon's side of the control socket: its clients and their commands. */
#ifndef DAEMON_MONITOR_CONTROL_H
#define DAEMON_MONITOR_CONTROL_H

#include "daemon/monitor/watch.h"

struct daemon;

/* Set `daemon`; the rest starts as zeros. */
struct control {
    struct daemon *daemon;
    struct watch watch;
    LIST_HEAD(, control_client) clients;
};

/* An acceptor_callback, whose context is the `struct control`. */
void control_accept(void *context, int fd, const struct endpoint *remote);

void control_close_clients(struct control *control);

#endif
