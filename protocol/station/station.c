/* A station's life: its services, its links and what it shows to those who watch. */
#include "protocol/station/station.h"

#include "protocol/core/core_private.h"

#include <stdlib.h>

static const struct {
    const struct service *service;
    const char *name;
} catalogue[SERVICE_COUNT] = {
    [SERVICE_SURVEILLANCE] = {&surveillance_service, "surveillance"},
    [SERVICE_SURFACE] = {&surface_service, "surface"},
    [SERVICE_CLUSTER] = {&cluster_service, "cluster"},
    [SERVICE_DATALINK] = {&datalink_service, "datalink"},
    [SERVICE_DIRECTED] = {&directed_service, "directed"},
};

static bool is_wanted(const struct core *core, size_t id)
{
    return catalogue[id].service->wanted(core->settings);
}

static bool turn_on(struct core *core, size_t id)
{
    void *self = catalogue[id].service->create(core);

    if (!self) {
        core_log(core, SEVERITY_ERROR, catalogue[id].name, "no memory to start this function");
        return false;
    }
    core->services[id].service = catalogue[id].service;
    core->services[id].self = self;
    return true;
}

static void turn_off(struct core *core, size_t id)
{
    const struct service *service = core->services[id].service;
    void *self = core->services[id].self;

    core->services[id].service = NULL;
    core->services[id].self = NULL;
    if (service)
        service->destroy(self);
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
    core->site = site_at(settings->site);
    core->link_clock.now = core->air_clock.now = now.monotonic;
    core->time_of_day = now.utc;
    core->state = core_own_state(core);
    core_set_air_speed(core, 1);
    sensor_status_init(core);
    peer_table_init(&core->peers);
    track_table_init(&core->tracks);
    beam_init(&core->beam);

    for (size_t id = 0; id < SERVICE_COUNT; id++)
        if (is_wanted(core, id) && !turn_on(core, id)) {
            station_destroy(station);
            return NULL;
        }
    return station;
}

static void turn_off_unwanted(struct core *core, const struct station_settings *next)
{
    for (size_t id = 0; id < SERVICE_COUNT; id++) {
        const struct service *service = core->services[id].service;

        if (!service || service->wanted(next))
            continue;
        if (service->stop)
            service->stop(core->services[id].self);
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
    if (!core->services[SERVICE_CLUSTER].service) {
        struct operating_state own = core_own_state(core);
        core_set_state(core, &own);
    }
    for (size_t id = 0; id < SERVICE_COUNT; id++)
        if (!core->services[id].service && is_wanted(core, id))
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
    for (size_t id = SERVICE_COUNT; id-- > 0;)
        turn_off(core, id);
    for (struct track *track = TAILQ_FIRST(&core->tracks.all), *next; track; track = next) {
        next = TAILQ_NEXT(track, in_all);
        track_free(track);
    }
    beam_finish(&core->beam);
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

void station_link_up(struct station *station, struct instant now, enum protocol protocol,
                     uint16_t peer, const struct route *route)
{
    struct core *core = &station->core;
    const struct running_service *running = &core->services[service_of(protocol)];

    core_advance(core, now);
    struct peer *known = peer_find(core, protocol, peer);
    if (known && running->service->link_up)
        running->service->link_up(running->self, known, route);
}

void station_link_down(struct station *station, struct instant now, enum protocol protocol,
                       uint16_t peer, const struct route *route, const char *cause)
{
    struct core *core = &station->core;
    const struct running_service *running = &core->services[service_of(protocol)];

    core_advance(core, now);
    struct peer *known = peer_find(core, protocol, peer);
    if (known && running->service->link_down)
        running->service->link_down(running->self, known, route, cause);
}

void station_link_fault(struct station *station, struct instant now, enum protocol protocol,
                        uint16_t peer, const char *cause)
{
    core_advance(&station->core, now);
    struct peer *known = peer_find(&station->core, protocol, peer);
    if (known)
        peer_fault(&station->core, known, "%s", cause);
}

/* ---- For those who watch ---- */

const struct core *station_core(const struct station *station)
{
    return &station->core;
}

void *station_service(const struct station *station, enum service_id id)
{
    return station->core.services[id].self;
}

void station_visit_requests(const struct station *station, request_visitor *visit, void *context)
{
    NOTIFY(&station->core, visit_requests, self, visit, context);
}

void station_report_metrics(const struct station *station, struct metric_sink *sink)
{
    const struct core *core = &station->core;

    peer_table_report(core, sink);
    sensor_report_metrics(core, sink);
    track_table_report(core, sink);
    beam_report_metrics(core, sink);
    NOTIFY(core, report_metrics, self, sink);
}

void station_visit_alarms(const struct station *station,
                          void (*visit)(void *context, const char *function, const char *trouble),
                          void *context)
{
    const struct core *core = &station->core;

    if (!core->sensor.working && !core->settings->controller)
        visit(context, "sensor", core->sensor.trouble);
    for (size_t id = 0; id < SERVICE_COUNT; id++) {
        const struct service *service = core->services[id].service;
        const char *trouble = NULL;

        if (!service && is_wanted(core, id))
            trouble = "there was no memory to start it";
        else if (service && service->alarm)
            trouble = service->alarm(core->services[id].self);
        if (trouble)
            visit(context, catalogue[id].name, trouble);
    }
}
