/* What the status page draws, as JSON. Advance the daemon first. Each fails only without memory. */
#ifndef DAEMON_MONITOR_PAGE_DATA_H
#define DAEMON_MONITOR_PAGE_DATA_H

#include "daemon/monitor/daemon_parts.h"

struct evbuffer;

enum {
    PAGE_MAX_REQUESTS = 100,
    PAGE_MAP_POINTS = 2000, /* a map with more is thinned */
};

/* Status, peers, the first requests, tracks, and a digest that changes when the maps do. */
bool page_data_write_live(const struct daemon_parts *daemon, struct evbuffer *out);

/* The outlines of the three maps in force, and of each neighbour's surveillance map. */
bool page_data_write_maps(const struct daemon_parts *daemon, struct evbuffer *out);

#endif
