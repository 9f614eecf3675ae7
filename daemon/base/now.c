#include "daemon/base/now.h"

#include <math.h>
#include <time.h>

struct monotonic monotonic_now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (struct monotonic){(double)time.tv_sec + (double)time.tv_nsec * 1e-9};
}

struct instant instant_now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_REALTIME, &time);
    double seconds = (double)(time.tv_sec % (time_t)SECONDS_PER_DAY) + (double)time.tv_nsec * 1e-9;
    return (struct instant){monotonic_now(), time_of_day_from(seconds)};
}

struct timeval timeval_from(double seconds)
{
    long long microseconds = (long long)ceil(fmin(fmax(seconds, 0), SECONDS_PER_DAY) * 1e6);

    return (struct timeval){microseconds / 1000000, microseconds % 1000000};
}
