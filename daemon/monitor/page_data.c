#include "daemon/monitor/page_data.h"

#include "daemon/base/json.h"
#include "daemon/monitor/status.h"
#include "daemon/monitor/status_peers.h"
#include "daemon/monitor/status_requests.h"
#include "daemon/monitor/status_tracks.h"
#include "protocol/base/digest.h"
#include "protocol/cluster/cluster.h"
#include "protocol/core/core.h"
#include "protocol/geo/coverage.h"

#include <event2/buffer.h>

enum {
    RING_MIN_POINTS = 4
};

static const struct cluster *cluster_of(const struct daemon_parts *daemon)
{
    return station_protocol(daemon->station, PROTOCOL_CLUSTER);
}

static json_t *maps_digest(const struct daemon_parts *daemon)
{
    const struct core *core = station_core(daemon->station);
    const struct coverage_maps *maps = &core->state.maps;
    struct cluster_node_status node;
    uint64_t digest = digest_add(DIGEST_START, core->settings->id);

    digest = digest_add(digest, coverage_digest(maps->surveillance));
    digest = digest_add(digest, coverage_digest(maps->lockout));
    digest = digest_add(digest, coverage_digest(maps->datalink));
    for (size_t i = 0; cluster_node_status(cluster_of(daemon), i, &node); i++)
        digest = digest_add(digest_add(digest, node.id), coverage_digest(node.surveillance));
    return json_digest(digest);
}

static void add_request(void *context, const struct open_request *request)
{
    if (json_array_size(context) < PAGE_MAX_REQUESTS)
        json_array_append_new(context, status_of_request(request));
}

static bool write_first_requests(const struct daemon_parts *daemon, struct evbuffer *out)
{
    json_t *requests = json_array();

    station_visit_requests(daemon->station, add_request, requests);
    return json_write(out, requests);
}

static bool write_text(struct evbuffer *out, const char *text)
{
    return evbuffer_add_printf(out, "%s", text) > 0;
}

bool page_data_write_live(const struct daemon_parts *daemon, struct evbuffer *out)
{
    return write_text(out, "{\"status\":") && status_write(daemon, out) &&
           write_text(out, ",\"peers\":") && status_write_peers(daemon, out) &&
           write_text(out, ",\"requests\":") && write_first_requests(daemon, out) &&
           write_text(out, ",\"tracks\":") && status_write_tracks(daemon, out) &&
           write_text(out, ",\"maps_digest\":") && json_write(out, maps_digest(daemon)) &&
           write_text(out, "}");
}

static json_t *describe_ring(const struct coverage_ring *ring, size_t stride)
{
    json_t *points = json_array();

    if (stride * RING_MIN_POINTS > ring->point_count)
        stride = (ring->point_count + RING_MIN_POINTS - 1) / RING_MIN_POINTS;
    for (size_t i = 0; i < ring->point_count; i += stride)
        json_array_append_new(points,
                              json_pack("[oo]", json_rounded(ring->points[i].latitude_deg, 5),
                                        json_rounded(ring->points[i].longitude_deg, 5)));
    return points;
}

static json_t *describe_map(const struct coverage *map)
{
    size_t ring_count = 0, point_count = 0;
    const struct coverage_ring *rings = coverage_outline(map, &ring_count);
    json_t *outline = json_array();

    for (size_t i = 0; i < ring_count; i++)
        point_count += rings[i].point_count;
    for (size_t i = 0; i < ring_count; i++)
        json_array_append_new(outline, describe_ring(&rings[i], 1 + point_count / PAGE_MAP_POINTS));
    return outline;
}

static json_t *describe_place(struct position place)
{
    return JSON_MEMBERS({"latitude", json_rounded(place.latitude_deg, 7)},
                        {"longitude", json_rounded(place.longitude_deg, 7)});
}

static json_t *describe_neighbours(const struct daemon_parts *daemon)
{
    json_t *nodes = json_array();
    struct cluster_node_status node;

    for (size_t i = 0; cluster_node_status(cluster_of(daemon), i, &node); i++)
        if (node.surveillance)
            json_array_append_new(
                nodes,
                JSON_MEMBERS({"id", json_node(node.id)},
                             {"centre", describe_place(coverage_bounds(node.surveillance).centre)},
                             {"surveillance", describe_map(node.surveillance)}));
    return nodes;
}

/* A controller has no site, so its plan is centred among its stations. */
static struct position middle_of_neighbours(const struct daemon_parts *daemon)
{
    struct cluster_node_status node;
    struct position middle = {0};
    unsigned count = 0;

    for (size_t i = 0; cluster_node_status(cluster_of(daemon), i, &node); i++) {
        if (!node.surveillance)
            continue;
        const struct position centre = coverage_bounds(node.surveillance).centre;
        count++;
        middle.latitude_deg += (centre.latitude_deg - middle.latitude_deg) / count;
        middle.longitude_deg += degrees_turn(middle.longitude_deg, centre.longitude_deg) / count;
    }
    return middle;
}

bool page_data_write_maps(const struct daemon_parts *daemon, struct evbuffer *out)
{
    const struct core *core = station_core(daemon->station);
    const struct coverage_maps *maps = &core->state.maps;
    const bool has_site = !core->settings->controller;
    const struct position centre = has_site ? core->settings->site : middle_of_neighbours(daemon);
    json_t *own = JSON_MEMBERS({"surveillance", describe_map(maps->surveillance)},
                               {"lockout", describe_map(maps->lockout)},
                               {"datalink", describe_map(maps->datalink)});

    return json_write(out, JSON_MEMBERS({"digest", maps_digest(daemon)},
                                        {"has_site", json_boolean(has_site)},
                                        {"centre", describe_place(centre)}, {"own", own},
                                        {"nodes", describe_neighbours(daemon)}));
}
