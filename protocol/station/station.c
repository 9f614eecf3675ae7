#include "protocol/station/station.h"

#include "protocol/beam/events.h"
#include "protocol/beam/queues.h"
#include "protocol/cluster/cluster.h"
#include "protocol/core/peer.h"
#include "protocol/core/timekeeping.h"
#include "protocol/datalink/datalink.h"
#include "protocol/directed/directed.h"
#include "protocol/geo/coverage.h"
#include "protocol/outputs/surface.h"
#include "protocol/outputs/surveillance.h"
#include "protocol/station/receive.h"
#include "protocol/station/sensor_checks.h"
#include "protocol/station/sensor_events.h"
#include "protocol/tracks/table.h"

#include <stdlib.h>

struct station {
    struct core core;
    struct peer_table peers;
    struct track_table tracks;
    struct beam beam;
};

static const struct {
    const struct event_handlers *handlers;
    const char *name;
} catalogue[SUBSCRIBER_COUNT] = {
    [OUTPUT_SURVEILLANCE] = {&surveillance_handlers, "surveillance"},
    [OUTPUT_SURFACE] = {&surface_handlers, "surface"},
    [SUBSCRIBER_OF(PROTOCOL_CLUSTER)] = {&cluster_handlers, "cluster"},
    [SUBSCRIBER_OF(PROTOCOL_DATALINK)] = {&datalink_handlers, "datalink"},
    [SUBSCRIBER_OF(PROTOCOL_DIRECTED)] = {&directed_handlers, "directed"},
};

static bool is_wanted(const struct core *core, size_t id)
{
    return catalogue[id].handlers->wanted(core->settings);
}

static bool turn_on(struct core *core, size_t id)
{
    void *self = catalogue[id].handlers->create(core);

    if (!self) {
        core_log(core, SEVERITY_ERROR, catalogue[id].name, "no memory to start this function");
        return false;
    }
    core->subscribers[id].handlers = catalogue[id].handlers;
    core->subscribers[id].self = self;
    return true;
}

static void turn_off(struct core *core, size_t id)
{
    const struct event_handlers *handlers = core->subscribers[id].handlers;
    void *self = core->subscribers[id].self;

    core->subscribers[id].handlers = NULL;
    core->subscribers[id].self = NULL;
    if (handlers)
        handlers->destroy(self);
}

struct station *station_create(const struct station_settings *settings,
                               const struct station_host *host, struct instant now)
{
    struct station *station = calloc(1, sizeof *station);
    if (!station)
        return NULL;

    struct core *core = &station->core;
    core->settings = settings;
    core->host = host;
    core->peers = &station->peers;
    core->tracks = &station->tracks;
    core->beam = &station->beam;
    core->site = site_at(settings->site);
    core->link_clock.now = core->air_clock.now = now.monotonic;
    core->time_of_day = now.utc;
    core->state = core_own_state(core);
    core_set_air_speed(core, 1);
    sensor_status_init(core);
    peer_table_init(core->peers);
    track_table_init(core->tracks, &beam_track_observer);
    beam_init(core->beam, core);

    for (size_t id = 0; id < SUBSCRIBER_COUNT; id++)
        if (is_wanted(core, id) && !turn_on(core, id)) {
            station_destroy(station);
            return NULL;
        }
    return station;
}

static void turn_off_unwanted(struct core *core, const struct station_settings *next)
{
    for (size_t id = 0; id < SUBSCRIBER_COUNT; id++) {
        const struct event_handlers *handlers = core->subscribers[id].handlers;

        if (!handlers || handlers->wanted(next))
            continue;
        if (handlers->stop)
            handlers->stop(core->subscribers[id].self);
        turn_off(core, id);
    }
}

void station_reconfigure(struct station *station, struct instant now,
                         const struct station_settings *settings)
{
    struct core *core = &station->core;
    const struct station_settings *previous = core->settings;

    core_advance(core, now);
    turn_off_unwanted(core, settings);
    core->settings = settings;
    NOTIFY(core, reconfigure, self, previous);
    if (!core->subscribers[SUBSCRIBER_OF(PROTOCOL_CLUSTER)].handlers) {
        struct operating_state own = core_own_state(core);
        core_set_state(core, &own);
    }
    for (size_t id = 0; id < SUBSCRIBER_COUNT; id++)
        if (!core->subscribers[id].handlers && is_wanted(core, id))
            turn_on(core, id);
}

void station_stop(struct station *station, struct instant now)
{
    core_advance(&station->core, now);
    NOTIFY(&station->core, stop, self);
}

void station_destroy(struct station *station)
{
    if (!station)
        return;

    struct core *core = &station->core;
    for (size_t id = SUBSCRIBER_COUNT; id-- > 0;)
        turn_off(core, id);
    beam_finish(core->beam); /* first, since its jobs point to tracks */
    track_table_finish(core->tracks);
    free(station);
}

struct monotonic station_deadline(const struct station *station)
{
    return core_deadline(&station->core);
}

void station_advance(struct station *station, struct instant now)
{
    core_advance(&station->core, now);
}

/* ---- Links ---- */

