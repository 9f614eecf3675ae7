/*
 * Preloaded into one process, moves its UTC and nobody else's. $CLOCK_OFFSET_LINK names a symbolic
 * link, which a test can replace in one step, and whose text is the offset in whole seconds.
 */
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static time_t offset_s(void)
{
    const char *link = getenv("CLOCK_OFFSET_LINK");
    char text[32] = "";

    return link && readlink(link, text, sizeof text - 1) > 0 ? strtol(text, NULL, 10) : 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved. */
int clock_gettime(clockid_t clock, struct timespec *now)
{
    int result = (int)syscall(SYS_clock_gettime, clock, now);

    if (result == 0 && (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE))
        now->tv_sec += offset_s();
    return result;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone)
{
    int result = (int)syscall(SYS_gettimeofday, now, zone);

    if (result == 0)
        now->tv_sec += offset_s();
    return result;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
