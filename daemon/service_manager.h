/* What the daemon tells systemd. Without $NOTIFY_SOCKET, none of it does anything. */
#ifndef DAEMON_SERVICE_MANAGER_H
#define DAEMON_SERVICE_MANAGER_H

/* Call this first. It alone may wait for the manager. */
void service_manager_ready(void);

void service_manager_reloading(void);
void service_manager_reloaded(void);
void service_manager_stopping(void);

/* Feeds the watchdog, and sends the one line of `status` if it has changed. */
void service_manager_beat(const char *status);

/* How often the watchdog must be fed; INFINITY if there is none. */
double service_manager_watchdog_s(void);

#endif
