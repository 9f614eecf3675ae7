#include "daemon/sensors/check/spy.h"

#include "daemon/base/now.h"
#include "protocol/station/station.h"

#include <sched.h>
#include <sys/resource.h>

#define LONGEST_CALL_S 0.1
#define LONGEST_OPEN_OR_CLOSE_S 1.0 /* they may have to wait for a thread */

/* ---- Calls of the driver ---- */

struct call {
    struct spy *spy;
    enum driver_call outer;
    struct monotonic began;
    struct rusage usage;
};

static struct call enter(struct spy *spy, enum driver_call function)
{
    struct call call = {.spy = spy, .outer = spy->findings->call, .began = monotonic_now()};

    getrusage(RUSAGE_THREAD, &call.usage);
    spy->findings->call = function;
    if (call.outer == CALL_NONE)
        spy->findings->heartbeat++;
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
    struct findings *findings = call->spy->findings;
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
static void part_from_host(struct spy *spy)
{
    spy->is_closed = true;
    while (spy->host_users)
        sched_yield();
    rule_tried(spy->findings, RULE_QUIET_AFTER_CLOSE);
}

static void *spy_open(struct sensor_host *host, const struct sensor_setup *setup,
                      struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    struct spy *spy = CONTAINER_OF(setup, struct spy, setup);
    struct call call = enter(spy, CALL_OPEN);

    spy->real_host = host;
    spy->sensor =
        spy->real_driver->open(&spy->host, spy->real_setup, capabilities, error, error_size);
    leave(&call);
    if (spy->sensor)
        return spy;
    part_from_host(spy);
    return NULL;
}

static void spy_close(void *context)
{
    struct spy *spy = context;
    struct call call = enter(spy, CALL_CLOSE);

    spy->real_driver->close(spy->sensor);
    leave(&call);
    part_from_host(spy);
}

static void spy_on_timer(void *context, unsigned timer)
{
    struct spy *spy = context;
    struct call call = enter(spy, CALL_ON_TIMER);

    spy->real_driver->on_timer(spy->sensor, timer);
    leave(&call);
}

static void spy_on_ready(void *context, int fd, unsigned events)
{
    struct spy *spy = context;
    struct call call = enter(spy, CALL_ON_READY);

    spy->real_driver->on_ready(spy->sensor, fd, events);
    leave(&call);
}

static void spy_set_state(void *context, const struct sensor_state *state)
{
    struct spy *spy = context;
    struct call call = enter(spy, CALL_SET_STATE);

    spy->real_driver->set_state(spy->sensor, state);
    leave(&call);
}

static bool spy_submit(void *context, const struct sensor_job *job)
{
    struct spy *spy = context;
    struct call call = enter(spy, CALL_SUBMIT);
    bool is_taken = spy->real_driver->submit(spy->sensor, job);

    leave(&call);
    return is_taken;
}

static bool spy_withdraw(void *context, uint64_t job)
{
    struct spy *spy = context;
    struct call call = enter(spy, CALL_WITHDRAW);
    bool is_back = spy->real_driver->withdraw(spy->sensor, job);

    leave(&call);
    return is_back;
}

static void spy_release(void *context, uint32_t key)
{
    struct spy *spy = context;
    struct call call = enter(spy, CALL_RELEASE);

    spy->real_driver->release(spy->sensor, key);
    leave(&call);
}

/* ---- Calls of the host ---- */

static struct spy *spy_of(struct sensor_host *host)
{
    return CONTAINER_OF(host, struct spy, host);
}

/* If it returns true, the real host stays until return_host(). */
static bool borrow_host(struct spy *spy, const char *function)
{
    spy->host_users++;
    if (!spy->is_closed)
        return true;
    spy->host_users--;
    rule_broken(spy->findings, RULE_QUIET_AFTER_CLOSE, "%s was called after close", function);
    return false;
}

static void return_host(struct spy *spy)
{
    spy->host_users--;
}

static bool require_loop_thread(struct spy *spy, const char *function)
{
    rule_tried(spy->findings, RULE_EMIT);
    if (pthread_equal(pthread_self(), spy->loop_thread))
        return true;
    rule_broken(spy->findings, RULE_EMIT, "%s was called from a thread of the driver", function);
    return false;
}

static void require_event(struct spy *spy, const struct sensor_event *event)
{
    if (!event)
        rule_broken(spy->findings, RULE_VALUES, "an event that is NULL");
}

static void spy_emit(struct sensor_host *host, const struct sensor_event *event)
{
    struct spy *spy = spy_of(host);
    enum driver_call call = spy->findings->call;

    if (!borrow_host(spy, "emit"))
        return;
    if (require_loop_thread(spy, "emit") && call != CALL_ON_TIMER && call != CALL_ON_READY)
        rule_broken(spy->findings, RULE_EMIT, "emit was called from %s", driver_call_name(call));
    require_event(spy, event);
    spy->real_host->emit(spy->real_host, event);
    return_host(spy);
}

static bool spy_post(struct sensor_host *host, const struct sensor_event *event)
{
    struct spy *spy = spy_of(host);

    if (!borrow_host(spy, "post"))
        return false;
    rule_tried(spy->findings, RULE_EMIT);
    require_event(spy, event);

    bool is_taken = spy->real_host->post(spy->real_host, event);
    return_host(spy);
    return is_taken;
}

static struct sensor_time spy_now(struct sensor_host *host)
{
    struct instant now = instant_now();

    if (borrow_host(spy_of(host), "now"))
        return_host(spy_of(host));
    return (struct sensor_time){now.monotonic.s, now.utc.s};
}

static void spy_set_timer(struct sensor_host *host, unsigned timer, double monotonic_s)
{
    struct spy *spy = spy_of(host);

    if (!borrow_host(spy, "set_timer"))
        return;
    if (timer >= SENSOR_TIMERS)
        rule_broken(spy->findings, RULE_VALUES, "there is no timer %u", timer);
    if (require_loop_thread(spy, "set_timer"))
        spy->real_host->set_timer(spy->real_host, timer, monotonic_s);
    return_host(spy);
}

static bool spy_watch(struct sensor_host *host, int fd, unsigned events)
{
    struct spy *spy = spy_of(host);

    if (!borrow_host(spy, "watch"))
        return false;

    bool is_watched =
        require_loop_thread(spy, "watch") && spy->real_host->watch(spy->real_host, fd, events);
    return_host(spy);
    return is_watched;
}

static void spy_log(struct sensor_host *host, enum sensor_log_level level, const char *text)
{
    struct spy *spy = spy_of(host);

    if (!borrow_host(spy, "log"))
        return;
    spy->real_host->log(spy->real_host, level, text);
    return_host(spy);
}

void spy_init(struct spy *spy, const struct sensor_driver *driver, const struct sensor_setup *setup,
              struct findings *findings)
{
    *spy = (struct spy){
        .driver = {.interface_version = driver->interface_version,
                   .name = driver->name,
                   .open = spy_open,
                   .close = spy_close,
                   .on_timer = driver->on_timer ? spy_on_timer : NULL,
                   .on_ready = driver->on_ready ? spy_on_ready : NULL,
                   .set_state = driver->set_state ? spy_set_state : NULL,
                   .submit = driver->submit ? spy_submit : NULL,
                   .withdraw = driver->withdraw ? spy_withdraw : NULL,
                   .release = driver->release ? spy_release : NULL},
        .setup = *setup,
        .host = {spy_emit, spy_post, spy_now, spy_set_timer, spy_watch, station_map_covers,
                 spy_log},
        .real_driver = driver,
        .real_setup = setup,
        .findings = findings,
        .loop_thread = pthread_self(),
    };
}
