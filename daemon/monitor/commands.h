/* The requests of the control socket that have a single answer; see control_socket.h. */
#ifndef DAEMON_MONITOR_COMMANDS_H
#define DAEMON_MONITOR_COMMANDS_H

#include "codec/base.h"

struct daemon;
struct evbuffer;

/* Carries out `request`, which it may change, and appends the answer's line. */
void commands_answer(struct daemon *daemon, char *request, struct evbuffer *out);

/* Appends the line of an error. */
PRINTF_LIKE(2) void commands_refuse(struct evbuffer *out, const char *format, ...);

#endif
