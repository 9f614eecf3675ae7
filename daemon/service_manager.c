#include "daemon/service_manager.h"

#include "daemon/now.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-daemon.h>

/* So that one or two late beats do not kill the daemon. */
#define FEEDS_PER_WATCHDOG_PERIOD 3

void service_manager_ready(void)
{
    sd_notify(0, "READY=1");
}

void service_manager_reloading(void)
{
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%.0f", monotonic_now().s * 1e6);
}

void service_manager_stopping(void)
{
    sd_notify(0, "STOPPING=1");
}

void service_manager_status(const char *status)
{
    static char sent[512];

    if (strncmp(sent, status, sizeof sent - 1) == 0)
        return;
    snprintf(sent, sizeof sent, "%s", status);
    /* Another line would be read as another assignment. */
    sd_notifyf(0, "STATUS=%.*s", (int)strcspn(sent, "\n"), sent);
}

double service_manager_watchdog_s(void)
{
    uint64_t period_us;

    if (sd_watchdog_enabled(0, &period_us) <= 0)
        return INFINITY;
    return (double)period_us / 1e6 / FEEDS_PER_WATCHDOG_PERIOD;
}

void service_manager_feed_watchdog(void)
{
    if (sd_watchdog_enabled(0, NULL) > 0)
        sd_notify(0, "WATCHDOG=1");
}
