/* How an operator sees the daemon. The monitor copies the strings that it keeps. */
#ifndef DAEMON_MONITOR_SETTINGS_H
#define DAEMON_MONITOR_SETTINGS_H

#include "protocol/base/host.h"

struct control_settings {
    const char *socket; /* control.socket: a path, required in its section; NULL is off */
};

struct http_settings {
    const char *listen; /* http.listen: HOST:PORT or [IPv6]:PORT, required; NULL is off */
};

struct record_settings {
    const char *directory;    /* record.directory: a path, required in its section; NULL is off */
    double file_mb, total_mb; /* MiB */
};

/* By rising detail. The config's choices, in this order, are `log_level_names`. */
enum log_level {
    LOG_LEVEL_ERROR,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_NOTICE,
    LOG_LEVEL_INFO,
    LOG_LEVEL_DEBUG,
    LOG_LEVEL_COUNT
};

/* "error", "warning", "notice", "info", "debug" and NULL. */
extern const char *const log_level_names[LOG_LEVEL_COUNT + 1];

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
