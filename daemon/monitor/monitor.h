/*
 * All the ways in which an operator sees the daemon: the log's level, the control socket, HTTP and
 * the capture. The monitor reads the daemon's other parts only from the event loop, so they may be
 * set up after it.
 */
#ifndef DAEMON_MONITOR_MONITOR_H
#define DAEMON_MONITOR_MONITOR_H

#include "daemon/monitor/settings.h"

struct daemon;
struct evbuffer;
struct monitor;

/* Listens on `daemon->base`. Returns NULL, with the cause in `error`, if it cannot. */
struct monitor *monitor_open(struct daemon *daemon, const struct monitor_settings *settings,
                             char *error, size_t error_size);

/* Stops answering, so that the loop may run while the other parts close. The capture goes on. */
void monitor_stop(struct monitor *monitor);

/* Flushes the capture and removes the control socket. Close the links first. NULL does nothing. */
void monitor_close(struct monitor *monitor);

/*
 * A reload in two steps. The first opens what is new beside what is running, or fails and leaves
 * nothing. If it succeeds, the second must follow, and cannot fail. Clients of the
 * control socket stay connected, the one that asked for the reload among them.
 */
bool monitor_prepare(struct monitor *monitor, const struct monitor_settings *settings, char *error,
                     size_t error_size);
void monitor_commit(struct monitor *monitor);

/* For each heartbeat: tells of faults held back, and lets HTTP accept again if it had to rest. */
void monitor_tick(struct monitor *monitor);

/* From reading a peer's block until the station has dealt with it and sent its answers. */
void monitor_observe_answer(struct monitor *monitor, enum protocol protocol, double seconds);

/* How late a timer of the event loop has run. */
void monitor_observe_lag(struct monitor *monitor, double seconds);

typedef void alarm_visitor(void *context, const char *function, const char *trouble);

/* Counts the things that are wrong in the whole daemon, and calls `visit`, if given, for each. */
size_t monitor_visit_alarms(const struct monitor *monitor, alarm_visitor *visit, void *context);

/* Appends every metric of the daemon, in Prometheus's text format. */
void monitor_write_metrics(const struct monitor *monitor, struct evbuffer *out);

/* One line on the station and its health, for systemd's STATUS. Returns `text`. */
const char *monitor_summary(struct monitor *monitor, char *text, size_t size);

#endif
