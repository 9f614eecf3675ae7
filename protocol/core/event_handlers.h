/*
 * How the station calls a protocol or an output. Each gives one table of handlers, and knows
 * nothing of the others. `self` is what its `create` returned.
 *
 * Every handler but `wanted`, `create` and `destroy` may be NULL.
 */
#ifndef PROTOCOL_CORE_EVENT_HANDLERS_H
#define PROTOCOL_CORE_EVENT_HANDLERS_H

#include "protocol/base/host.h"
#include "protocol/base/metrics.h"
#include "protocol/core/settings.h"

struct core;
struct operating_state;
struct peer;
struct target_report;
struct track;

/* One record, addressed to this station. Its items have not been checked against its type. */
struct delivery {
    struct peer *peer; /* NULL if the sender is not a configured peer */
    const struct route *route;
    union {
        const struct cat007_message *cat007;
        const struct cat017_message *cat017;
        const struct cat018_message *cat018;
    };
};

/* A request or flow that has not ended, for operators to see. */
struct open_request {
    const struct peer *peer;
    const char *kind; /* "gicb", "uplink", "window", "acquisition", ... */
    bool has_number, has_address;
    uint32_t number, address;
    const char *state;
    const char *detail; /* in words; may be empty */
    double age_s;
};

typedef void request_visitor(void *context, const struct open_request *request);

struct event_handlers {
    bool (*wanted)(const struct station_settings *settings);
    /* Reads `core->settings`. After a reload there may be tracks already. NULL without memory. */
    void *(*create)(struct core *core);
    /*
     * `core->settings` has changed. Unchanged peers keep their state and requests. The previous
     * settings are freed when this returns, so keep no pointer into them.
     */
    void (*reconfigure)(void *self, const struct station_settings *previous);
    /* Tells the peers that the station is leaving, when the daemon stops or a reload turns the
     * protocol off. */
    void (*stop)(void *self);
    /* Sends nothing. Cancels its work and timers, and clears its attachments on the tracks. */
    void (*destroy)(void *self);

    /* A record from a registered peer that has passed the host check. */
    void (*receive)(void *self, const struct delivery *delivery);
    /* A record from anyone else, over a connection. It has been counted as dropped. */
    void (*refuse)(void *self, const struct delivery *delivery);
    /* The host has dialled this peer. For a UDP address that is at once, and only once. */
    void (*link_up)(void *self, struct peer *peer, const struct route *route);
    /* A reload is about to change the way to this peer. What is sent now still goes the old way. */
    void (*link_moving)(void *self, struct peer *peer);
    /* A connection that this peer has used is closing. What is sent on it now may still arrive. */
    void (*link_down)(void *self, struct peer *peer, const struct route *route, const char *cause);
    /* A record for `delivery->peer` that its connection ended without writing. There is no route.
     */
    void (*unsent)(void *self, const struct delivery *delivery);

    /*
     * A detection, or with `track->misses` above 0 a miss. `report` is as CAT048 carries it. The
     * outcomes of the work done in this pass follow.
     */
    void (*track_updated)(void *self, struct track *track, const struct target_report *report);
    /* Takes the place of the last miss. The track is freed afterwards. */
    void (*track_ended)(void *self, struct track *track);
    /* A detection that belongs to no track. */
    void (*plot)(void *self, const struct target_report *report);
    /* The beam has entered `core->sensor.sector`. */
    void (*sector_entered)(void *self);
    /* `core->state` has another code, other maps or another CLU. */
    void (*state_changed)(void *self, const struct operating_state *previous);
    /* `core->sensor.working` has changed. If it is now false, all work has been ended before. */
    void (*sensor_changed)(void *self);
    /* The time of day has stepped by `step_s`, while the air clock ran on. */
    void (*time_stepped)(void *self, double step_s);

    void (*visit_requests)(const void *self, request_visitor *visit, void *context);
    void (*report_metrics)(const void *self, struct metric_sink *sink);
    /* What an operator must put right, in words; or NULL. */
    const char *(*alarm)(const void *self);
};

#endif
