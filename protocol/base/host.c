#include "protocol/base/host.h"

#include <string.h>

static const struct {
    const char *name;
    unsigned category;
} protocols[PROTOCOL_COUNT] = {
    [PROTOCOL_CLUSTER] = {"cluster", 17},
    [PROTOCOL_DATALINK] = {"datalink", 18},
    [PROTOCOL_DIRECTED] = {"directed", 7},
};

const char *protocol_name(enum protocol protocol)
{
    return protocols[protocol].name;
}

unsigned protocol_category(enum protocol protocol)
{
    return protocols[protocol].category;
}

bool route_equal(const struct route *a, const struct route *b)
{
    return a->connection == b->connection && a->port == b->port && a->scope == b->scope &&
           memcmp(a->host, b->host, sizeof a->host) == 0;
}
