#include "daemon/monitor/process_metrics.h"

#include "daemon/base/now.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static double read_clock(clockid_t clock)
{
    struct timespec time;

    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* NaN without /proc, or without a free descriptor. */
static double resident_octets(void)
{
    FILE *file = fopen("/proc/self/statm", "re");
    char line[128];

    if (!file)
        return NAN;
    const char *second_field = fgets(line, sizeof line, file) ? strchr(line, ' ') : NULL;
    fclose(file);
    return second_field ? strtod(second_field, NULL) * (double)sysconf(_SC_PAGESIZE) : NAN;
}

void process_report_metrics(struct monotonic started, struct metric_sink *sink)
{
    const double uptime_s = monotonic_between(started, monotonic_now());

    sink->declare(sink, METRIC_COUNTER, "process_cpu_seconds_total", "Processor time used.");
    sink->sample(sink, read_clock(CLOCK_PROCESS_CPUTIME_ID), NULL, 0);
    metric_gauge(sink, "process_resident_memory_bytes", "Memory in use.", resident_octets());
    metric_gauge(sink, "modesd_uptime_seconds", "Time since the daemon started.", uptime_s);
}
