#include "daemon/sensors/check/child.h"

#include "daemon/base/now.h"
#include "daemon/sensors/check/call_checker.h"
#include "daemon/sensors/check/workload.h"
#include "daemon/sensors/drivers.h"
#include "daemon/sensors/runner.h"
#include "protocol/station/sensor_checks.h"
#include "protocol/station/station.h"

#include <dirent.h>
#include <event2/event.h>
#include <math.h>
#include <stdlib.h>

#define TURN_S 0.02
#define SCANS_UNTIL_SILENT 3
#define SHORTEST_SILENCE_S 2.0 /* so that a busy machine does not break a fast sensor's rule */
#define LINGER_S 2.0           /* for which a thread that has outlived `close` is watched */

/* One life of the sensor, from `open` to `close`. */
struct opening {
    struct call_checker calls;
    struct event_checker events;
    struct workload workload;
    struct monotonic opened_at, last_sector_at;
    bool has_failed;
};

struct child {
    const struct check_plan *plan;
    struct findings *findings;
    const struct sensor_driver *driver;
    struct event_base *base;
    struct opening *opening;
    /* Both last to the end, for a thread that holds on to a host. */
    struct opening first, second;
};

static unsigned count_entries(const char *path)
{
    DIR *folder = opendir(path);
    unsigned count = 0;

    if (!folder)
        return 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

static double seconds_since(struct monotonic then)
{
    return monotonic_between(then, monotonic_now());
}

static void turn_loop(struct child *child)
{
    struct timeval turn = timeval_from(TURN_S);

    event_base_loopexit(child->base, &turn);
    event_base_dispatch(child->base);
    child->findings->heartbeat++;
}

/* ---- In the station's place ---- */

static const char *opened(void *context, const struct sensor_driver *driver, void *handle,
                          const struct sensor_capabilities *can)
{
    struct child *child = context;
    struct opening *opening = child->opening;
    const char *fault = station_check_sensor(driver, can);

    rule_tried(child->findings, RULE_VALUES);
    if (fault) {
        rule_broken(child->findings,
                    can->interrogates && !can->rotates ? RULE_SECTORS : RULE_VALUES, "%s", fault);
        return fault;
    }
    opening->opened_at = opening->last_sector_at = monotonic_now();
    opening->events = (struct event_checker){.findings = child->findings, .can = *can};
    opening->workload = (struct workload){
        .plan = child->plan, .checker = &opening->events, .driver = driver, .sensor = handle};
    workload_set_state(&opening->workload);
    return NULL;
}

static void on_event(void *context, const struct sensor_event *event)
{
    struct child *child = context;
    struct opening *opening = child->opening;

    if (event->kind == SENSOR_EVENT_FAILED) {
        opening->has_failed = true;
        check_cut_short(child->findings, "the sensor failed: %s",
                        event->failure ? event->failure : "it gave no reason");
        return;
    }
    if (opening->has_failed || !event_checker_take(&opening->events, event))
        return;
    if (event->kind == SENSOR_EVENT_SECTOR && !event->sector.unheard)
        opening->last_sector_at = monotonic_now();
    if (opening == &child->first)
        workload_event(&opening->workload, event);
}

/* ---- Running the two openings ---- */

/* A sensor that stands still, or turns far too slowly, would keep the check waiting. */
static bool keeps_turning(struct child *child)
{
    const struct opening *opening = child->opening;
    double patience_s = SCANS_UNTIL_SILENT * opening->events.can.scan_period_s;
    double scans = (double)opening->events.sectors / SENSOR_SECTORS;

    if (seconds_since(opening->last_sector_at) > fmax(patience_s, SHORTEST_SILENCE_S))
        rule_broken(child->findings, RULE_SECTORS, "no sector came for %d scans",
                    SCANS_UNTIL_SILENT);
    else if (seconds_since(opening->opened_at) > (scans + 1) * patience_s + SHORTEST_SILENCE_S)
        rule_broken(child->findings, RULE_SECTORS, "it turns far more slowly than once in %g s",
                    opening->events.can.scan_period_s);
    else
        return true;
    check_cut_short(child->findings, "the antenna does not turn as stated");
    return false;
}

/* The second opening only has to show that it works. */
static bool goes_on(struct child *child)
{
    const struct opening *opening = child->opening;
    const struct sensor_capabilities *can = &opening->events.can;
    bool is_first = opening == &child->first;

    if (opening->has_failed)
        return false;
    if (!can->rotates)
        return seconds_since(opening->opened_at) <
               (is_first ? child->plan->scans * can->scan_period_s : TURN_S);
    if (is_first ? workload_is_over(&opening->workload) : opening->events.sectors > 0)
        return false;
    return keeps_turning(child);
}

/* Returns false, with the cause in `error`, if the sensor did not open. */
static bool run_opening(struct child *child, struct opening *opening, char *error,
                        size_t error_size)
{
    const struct sensor_listener listener = {child, opened, on_event};
    struct call_checker *calls = &opening->calls;

    child->opening = opening;
    call_checker_init(calls, child->driver, &child->plan->sensor->setup, child->findings);

    struct sensor_runner *runner = sensor_runner_start(child->base, &calls->driver, &calls->setup,
                                                       &listener, error, error_size);
    if (!runner)
        return false;
    while (goes_on(child))
        turn_loop(child);
    sensor_runner_stop(runner);
    return true;
}

/* Descriptors are compared between the two closings: a library may keep some from its first use. */
static void reopen(struct child *child)
{
    unsigned descriptors = count_entries("/proc/self/fd");
    char error[FINDING_SIZE / 2];

    rule_tried(child->findings, RULE_REOPENING);
    if (!run_opening(child, &child->second, error, sizeof error))
        rule_broken(child->findings, RULE_REOPENING, "the second open failed: %s", error);
    else if (count_entries("/proc/self/fd") > descriptors)
        rule_broken(child->findings, RULE_REOPENING, "each opening leaves descriptors open");
}

static void watch_remaining_threads(struct child *child, unsigned threads_before)
{
    struct monotonic closed_at = monotonic_now();

    while (count_entries("/proc/self/task") > threads_before &&
           seconds_since(closed_at) < LINGER_S &&
           !child->findings->rules[RULE_QUIET_AFTER_CLOSE].breaches)
        turn_loop(child);
}

static bool load(struct child *child)
{
    struct findings *findings = child->findings;
    char error[FINDING_SIZE];

    findings->call = CALL_LOAD;
    child->driver = driver_find(child->plan->sensor, error, sizeof error);
    if (child->driver)
        snprintf(findings->driver_name, sizeof findings->driver_name, "%s", child->driver->name);
    else
        check_cut_short(findings, "%s", error);
    findings->call = CALL_NONE;
    return child->driver;
}

void child_run(const struct check_plan *plan, struct findings *findings)
{
    static struct child child;
    unsigned threads = count_entries("/proc/self/task");
    char error[FINDING_SIZE / 2];

    child = (struct child){.plan = plan, .findings = findings, .base = event_base_new()};
    if (!child.base) {
        check_cut_short(findings, "out of memory or descriptors");
        return;
    }
    if (!load(&child))
        return;
    if (!run_opening(&child, &child.first, error, sizeof error))
        check_cut_short(findings, "the sensor did not open: %s", error);
    if (!findings->unfinished[0])
        reopen(&child);
    watch_remaining_threads(&child, threads);
}
