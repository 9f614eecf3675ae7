/* What the status page draws, as JSON. Advance the daemon first. Each fails only without memory. */
#ifndef DAEMON_MONITOR_SCENE_H
#define DAEMON_MONITOR_SCENE_H

#include "daemon/daemon.h"

struct evbuffer;

enum {
    SCENE_MAX_REQUESTS = 100,
    SCENE_MAP_POINTS = 2000, /* a map with more is thinned */
};

/* Status, peers, the first requests, tracks, and a digest that changes when the maps do. */
bool scene_write_live(struct daemon *daemon, struct evbuffer *out);

/* The outlines of the three maps in force, and of each neighbour's surveillance map. */
bool scene_write_maps(struct daemon *daemon, struct evbuffer *out);

#endif
