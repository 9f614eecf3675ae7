/* One line for the log, with what a host needs to filter it and to limit its rate. */
#ifndef PROTOCOL_BASE_LOG_EVENT_H
#define PROTOCOL_BASE_LOG_EVENT_H

#include "protocol/base/route.h"

#include <stdbool.h>
#include <stdint.h>

/* The priorities of syslog. */
enum severity {
    SEVERITY_ERROR = 3,
    SEVERITY_WARNING = 4,
    SEVERITY_NOTICE = 5,
    SEVERITY_INFO = 6,
    SEVERITY_DEBUG = 7,
};

struct log_event {
    enum severity severity;
    const char *component; /* "cluster", "datalink", "directed", "sensor", ... */
    bool has_peer;
    uint16_t peer;
    const struct route *route; /* the sender, where that says more than the peer; or NULL */
    bool is_fault;             /* an outsider can repeat it at will, so limit its rate */
    const char *text;
};

#endif
