/* The daemon's event loop, with its signals and its heartbeat. */
#ifndef DAEMON_LOOP_H
#define DAEMON_LOOP_H

#include "daemon/config/config.h"

/* Holds HUP, INT and TERM back until the loop runs, and ignores signals that a peer can cause. */
void loop_prepare_signals(void);

/* Runs the station until it is told to stop. Takes over `config`, and returns the exit status. */
int loop_run(const char *config_path, struct config *config, const struct sensor_driver *driver);

#endif
