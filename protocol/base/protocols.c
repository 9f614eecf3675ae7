#include "protocol/base/protocols.h"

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
