/* A client, and a request of its that is being checked or is open. */
#ifndef PROTOCOL_DIRECTED_REQUEST_H
#define PROTOCOL_DIRECTED_REQUEST_H

#include "codec/categories/cat007.h"
#include "protocol/beam/beam.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"
#include "protocol/directed/quota.h"
#include "protocol/tracks/table.h"

#include <sys/queue.h>

struct client {
    struct peer peer;
    struct directed *directed; /* see state.h */
    struct route route;        /* of its latest record */
    struct quota_share share, priority_share;
    TAILQ_HEAD(, request) requests;
    TAILQ_ENTRY(client) in_all;
};

/* A request's place in the list of one sector that it touches. */
struct sector_entry {
    struct request *request; /* NULL while it is in no list */
    LIST_ENTRY(sector_entry) in_sector;
};

struct request {
    struct client *client;
    struct route route; /* all answers go back the way the request came */
    enum cat007_type type;
    uint16_t number;
    bool priority;
    bool names_address;       /* in I007/220; a track's address is known without it */
    uint16_t track_number;    /* of a track request */
    bool listens_only;        /* the sensor sends nothing for it */
    struct polar_window area; /* its window, or the spot where its track is expected */
    bool leaves_map;          /* a part of its window is, or was, outside the surveillance map */
    bool is_abandoned;        /* its connection has closed */
    struct work work;
    uint8_t registers[ASTERIX_MAX_REPEATS];

    struct monotonic accepted_at; /* link clock */
    struct timer overdue;
    unsigned replies;
    STAILQ_HEAD(, held_report) held; /* target reports that wait for Finished */

    TAILQ_ENTRY(request) in_client;
    LIST_ENTRY(request) by_number, by_address, by_track;
    struct sector_entry sectors[SENSOR_SECTORS];
};

/* Otherwise it follows a track. */
static inline bool request_has_window(const struct request *request)
{
    return request->type == CAT007_POSITION_REQUEST || request->type == CAT007_WINDOW_REQUEST;
}

#endif
