#include "protocol/base/route.h"

#include <string.h>

bool route_equal(const struct route *a, const struct route *b)
{
    return a->connection == b->connection && a->port == b->port && a->scope == b->scope &&
           memcmp(a->host, b->host, sizeof a->host) == 0;
}
