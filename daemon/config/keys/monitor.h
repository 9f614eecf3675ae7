/* The keys of the sections by which an operator sees the daemon. */
#ifndef DAEMON_CONFIG_KEYS_MONITOR_H
#define DAEMON_CONFIG_KEYS_MONITOR_H

#include "daemon/config/parsing/value.h"
#include "daemon/monitor/settings.h"

extern const struct key control_keys[], http_keys[], record_keys[], log_keys[];

/* Leaves alone the settings of each section that is absent. */
void monitor_read(const struct value *root, struct monitor_settings *monitor);

#endif
