/* The requests of the control socket that have a single answer; see control_socket.h. */
#ifndef DAEMON_MONITOR_CONTROL_COMMANDS_H
#define DAEMON_MONITOR_CONTROL_COMMANDS_H

#include "codec/base.h"
#include "daemon/monitor/daemon_parts.h"

struct evbuffer;

/* Carries out `request`, which it may change, and appends the answer's line. */
void control_answer(const struct daemon_parts *daemon, char *request, struct evbuffer *out);

/* Appends the line of an error. */
PRINTF_LIKE(2) void control_refuse(struct evbuffer *out, const char *format, ...);

#endif
