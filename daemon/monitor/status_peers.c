#include "daemon/monitor/status_peers.h"

#include "daemon/base/json.h"
#include "daemon/links/links.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"

static json_t *seconds_since(const struct core *core, struct monotonic then)
{
    return json_rounded(clock_since(&core->link_clock, then), 1);
}

static json_t *describe_peer(const struct daemon_parts *daemon, const struct peer *peer)
{
    const struct core *core = station_core(daemon->station);
    const struct link_status link = links_peer_status(daemon->links, peer->protocol, peer->id);

    return JSON_MEMBERS(
        {"id", json_node(peer->id)}, {"function", json_string(protocol_name(peer->protocol))},
        {"role", json_text(peer->role)}, {"address", json_text(link.address)},
        {"connected", json_boolean(link.is_connected)},
        {"queued_octets", json_integer((json_int_t)link.queued)}, {"state", json_text(peer->state)},
        {"up", json_boolean(peer->is_up)}, {"in_state_s", seconds_since(core, peer->since)},
        {"last_heard_s", json_if(peer->received, seconds_since(core, peer->last_heard))},
        {"received", json_integer((json_int_t)peer->received)},
        {"sent", json_integer((json_int_t)peer->sent)},
        {"dropped", json_integer((json_int_t)peer->dropped)},
        {"last_error", json_text(peer->last_error)},
        {"last_error_s", json_if(peer->last_error[0], seconds_since(core, peer->last_error_at))});
}

bool status_write_peers(const struct daemon_parts *daemon, struct evbuffer *out)
{
    struct json_rows rows = {.out = out};
    const struct peer *peer;

    TAILQ_FOREACH(peer, &station_core(daemon->station)->peers->all, in_all)
        json_rows_add(&rows, describe_peer(daemon, peer));
    return json_rows_end(&rows);
}
