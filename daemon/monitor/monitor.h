/*
 * All the ways in which an operator sees the daemon: the log's level, the control socket, HTTP and
 * the capture. The monitor reads the daemon's other parts only from the event loop, so they may be
 * set up after it.
 */
#ifndef DAEMON_MONITOR_MONITOR_H
#define DAEMON_MONITOR_MONITOR_H

#include "daemon/monitor/daemon_parts.h"
#include "daemon/monitor/settings.h"

struct monitor;

/* Keeps `daemon`, and listens on its loop. Returns NULL, with the cause in `error`, if it cannot.
 */
struct monitor *monitor_open(struct daemon_parts *daemon, const struct monitor_settings *settings,
                             char *error, size_t error_size);

/* Stops answering, so that the loop may run while the other parts close. The capture goes on. */
void monitor_stop(struct monitor *monitor);

/* Flushes the capture and removes the control socket. Close the links first. NULL does nothing. */
void monitor_close(struct monitor *monitor);

/*
 * A reload in two steps. The first opens what is new beside what is running, or fails and leaves
 * nothing. If it succeeds, the second must follow, and cannot fail. Clients of the control socket
 * stay connected, the one that asked for the reload among them.
 */
bool monitor_prepare(struct monitor *monitor, const struct monitor_settings *settings, char *error,
                     size_t error_size);
void monitor_commit(struct monitor *monitor);

/* For each heartbeat: logs how many faults were held back, and resumes a paused HTTP server. */
void monitor_tick(struct monitor *monitor);

/* From reading a peer's block until the station has dealt with it and sent its answers. */
void monitor_observe_answer(struct monitor *monitor, enum protocol protocol, double seconds);

/* How late a timer of the event loop has run. */
void monitor_observe_lag(struct monitor *monitor, double seconds);

#endif
