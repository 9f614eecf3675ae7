/* What the daemon tells systemd. Without $NOTIFY_SOCKET, none of it does anything. */
#ifndef DAEMON_SERVICE_MANAGER_H
#define DAEMON_SERVICE_MANAGER_H

void service_manager_ready(void);
void service_manager_reloading(void);
void service_manager_stopping(void);

/* One line; it is sent only when it has changed. */
void service_manager_status(const char *status);

/* How often the watchdog must be fed; INFINITY if there is none. */
double service_manager_watchdog_s(void);
void service_manager_feed_watchdog(void);

#endif
