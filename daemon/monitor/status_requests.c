#include "daemon/monitor/status_requests.h"

#include "daemon/base/json.h"
#include "protocol/core/peer.h"

json_t *status_of_request(const struct open_request *request)
{
    return JSON_MEMBERS({"peer", json_node(request->peer->id)},
                        {"function", json_string(protocol_name(request->peer->protocol))},
                        {"kind", json_text(request->kind)},
                        {"number", json_if(request->has_number, json_integer(request->number))},
                        {"address", json_if(request->has_address, json_address(request->address))},
                        {"state", json_text(request->state)},
                        {"age_s", json_rounded(request->age_s, 1)},
                        {"detail", json_text(request->detail)});
}

static void add_request(void *context, const struct open_request *request)
{
    json_rows_add(context, status_of_request(request));
}

bool status_write_requests(const struct daemon_parts *daemon, struct evbuffer *out)
{
    struct json_rows rows = {.out = out};

    station_visit_requests(daemon->station, add_request, &rows);
    return json_rows_end(&rows);
}
