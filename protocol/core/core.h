/*
 * What all parts of one station share: settings, time, the log, and the status of the sensor.
 * Protocols and outputs read these fields, and change them only through functions.
 *
 * There are two monotonic clocks. The link clock is real time, for timers that a peer relies on
 * (NIM, keep-alive, T3). The air clock is the sensor's time, for all that is counted in scans or
 * that concerns aircraft. They run together, except in a replay at another speed.
 */
#ifndef PROTOCOL_CORE_CORE_H
#define PROTOCOL_CORE_CORE_H

#include "codec/base.h"
#include "protocol/base/clock.h"
#include "protocol/base/host.h"
#include "protocol/core/event_handlers.h"
#include "protocol/core/settings.h"
#include "protocol/geo/geodesy.h"
#include "protocol/sensor.h"

/* The code and maps in force. Without a cluster they are the station's own. */
struct operating_state {
    struct interrogator_code code;
    struct coverage_maps maps;
    bool in_cluster; /* CAT034's CLU */
};

struct sensor_status {
    const struct sensor_driver *driver; /* NULL while closed, and on a controller */
    void *handle;
    struct sensor_capabilities can; /* with the scan period as last measured */
    bool working;                   /* open, and not silent */
    char trouble[160];              /* why it is not working */
    struct monotonic since;         /* link clock: when `working` last changed */
    bool has_sector;
    unsigned sector;
    struct time_of_day sector_time;
    struct monotonic sector_at; /* air clock */
    /* Of the report that is being handled; NULL at other times, or if the sensor gave none. */
    const struct sensor_surface_details *surface;
    /* Private to station/sensor_events.c. */
    bool has_next_surface;
    struct sensor_surface_details next_surface;
    struct monotonic last_event;
    struct timer silence;
    uint64_t failures, bad_events;
};

/* A protocol or an output. Both members are NULL while it is off. */
struct subscriber {
    const struct event_handlers *handlers;
    void *self;
};

enum {
    SUBSCRIBER_COUNT = OUTPUT_COUNT + PROTOCOL_COUNT
};

/* The outputs come first among the subscribers, so they hear of each event before the protocols. */
#define SUBSCRIBER_OF(protocol) (OUTPUT_COUNT + (protocol))

struct core {
    const struct station_settings *settings;
    const struct station_host *host;
    struct site site;
    struct clock link_clock, air_clock;
    struct time_of_day time_of_day; /* now, as the wire carries it */
    struct operating_state state;
    struct sensor_status sensor;
    /* The state of the layers above, which the core only carries for them. */
    struct peer_table *peers;
    struct track_table *tracks;
    struct beam *beam;
    /* Private to core/ and station/. */
    struct subscriber subscribers[SUBSCRIBER_COUNT];
    bool on_sensor_time;
    double air_speed;
    struct monotonic air_horizon; /* where the air clock waits for a replay that is late */
    struct {
        struct monotonic air, link;
    } air_since;                       /* both clocks, when that speed was set */
    uint64_t published[UINT8_MAX + 1]; /* by category */
};

/* Calls `handler` of each subscriber that is on and has it: NOTIFY(core, plot, self, report). */
#define NOTIFY(core, handler, ...)                                                \
    for (size_t id = 0; id < SUBSCRIBER_COUNT; id++) {                            \
        const struct event_handlers *handlers = (core)->subscribers[id].handlers; \
        void *self = (core)->subscribers[id].self;                                \
        if (handlers && handlers->handler)                                        \
            handlers->handler(__VA_ARGS__);                                       \
    }

static inline double scan_period_s(const struct core *core)
{
    return core->sensor.can.scan_period_s;
}

/* A time of day within 12 hours of now, on the air clock; and back. */
struct monotonic core_air_time(const struct core *core, struct time_of_day time);
struct time_of_day core_time_of_day(const struct core *core, struct monotonic air_time);

/* State 0: the code and maps of the station's own settings. */
struct operating_state core_own_state(const struct core *core);

/*
 * Puts a state in force, and tells the sensor and the subscribers if it differs. While the cluster
 * protocol is on, it must call this on each reload too, since the maps are new.
 */
void core_set_state(struct core *core, const struct operating_state *state);

/* Gives the state in force to the sensor, if that is open. */
void core_tell_sensor_state(struct core *core);

/* Sends a block of one record to the outputs. */
void core_publish(struct core *core, enum output output, const uint8_t *block, size_t size);

enum {
    LOG_TEXT_SIZE = 320 /* a longer line is cut */
};

PRINTF_LIKE(4)
void core_log(struct core *core, enum severity severity, const char *component, const char *format,
              ...);

#endif