void station_receive(struct station *station, struct instant now, enum protocol protocol,
                     const struct route *route, const uint8_t *octets, size_t size)
{
    core_advance(&station->core, now);
    receive_blocks(&station->core, protocol, route, octets, size);
}

void station_link_up(struct station *station, struct instant now, enum protocol protocol,
                     uint16_t peer, const struct route *route)
{
    struct core *core = &station->core;
    const struct subscriber *subscriber = &core->subscribers[SUBSCRIBER_OF(protocol)];

    core_advance(core, now);
    struct peer *known = peer_find(core, protocol, peer);
    if (known && subscriber->handlers->link_up)
        subscriber->handlers->link_up(subscriber->self, known, route);
}

void station_link_moving(struct station *station, struct instant now, enum protocol protocol,
                         uint16_t peer)
{
    struct core *core = &station->core;
    const struct subscriber *subscriber = &core->subscribers[SUBSCRIBER_OF(protocol)];

    core_advance(core, now);
    struct peer *known = peer_find(core, protocol, peer);
    if (known && subscriber->handlers->link_moving)
        subscriber->handlers->link_moving(subscriber->self, known);
}

void station_link_down(struct station *station, struct instant now, enum protocol protocol,
                       uint16_t peer, const struct route *route, const char *cause)
{
    struct core *core = &station->core;
    const struct subscriber *subscriber = &core->subscribers[SUBSCRIBER_OF(protocol)];

    core_advance(core, now);
    struct peer *known = peer_find(core, protocol, peer);
    if (known && subscriber->handlers->link_down)
        subscriber->handlers->link_down(subscriber->self, known, route, cause);
}

void station_block_unsent(struct station *station, struct instant now, const uint8_t *block,
                          size_t size)
{
    core_advance(&station->core, now);
    receive_unsent_block(&station->core, block, size);
}

void station_link_fault(struct station *station, struct instant now, enum protocol protocol,
                        uint16_t peer, const char *cause)
{
    core_advance(&station->core, now);
    struct peer *known = peer_find(&station->core, protocol, peer);
    if (known)
        peer_fault(&station->core, known, "%s", cause);
}

/* ---- The sensor ---- */

const char *station_attach_sensor(struct station *station, struct instant now,
                                  const struct sensor_driver *driver, void *handle,
                                  const struct sensor_capabilities *capabilities)
{
    struct core *core = &station->core;
    const char *fault = station_check_sensor(driver, capabilities);

    if (fault)
        return fault;
    core_advance(core, now);
    core->on_sensor_time = false;
    core_set_air_speed(core, 1);
    core_set_time_of_day(core, now.utc);
    sensor_opened(core, driver, handle, capabilities);
    return NULL;
}

void station_detach_sensor(struct station *station, struct instant now, const char *cause)
{
    struct core *core = &station->core;

    /* First, so that no timer that is due calls the driver. */
    core->sensor.driver = NULL;
    core->sensor.handle = NULL;
    core_advance(core, now);
    sensor_closed(core, cause);
}

void station_sensor_event(struct station *station, struct instant now,
                          const struct sensor_event *event)
{
    if (event->kind == SENSOR_EVENT_FAILED) {
        station_detach_sensor(station, now, event->failure ? event->failure : "it has failed");
        return;
    }
    core_advance(&station->core, now);
    sensor_take_event(&station->core, event);
}

bool station_map_covers(const struct sensor_map *map, double latitude_deg, double longitude_deg,
                        double height_m)
{
    return coverage_contains((const struct coverage *)map,
                             (struct position){latitude_deg, longitude_deg, height_m});
}

/* ---- Monitoring ---- */

const struct core *station_core(const struct station *station)
{
    return &station->core;
}

void *station_protocol(const struct station *station, enum protocol protocol)
{
    return station->core.subscribers[SUBSCRIBER_OF(protocol)].self;
}

void station_visit_requests(const struct station *station, request_visitor *visit, void *context)
{
    NOTIFY(&station->core, visit_requests, self, visit, context);
}

void station_report_metrics(const struct station *station, struct metric_sink *sink)
{
    const struct core *core = &station->core;

    peer_table_report_metrics(core, sink);
    sensor_report_metrics(core, sink);
    track_table_report_metrics(core, sink);
    beam_report_metrics(core, sink);
    NOTIFY(core, report_metrics, self, sink);
}

void station_visit_alarms(const struct station *station,
                          void (*visit)(void *context, const char *component, const char *trouble),
                          void *context)
{
    const struct core *core = &station->core;

    if (!core->sensor.working && !core->settings->controller)
        visit(context, "sensor", core->sensor.trouble);
    for (size_t id = 0; id < SUBSCRIBER_COUNT; id++) {
        const struct event_handlers *handlers = core->subscribers[id].handlers;
        const char *trouble = NULL;

        if (!handlers && is_wanted(core, id))
            trouble = "there was no memory to start it";
        else if (handlers && handlers->alarm)
            trouble = handlers->alarm(core->subscribers[id].self);
        if (trouble)
            visit(context, catalogue[id].name, trouble);
    }
}
