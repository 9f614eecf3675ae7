/*
 * The live traffic, for `modesctl watch`. Each datagram, or block of a stream, is one line:
 *
 *     {"time_of_day_s":3600.125,"direction":"in","function":"datalink",
 *      "remote":"tcp://127.0.0.1:40000","hex":"12000a..."}
 *
 * The daemon neither decodes nor waits for a watcher. One who falls behind misses lines, and then
 * reads {"skipped":N}.
 */
#ifndef DAEMON_MONITOR_WATCH_H
#define DAEMON_MONITOR_WATCH_H

#include "daemon/links/tap.h"
#include "protocol/base/metrics.h"

#include <sys/queue.h>

struct evbuffer;

enum {
    WATCHERS_MAX = 8,
    WATCH_QUEUE_SIZE = 1024 * 1024,
};

struct watcher {
    struct evbuffer *out; /* NULL unless it is watching */
    uint64_t skipped;
    LIST_ENTRY(watcher) in_all;
};

/* Starts as zeros. */
struct watch {
    struct tap tap; /* in place only while someone watches */
    LIST_HEAD(, watcher) watchers;
    unsigned count;
    uint64_t skipped, refused;
};

/* False at the limit. */
bool watch_join(struct watch *watch, struct watcher *watcher, struct evbuffer *out);

/* Does nothing to one that is not watching. */
void watch_leave(struct watch *watch, struct watcher *watcher);

/* Call it when the queue has drained, since there may be no more traffic to prompt it. */
void watch_write_skipped(struct watcher *watcher);

void watch_report_metrics(const struct watch *watch, struct metric_sink *sink);

#endif
