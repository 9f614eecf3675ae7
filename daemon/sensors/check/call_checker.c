#include "daemon/sensors/check/call_checker.h"

#include "daemon/base/now.h"
#include "protocol/station/station.h"

#include <sched.h>
#include <sys/resource.h>

#define LONGEST_CALL_S 0.1
#define LONGEST_OPEN_OR_CLOSE_S 1.0 /* they may have to wait for a thread */

/* ---- Calls of the driver ---- */

struct call {
    struct call_checker *checker;
    enum driver_call outer;
    struct monotonic began;
    struct rusage usage;
};

static struct call enter(struct call_checker *checker, enum driver_call function)
{
    struct call call = {
        .checker = checker, .outer = checker->findings->call, .began = monotonic_now()};

    getrusage(RUSAGE_THREAD, &call.usage);
    checker->findings->call = function;
    if (call.outer == CALL_NONE)
        checker->findings->heartbeat++;
    return call;
}

static double processor_s(const struct rusage *usage)
{
    return (double)(usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) +
           (double)(usage->ru_utime.tv_usec + usage->ru_stime.tv_usec) * 1e-6;
}

/* A call that never slept is charged only its processor time: the rest went to other processes. */
static double duration_s(const struct call *call)
{
    struct rusage usage;

    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw > call->usage.ru_nvcsw ? monotonic_between(call->began, monotonic_now())
                                                 : processor_s(&usage) - processor_s(&call->usage);
}

static void leave(const struct call *call)
{
    struct findings *findings = call->checker->findings;
    enum driver_call function = findings->call;
    double limit_s =
        function == CALL_OPEN || function == CALL_CLOSE ? LONGEST_OPEN_OR_CLOSE_S : LONGEST_CALL_S;
    double took_s = duration_s(call);

    rule_tried(findings, RULE_NO_BLOCKING);
    if (took_s > limit_s)
        rule_broken(findings, RULE_NO_BLOCKING, "%s took %.2f s; the limit is %g s",
                    driver_call_name(function), took_s, limit_s);
    findings->call = call->outer;
}

/* The real host is about to be freed, and nobody may be inside it then. */
static void leave_host(struct call_checker *checker)
{
    checker->is_closed = true;
    while (checker->host_users)
        sched_yield();
    rule_tried(checker->findings, RULE_QUIET_AFTER_CLOSE);
}

static void *checked_open(struct sensor_host *host, const struct sensor_setup *setup,
                          struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    struct call_checker *checker = CONTAINER_OF(setup, struct call_checker, setup);
    struct call call = enter(checker, CALL_OPEN);

    checker->real_host = host;
    checker->sensor = checker->real_driver->open(&checker->host, checker->real_setup, capabilities,
                                                 error, error_size);
    leave(&call);
    if (checker->sensor)
        return checker;
    leave_host(checker);
    return NULL;
}

static void checked_close(void *context)
{
    struct call_checker *checker = context;
    struct call call = enter(checker, CALL_CLOSE);

    checker->real_driver->close(checker->sensor);
    leave(&call);
    leave_host(checker);
}

static void checked_on_timer(void *context, unsigned timer)
{
    struct call_checker *checker = context;
    struct call call = enter(checker, CALL_ON_TIMER);

    checker->real_driver->on_timer(checker->sensor, timer);
    leave(&call);
}

static void checked_on_ready(void *context, int fd, unsigned events)
{
    struct call_checker *checker = context;
    struct call call = enter(checker, CALL_ON_READY);

    checker->real_driver->on_ready(checker->sensor, fd, events);
    leave(&call);
}

static void checked_set_state(void *context, const struct sensor_state *state)
{
    struct call_checker *checker = context;
    struct call call = enter(checker, CALL_SET_STATE);

    checker->real_driver->set_state(checker->sensor, state);
    leave(&call);
}

static bool checked_submit(void *context, const struct sensor_job *job)
{
    struct call_checker *checker = context;
    struct call call = enter(checker, CALL_SUBMIT);
    bool is_taken = checker->real_driver->submit(checker->sensor, job);

    leave(&call);
    return is_taken;
}

static bool checked_withdraw(void *context, uint64_t job)
{
    struct call_checker *checker = context;
    struct call call = enter(checker, CALL_WITHDRAW);
    bool is_back = checker->real_driver->withdraw(checker->sensor, job);

    leave(&call);
    return is_back;
}

static void checked_release(void *context, uint32_t key)
{
    struct call_checker *checker = context;
    struct call call = enter(checker, CALL_RELEASE);

    checker->real_driver->release(checker->sensor, key);
    leave(&call);
}

