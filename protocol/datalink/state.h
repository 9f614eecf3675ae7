/*
 * What the data link's files share: its users, its aircraft and the channels between them.
 *
 * A user in an association makes requests about the aircraft in the data link map. Whatever one
 * user has to do with one aircraft hangs on a channel, so that an exit and the end of an
 * association each find their requests without a search.
 *
 *     user ---- channel ---- aircraft ---- track, except in a gap
 *                  |            |
 *                  |            +-- an extraction for each register, shared by its GICB requests
 *                  |            +-- reads of downlink packets
 *                  +-- GICB requests, uplink packets, held downlink packets
 */
#ifndef PROTOCOL_DATALINK_STATE_H
#define PROTOCOL_DATALINK_STATE_H

#include "codec/categories/cat018.h"
#include "protocol/beam/beam.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"
#include "protocol/datalink/capability.h"
#include "protocol/datalink/settings.h"
#include "protocol/tracks/table.h"

/* The standard's three services. In each, a user numbers its requests by itself. */
enum request_kind {
    REQUEST_GICB,
    REQUEST_UPLINK,
    REQUEST_BROADCAST,
    REQUEST_KINDS
};

/* The settings that can refuse something, and a lack of memory. */
enum limit {
    LIMIT_GICBS,
    LIMIT_GICBS_PER_AIRCRAFT,
    LIMIT_UPLINKS,
    LIMIT_UPLINKS_PER_AIRCRAFT,
    LIMIT_BROADCASTS,
    LIMIT_HELD_DOWNLINKS,
    LIMIT_MEMORY,
    LIMIT_COUNT
};

/* The order of data link work in the beam. Below these come GICBs and SVCs, at 2 * PR + PC. */
enum beam_priority {
    PRIORITY_STRICT_PERIOD = 64,
    PRIORITY_DOWNLINK,
    PRIORITY_ROUTE,
    PRIORITY_MSP,
    PRIORITY_BROADCAST,
};

enum {
    CAUSES_SENT = CAT018_CAUSE_IN_PROGRESS + 1
};

TAILQ_HEAD(request_queue, request);

struct request_list {
    struct request_queue all; /* oldest first */
    unsigned count;
};

TAILQ_HEAD(downlink_queue, held_downlink);

/* Where a packet that is kept for a user's next association has come from, the older first. */
enum kept_origin {
    KEPT_FROM_LINK,
    KEPT_NEVER_SENT,
    KEPT_ORIGINS
};

enum association_state {
    ASSOCIATION_NONE,
    ASSOCIATION_REQUESTED, /* by the station, which has dialled the user */
    ASSOCIATION_OPEN,
};

struct user {
    struct peer peer;
    struct datalink *datalink;
    enum datalink_role role;
    TAILQ_ENTRY(user) in_all;

    enum association_state state;
    struct route route; /* of the association, or of the last one */
    bool is_dialled;    /* the station has a link of its own to the user */
    struct route dialled_route;
    struct monotonic last_sent, last_received; /* link clock */
    struct timer keep_alive, t3;
    struct monotonic associated_until; /* link clock: the end of its last association */
    bool has_released;                 /* that association, with Release_req */

    struct aircraft *unannounced; /* the first that it has not been told of; NULL if none */
    struct timer next_announcement;
    LIST_HEAD(, channel) channels;
    struct request_list requests[REQUEST_KINDS];
    void *by_number; /* the same requests, as a tsearch() tree */
    struct downlink_queue kept[KEPT_ORIGINS];
    struct timer next_burst; /* runs while those are going out */
    unsigned held_downlinks; /* there, and on its channels */
};

/* What an Aircraft_report can tell from a track. */
struct track_items {
    bool on_ground;
    struct polar_position position;
    struct cartesian_position cartesian;
    struct polar_velocity velocity;
    char callsign[CALLSIGN_SIZE];
    struct reply_code mode_3a;
    struct reported_level level;
};

/* An address while it is in the data link map. */
struct aircraft {
    struct datalink *datalink;
    uint32_t address;
    struct track *track; /* NULL in a gap */
    uint64_t serial;     /* rises along `in_all` */
    TAILQ_ENTRY(aircraft) in_all;
    LIST_ENTRY(aircraft) in_bucket;

    struct motion seen;     /* where it was last measured */
    unsigned plots_outside; /* in a row */
    struct {
        struct monotonic since; /* air clock */
        struct timer timer;
        bool had_twin;            /* another track had its address when its own ended */
        struct track_items items; /* of the track that has ended */
    } gap;

    struct capability capability;
    uint8_t pass_count, detection_bits;    /* of the latest passes, for the CQF */
    bool uplink_stopped, downlink_stopped; /* UCS, DCS */
    uint8_t downlinks_waiting, read_count;

    LIST_HEAD(, channel) channels;
    LIST_HEAD(, extraction) extractions;
    LIST_HEAD(, downlink_read) reads;
};

/* What one user has to do with one aircraft. */
struct channel {
    struct user *user;
    struct aircraft *aircraft;
    LIST_ENTRY(channel) in_user, in_aircraft;

    struct cat018_report_request selected; /* by the last Aircraft_command */
    uint8_t cqf_method;
    bool stops_uplink, stops_downlink; /* with UC and DC */
    bool xoff_sent, xoff_received;
    struct request_list requests[REQUEST_UPLINK + 1];
    struct downlink_queue held;
};

struct datalink {
    struct core *core;
    uint8_t previous_ii;
    TAILQ_HEAD(, user) users;
    TAILQ_HEAD(, aircraft) aircraft; /* in the order of entry */
    LIST_HEAD(, aircraft) by_address[TRACK_BUCKETS];
    size_t aircraft_count;
    uint64_t last_serial;
    LIST_HEAD(, downlink_read) late_reads; /* with the sensor, for aircraft that have left */
    struct broadcast_schedule *broadcasts;

    /* association_abort(), for the services: it ends their requests, so they lie below it. */
    void (*abort_association)(struct user *user, const char *cause);

    struct {
        uint64_t results[REQUEST_KINDS][CAUSES_SENT];
        uint64_t refusals[LIMIT_COUNT];
        uint64_t extractions, failed_extractions;
        uint64_t downlink_packets, downlinks_unclaimed, downlinks_expired, downlink_broadcasts;
    } counters;
};

/* Valid only until the next reload. */
static inline const struct datalink_settings *datalink_settings(const struct datalink *datalink)
{
    return datalink->core->settings->datalink;
}

static inline bool user_associated(const struct user *user)
{
    return user->state == ASSOCIATION_OPEN;
}

#endif
