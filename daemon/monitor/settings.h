/* How an operator sees the daemon. The monitor copies the strings that it keeps. */
#ifndef DAEMON_MONITOR_SETTINGS_H
#define DAEMON_MONITOR_SETTINGS_H

#include "daemon/base/log.h"
#include "daemon/links/capture.h"

struct control_settings {
    const char *socket; /* control.socket: a path, required in its section; NULL is off */
};

struct http_settings {
    const char *listen; /* http.listen: HOST:PORT or [IPv6]:PORT, required; NULL is off */
};

struct log_settings {
    enum log_level level;
};

/* A reload can change all of these. */
struct monitor_settings {
    struct control_settings control;
    struct http_settings http;
    struct record_settings record;
    struct log_settings log;
};

#endif
