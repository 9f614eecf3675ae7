#include "daemon/monitor/status.h"

#include "daemon/base/json.h"
#include "daemon/base/log.h"
#include "daemon/base/now.h"
#include "daemon/base/printable.h"
#include "daemon/monitor/alarms.h"
#include "protocol/cluster/cluster.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"
#include "protocol/tracks/table.h"

#include <stdio.h>

struct peer_count {
    int up, configured;
};

static struct peer_count count_peers(const struct core *core)
{
    struct peer_count count = {0};
    const struct peer *peer;

    TAILQ_FOREACH(peer, &core->peers->all, in_all) {
        count.up += peer->is_up;
        count.configured++;
    }
    return count;
}

static void count_request(void *context, const struct open_request *request)
{
    (void)request;
    ++*(json_int_t *)context;
}

static void add_alarm(void *context, const char *component, const char *trouble)
{
    json_array_append_new(
        context, json_pack("{ss so}", "function", component, "trouble", json_text(trouble)));
}

static json_t *node_list(const uint16_t *ids, size_t count)
{
    json_t *list = json_array();

    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_node(ids[i]));
    return list;
}

static json_t *describe_nodes(const struct cluster *cluster)
{
    json_t *nodes = json_array();
    struct cluster_node_status node;

    for (size_t i = 0; cluster_node_status(cluster, i, &node); i++)
        json_array_append_new(
            nodes,
            JSON_MEMBERS({"id", json_node(node.id)}, {"controller", json_boolean(node.controller)},
                         {"heard", json_boolean(node.heard)}, {"member", json_boolean(node.member)},
                         {"lists", node_list(node.list, node.list_count)},
                         {"clock_offset_s",
                          json_if(node.has_clock_offset, json_rounded(node.clock_offset_s, 1))}));
    return nodes;
}

static json_t *describe_cluster(const struct station *station)
{
    const struct station_settings *settings = station_core(station)->settings;
    const struct cluster *cluster = station_protocol(station, PROTOCOL_CLUSTER);
    struct cluster_status status;
    json_t *digest = json_null();

    cluster_status(cluster, &status);
    if (cluster)
        digest = json_digest(cluster_states_digest(settings->cluster));
    else
        status.members[status.member_count++] = settings->id;

    return JSON_MEMBERS(
        {"mode", json_string(cluster_mode_name(status.mode))},
        {"state", json_integer(status.state)},
        {"members", node_list(status.members, status.member_count)},
        {"controller", json_if(status.has_controller, json_node(status.controller))},
        {"agreed", json_boolean(status.agreed)},
        {"in_state_s", json_if(cluster, json_rounded(status.in_state_s, 1))},
        {"cause", json_text(status.cause)},
        {"held_state", json_if(status.held, json_integer(status.held_state))},
        {"states_digest", digest},
        {"handovers_given", json_integer((json_int_t)status.handovers_given)},
        {"handovers_taken", json_integer((json_int_t)status.handovers_taken)},
        {"nodes", describe_nodes(cluster)});
}

static json_t *describe_sensor(const struct core *core)
{
    const struct sensor_status *sensor = &core->sensor;

    return JSON_MEMBERS(
        {"driver", json_text(sensor->driver ? sensor->driver->name : NULL)},
        {"working", json_boolean(sensor->working)},
        {"in_state_s", json_rounded(clock_since(&core->link_clock, sensor->since), 1)},
        {"trouble", json_text(sensor->working ? NULL : sensor->trouble)},
        {"scan_period_s", json_if(sensor->driver, json_rounded(scan_period_s(core), 2))},
        {"interrogates", json_boolean(sensor->can.interrogates)},
        {"simulated", json_boolean(sensor->can.simulated)});
}

static json_t *describe_site(struct position site)
{
    return JSON_MEMBERS({"latitude", json_rounded(site.latitude_deg, 7)},
                        {"longitude", json_rounded(site.longitude_deg, 7)},
                        {"height_m", json_rounded(site.height_m, 1)});
}

bool status_write(const struct daemon_parts *daemon, struct evbuffer *out)
{
    const struct core *core = station_core(daemon->station);
    const struct interrogator_code code = core->state.code;
    const bool is_radar = !core->settings->controller;
    const struct peer_count peers = count_peers(core);
    json_t *alarms = json_array();
    json_int_t requests = 0;

    alarms_visit(daemon, add_alarm, alarms);
    station_visit_requests(daemon->station, count_request, &requests);
    return json_write(
        out,
        JSON_MEMBERS(
            {"station", json_node(core->settings->id)},
            {"role", json_string(is_radar ? "station" : "controller")},
            {"healthy", json_boolean(json_array_size(alarms) == 0)}, {"alarms", alarms},
            {"ii_code", json_if(is_radar && !code.si, json_integer(code.number))},
            {"si_code", json_if(is_radar && code.si, json_integer(code.number))},
            {"tracks", json_integer((json_int_t)core->tracks->count)},
            {"requests", json_integer(requests)},
            {"peers", json_pack("{si si}", "up", peers.up, "configured", peers.configured)},
            {"cluster", describe_cluster(daemon->station)},
            {"sensor", json_if(is_radar, describe_sensor(core))},
            {"site", json_if(is_radar, describe_site(core->settings->site))},
            {"time_of_day_s", json_rounded(core->time_of_day.s, 3)},
            {"uptime_s", json_rounded(monotonic_between(daemon->started, monotonic_now()), 1)},
            {"log_level", json_string(log_level_names[log_level()])},
            {"config", json_text(daemon->config_path)}, {"version", json_string(MODESD_VERSION)}));
}

struct first_alarm {
    char text[256];
};

static void keep_first_alarm(void *context, const char *component, const char *trouble)
{
    struct first_alarm *first = context;

    if (!first->text[0])
        snprintf(first->text, sizeof first->text, "; alarm: %s: %s", component, trouble);
}

const char *status_summary(const struct daemon_parts *daemon, char *text, size_t size)
{
    const struct core *core = station_core(daemon->station);
    const struct peer_count peers = count_peers(core);
    struct first_alarm alarm = {0};
    struct cluster_status cluster;
    char radar[64] = "controller", line[512];

    cluster_status(station_protocol(daemon->station, PROTOCOL_CLUSTER), &cluster);
    alarms_visit(daemon, keep_first_alarm, &alarm);
    if (!core->settings->controller)
        snprintf(radar, sizeof radar, "%s %u, %zu track%s", core->state.code.si ? "SI" : "II",
                 core->state.code.number, core->tracks->count, core->tracks->count == 1 ? "" : "s");
    snprintf(line, sizeof line, NODE_FORMAT ": %s, %s in state %u, %d of %d peers up%s",
             NODE_PARTS(core->settings->id), radar, cluster_mode_name(cluster.mode), cluster.state,
             peers.up, peers.configured, alarm.text);
    return printable(line, text, size);
}
