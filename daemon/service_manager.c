/*
 * sd_notify() opens a socket for each notice, and waits while the manager's queue is full. Once the
 * station runs, it must neither wait nor need a free descriptor, so it keeps a socket of its own.
 */
#include "daemon/service_manager.h"

#include "codec/base.h"
#include "daemon/base/now.h"

#include <linux/sockios.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <systemd/sd-daemon.h>

/* So that one or two late beats do not kill the daemon. */
#define FEEDS_PER_WATCHDOG_PERIOD 3

enum {
    STATUS_SIZE = 512
};

static struct {
    int fd;
    struct sockaddr_un address;
    socklen_t address_size;
    bool owes_ready;
    char status[STATUS_SIZE];
} manager = {.fd = -1};

static void open_socket(const char *name)
{
    size_t length = strlen(name);

    if ((name[0] != '/' && name[0] != '@') || length >= sizeof manager.address.sun_path)
        return;
    manager.address.sun_family = AF_UNIX;
    memcpy(manager.address.sun_path, name, length + 1);
    if (name[0] == '@')
        manager.address.sun_path[0] = '\0';
    manager.address_size = offsetof(struct sockaddr_un, sun_path) + length;
    manager.fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

PRINTF_LIKE(1) static bool notify(const char *format, ...)
{
    char notice[sizeof "STATUS=" + STATUS_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(notice, sizeof notice, format, arguments);
    va_end(arguments);
    if (manager.fd < 0)
        return sd_notify(0, notice) >= 0;
    return sendto(manager.fd, notice, strlen(notice), MSG_NOSIGNAL,
                  (const struct sockaddr *)&manager.address, manager.address_size) >= 0;
}

static bool has_unread_notices(void)
{
    int octets = 0;

    return manager.fd >= 0 && ioctl(manager.fd, SIOCOUTQ, &octets) == 0 && octets > 0;
}

void service_manager_ready(void)
{
    const char *name = getenv("NOTIFY_SOCKET");

    if (name)
        open_socket(name);
    sd_notify(0, "READY=1");
}

void service_manager_reloading(void)
{
    notify("RELOADING=1\nMONOTONIC_USEC=%.0f", monotonic_now().s * 1e6);
}

void service_manager_reloaded(void)
{
    manager.owes_ready = !notify("READY=1");
}

void service_manager_stopping(void)
{
    notify("STOPPING=1");
}

void service_manager_beat(const char *status)
{
    if (manager.owes_ready)
        service_manager_reloaded();
    /* Statuses must not fill the queue. A second line would be read as another assignment. */
    if (strncmp(manager.status, status, sizeof manager.status - 1) != 0 && !has_unread_notices() &&
        notify("STATUS=%.*s", (int)strcspn(status, "\n"), status))
        snprintf(manager.status, sizeof manager.status, "%s", status);
    if (sd_watchdog_enabled(0, NULL) > 0)
        notify("WATCHDOG=1");
}

double service_manager_watchdog_s(void)
{
    uint64_t period_us;

    if (sd_watchdog_enabled(0, &period_us) <= 0)
        return INFINITY;
    return (double)period_us / 1e6 / FEEDS_PER_WATCHDOG_PERIOD;
}
