/* The process's log: journal fields under systemd, plain lines on stderr otherwise. */
#ifndef DAEMON_MONITOR_LOG_H
#define DAEMON_MONITOR_LOG_H

#include "codec/base.h"
#include "protocol/host.h"

/* Writes one line. Faults are rate-limited. Any thread may call these two. */
void log_event(const struct log_event *event);
PRINTF_LIKE(3) void log_line(enum severity severity, const char *function, const char *format, ...);

#endif