/* ---- Calls of the host ---- */

static struct call_checker *checker_of(struct sensor_host *host)
{
    return CONTAINER_OF(host, struct call_checker, host);
}

/* If it returns true, the real host stays until return_host(). */
static bool borrow_host(struct call_checker *checker, const char *function)
{
    checker->host_users++;
    if (!checker->is_closed)
        return true;
    checker->host_users--;
    rule_broken(checker->findings, RULE_QUIET_AFTER_CLOSE, "%s was called after close", function);
    return false;
}

static void return_host(struct call_checker *checker)
{
    checker->host_users--;
}

static bool require_loop_thread(struct call_checker *checker, const char *function)
{
    rule_tried(checker->findings, RULE_EMIT);
    if (pthread_equal(pthread_self(), checker->loop_thread))
        return true;
    rule_broken(checker->findings, RULE_EMIT, "%s was called from a thread of the driver",
                function);
    return false;
}

static void require_event(struct call_checker *checker, const struct sensor_event *event)
{
    if (!event)
        rule_broken(checker->findings, RULE_VALUES, "an event that is NULL");
}

static void checked_emit(struct sensor_host *host, const struct sensor_event *event)
{
    struct call_checker *checker = checker_of(host);
    enum driver_call call = checker->findings->call;

    if (!borrow_host(checker, "emit"))
        return;
    if (require_loop_thread(checker, "emit") && call != CALL_ON_TIMER && call != CALL_ON_READY)
        rule_broken(checker->findings, RULE_EMIT, "emit was called from %s",
                    driver_call_name(call));
    require_event(checker, event);
    checker->real_host->emit(checker->real_host, event);
    return_host(checker);
}

static bool checked_post(struct sensor_host *host, const struct sensor_event *event)
{
    struct call_checker *checker = checker_of(host);

    if (!borrow_host(checker, "post"))
        return false;
    rule_tried(checker->findings, RULE_EMIT);
    require_event(checker, event);

    bool is_taken = checker->real_host->post(checker->real_host, event);
    return_host(checker);
    return is_taken;
}

static struct sensor_time checked_now(struct sensor_host *host)
{
    struct instant now = instant_now();

    if (borrow_host(checker_of(host), "now"))
        return_host(checker_of(host));
    return (struct sensor_time){now.monotonic.s, now.utc.s};
}

static void checked_set_timer(struct sensor_host *host, unsigned timer, double monotonic_s)
{
    struct call_checker *checker = checker_of(host);

    if (!borrow_host(checker, "set_timer"))
        return;
    if (timer >= SENSOR_TIMERS)
        rule_broken(checker->findings, RULE_VALUES, "there is no timer %u", timer);
    if (require_loop_thread(checker, "set_timer"))
        checker->real_host->set_timer(checker->real_host, timer, monotonic_s);
    return_host(checker);
}

static bool checked_watch(struct sensor_host *host, int fd, unsigned events)
{
    struct call_checker *checker = checker_of(host);

    if (!borrow_host(checker, "watch"))
        return false;

    bool is_watched = require_loop_thread(checker, "watch") &&
                      checker->real_host->watch(checker->real_host, fd, events);
    return_host(checker);
    return is_watched;
}

static void checked_log(struct sensor_host *host, enum sensor_log_level level, const char *text)
{
    struct call_checker *checker = checker_of(host);

    if (!borrow_host(checker, "log"))
        return;
    checker->real_host->log(checker->real_host, level, text);
    return_host(checker);
}

void call_checker_init(struct call_checker *checker, const struct sensor_driver *driver,
                       const struct sensor_setup *setup, struct findings *findings)
{
    *checker = (struct call_checker){
        .driver = {.interface_version = driver->interface_version,
                   .name = driver->name,
                   .open = checked_open,
                   .close = checked_close,
                   .on_timer = driver->on_timer ? checked_on_timer : NULL,
                   .on_ready = driver->on_ready ? checked_on_ready : NULL,
                   .set_state = driver->set_state ? checked_set_state : NULL,
                   .submit = driver->submit ? checked_submit : NULL,
                   .withdraw = driver->withdraw ? checked_withdraw : NULL,
                   .release = driver->release ? checked_release : NULL},
        .setup = *setup,
        .host = {checked_emit, checked_post, checked_now, checked_set_timer, checked_watch,
                 station_map_covers, checked_log},
        .real_driver = driver,
        .real_setup = setup,
        .findings = findings,
        .loop_thread = pthread_self(),
    };
}
