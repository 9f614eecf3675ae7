#include "daemon/sensors/check/trial.h"

#include "daemon/base/now.h"
#include "daemon/sensors/check/exercise.h"
#include "daemon/sensors/check/spy.h"
#include "daemon/sensors/drivers.h"
#include "daemon/sensors/host.h"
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
    struct spy spy;
    struct referee referee;
    struct exercise exercise;
    struct monotonic opened_at, last_sector_at;
    bool has_failed;
};

struct trial {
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

static void turn_loop(struct trial *trial)
{
    struct timeval turn = timeval_from(TURN_S);

    event_base_loopexit(trial->base, &turn);
    event_base_dispatch(trial->base);
    trial->findings->heartbeat++;
}

/* ---- In the station's place ---- */

static const char *opened(void *context, const struct sensor_driver *driver, void *handle,
                          const struct sensor_capabilities *can)
{
    struct trial *trial = context;
    struct opening *opening = trial->opening;
    const char *fault = station_check_sensor(driver, can);

    rule_tried(trial->findings, RULE_VALUES);
    if (fault) {
        rule_broken(trial->findings,
                    can->interrogates && !can->rotates ? RULE_SECTORS : RULE_VALUES, "%s", fault);
        return fault;
    }
    opening->opened_at = opening->last_sector_at = monotonic_now();
    opening->referee = (struct referee){.findings = trial->findings, .can = *can};
    opening->exercise = (struct exercise){
        .plan = trial->plan, .referee = &opening->referee, .driver = driver, .sensor = handle};
    exercise_set_state(&opening->exercise);
    return NULL;
}

static void happened(void *context, const struct sensor_event *event)
{
    struct trial *trial = context;
    struct opening *opening = trial->opening;

    if (event->kind == SENSOR_EVENT_FAILED) {
        opening->has_failed = true;
        check_cut_short(trial->findings, "the sensor failed: %s",
                        event->failure ? event->failure : "it gave no reason");
        return;
    }
    if (opening->has_failed || !referee_event(&opening->referee, event))
        return;
    if (event->kind == SENSOR_EVENT_SECTOR && !event->sector.unheard)
        opening->last_sector_at = monotonic_now();
    if (opening == &trial->first)
        exercise_event(&opening->exercise, event);
}

/* ---- The course ---- */

/* A sensor that stands still, or turns far too slowly, would keep the check waiting. */
static bool keeps_turning(struct trial *trial)
{
    const struct opening *opening = trial->opening;
    double patience_s = SCANS_UNTIL_SILENT * opening->referee.can.scan_period_s;
    double scans = (double)opening->referee.sectors / SENSOR_SECTORS;

    if (seconds_since(opening->last_sector_at) > fmax(patience_s, SHORTEST_SILENCE_S))
        rule_broken(trial->findings, RULE_SECTORS, "no sector came for %d scans",
                    SCANS_UNTIL_SILENT);
    else if (seconds_since(opening->opened_at) > (scans + 1) * patience_s + SHORTEST_SILENCE_S)
        rule_broken(trial->findings, RULE_SECTORS, "it turns far more slowly than once in %g s",
                    opening->referee.can.scan_period_s);
    else
        return true;
    check_cut_short(trial->findings, "the antenna does not turn as stated");
    return false;
}

/* The second opening only has to show that it works. */
static bool goes_on(struct trial *trial)
{
    const struct opening *opening = trial->opening;
    const struct sensor_capabilities *can = &opening->referee.can;
    bool is_first = opening == &trial->first;

    if (opening->has_failed)
        return false;
    if (!can->rotates)
        return seconds_since(opening->opened_at) <
               (is_first ? trial->plan->scans * can->scan_period_s : TURN_S);
    if (is_first ? exercise_is_over(&opening->exercise) : opening->referee.sectors > 0)
        return false;
    return keeps_turning(trial);
}

/* Returns false, with the cause in `error`, if the sensor did not open. */
static bool run_opening(struct trial *trial, struct opening *opening, char *error,
                        size_t error_size)
{
    const struct sensor_listener listener = {trial, opened, happened};
    struct spy *spy = &opening->spy;

    trial->opening = opening;
    spy_init(spy, trial->driver, &trial->plan->sensor->setup, trial->findings);

    struct sensor_runner *runner =
        sensor_runner_start(trial->base, &spy->driver, &spy->setup, &listener, error, error_size);
    if (!runner)
        return false;
    while (goes_on(trial))
        turn_loop(trial);
    sensor_runner_stop(runner);
    return true;
}

/* Descriptors are compared between the two closings: a library may keep some from its first use. */
static void reopen(struct trial *trial)
{
    unsigned descriptors = count_entries("/proc/self/fd");
    char error[FINDING_SIZE / 2];

    rule_tried(trial->findings, RULE_REOPENING);
    if (!run_opening(trial, &trial->second, error, sizeof error))
        rule_broken(trial->findings, RULE_REOPENING, "the second open failed: %s", error);
    else if (count_entries("/proc/self/fd") > descriptors)
        rule_broken(trial->findings, RULE_REOPENING, "each opening leaves descriptors open");
}

static void watch_remaining_threads(struct trial *trial, unsigned threads_before)
{
    struct monotonic closed_at = monotonic_now();

    while (count_entries("/proc/self/task") > threads_before &&
           seconds_since(closed_at) < LINGER_S &&
           !trial->findings->rules[RULE_QUIET_AFTER_CLOSE].breaches)
        turn_loop(trial);
}

static bool load(struct trial *trial)
{
    struct findings *findings = trial->findings;
    char error[FINDING_SIZE];

    findings->call = CALL_LOAD;
    trial->driver = driver_find(trial->plan->sensor, error, sizeof error);
    if (trial->driver)
        snprintf(findings->driver_name, sizeof findings->driver_name, "%s", trial->driver->name);
    else
        check_cut_short(findings, "%s", error);
    findings->call = CALL_NONE;
    return trial->driver;
}

void trial_run(const struct check_plan *plan, struct findings *findings)
{
    static struct trial trial;
    unsigned threads = count_entries("/proc/self/task");
    char error[FINDING_SIZE / 2];

    trial = (struct trial){.plan = plan, .findings = findings, .base = event_base_new()};
    if (!trial.base) {
        check_cut_short(findings, "out of memory or descriptors");
        return;
    }
    if (!load(&trial))
        return;
    if (!run_opening(&trial, &trial.first, error, sizeof error))
        check_cut_short(findings, "the sensor did not open: %s", error);
    if (!findings->unfinished[0])
        reopen(&trial);
    watch_remaining_threads(&trial, threads);
}
