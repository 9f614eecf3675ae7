#include "daemon/sensors/runner.h"

#include "codec/base.h"
#include "daemon/base/back_off.h"
#include "daemon/base/log.h"
#include "daemon/base/now.h"
#include "daemon/sensors/mailbox.h"
#include "protocol/station/station.h"

#include <event2/event.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/queue.h>

#define LONGEST_TIMER_S 1e8

static const struct back_off_rule reopening_rule = {
    .first_s = 0.5, .longest_s = 30, .lasting_s = 60};

struct driver_timer {
    struct sensor_runner *runner;
    struct event *event;
};

struct driver_watch {
    struct event *event;
    LIST_ENTRY(driver_watch) in_runner;
};

struct sensor_runner {
    struct sensor_host host;
    struct event_base *base;
    const struct sensor_driver *driver;
    const struct sensor_setup *setup;
    const struct sensor_listener *listener;
    void *sensor; /* NULL while closed */
    pthread_t loop_thread;
    bool may_emit, has_failed;
    struct driver_timer timers[SENSOR_TIMERS];
    LIST_HEAD(, driver_watch) watches;
    struct mailbox *mailbox;
    struct event *reopening;
    struct back_off back_off;
};

static struct sensor_runner *runner_of(struct sensor_host *host)
{
    return CONTAINER_OF(host, struct sensor_runner, host);
}

static bool is_on_loop_thread(const struct sensor_runner *runner)
{
    return pthread_equal(pthread_self(), runner->loop_thread);
}

/* ---- Opening and closing ---- */

static void unwatch(struct driver_watch *watch)
{
    LIST_REMOVE(watch, in_runner);
    event_free(watch->event);
    free(watch);
}

static void close_sensor(struct sensor_runner *runner)
{
    if (runner->sensor)
        runner->driver->close(runner->sensor);
    runner->sensor = NULL;
    runner->has_failed = false;
    for (size_t i = 0; i < SENSOR_TIMERS; i++)
        if (runner->timers[i].event)
            event_del(runner->timers[i].event);
    for (struct driver_watch *watch = LIST_FIRST(&runner->watches), *next; watch; watch = next) {
        next = LIST_NEXT(watch, in_runner);
        unwatch(watch);
    }
    if (runner->mailbox)
        mailbox_empty(runner->mailbox);
}

/* Threads that the driver starts inherit the blocked signals, which are the loop's to take. */
static void *call_open(struct sensor_runner *runner, struct sensor_capabilities *can, char *error,
                       size_t error_size)
{
    sigset_t stops, before;

    sigemptyset(&stops);
    sigaddset(&stops, SIGHUP);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &stops, &before);
    void *sensor = runner->driver->open(&runner->host, runner->setup, can, error, error_size);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return sensor;
}

static bool open_sensor(struct sensor_runner *runner, char *error, size_t error_size)
{
    const struct sensor_listener *listener = runner->listener;
    struct sensor_capabilities can = {0};

    snprintf(error, error_size, "the driver gave no reason");
    back_off_up(&runner->back_off, monotonic_now());
    runner->sensor = call_open(runner, &can, error, error_size);
    error[error_size - 1] = '\0';
    if (runner->sensor) {
        const char *fault =
            listener->opened(listener->context, runner->driver, runner->sensor, &can);
        if (!fault)
            return true;
        snprintf(error, error_size, "%s", fault);
    }
    close_sensor(runner);
    return false;
}

static void reopen_later(struct sensor_runner *runner)
{
    struct timeval delay =
        timeval_from(back_off_next(&runner->back_off, reopening_rule, monotonic_now()));

    event_add(runner->reopening, &delay);
}

static void reopen(evutil_socket_t fd, short what, void *context)
{
    struct sensor_runner *runner = context;
    char error[256];

    (void)fd;
    (void)what;
    if (open_sensor(runner, error, sizeof error))
        return;
    runner->listener->event(runner->listener->context,
                            &(struct sensor_event){.kind = SENSOR_EVENT_FAILED, .failure = error});
    reopen_later(runner);
}

/* Not while the driver is on the stack. */
static void close_if_failed(struct sensor_runner *runner)
{
    if (!runner->has_failed)
        return;
    close_sensor(runner);
    reopen_later(runner);
}

/* ---- Events ---- */

static void deliver(struct sensor_runner *runner, const struct sensor_event *event)
{
    bool could_emit = runner->may_emit;

    if (runner->has_failed)
        return;
    runner->has_failed = event->kind == SENSOR_EVENT_FAILED;
    runner->may_emit = false;
    runner->listener->event(runner->listener->context, event);
    runner->may_emit = could_emit;
}

static void deliver_posted(void *context, const struct sensor_event *event)
{
    deliver(context, event);
    close_if_failed(context);
}

static bool post(struct sensor_host *host, const struct sensor_event *event)
{
    return event && mailbox_post(runner_of(host)->mailbox, event);
}

/* An event that is emitted against the rules is posted, so that the station is never re-entered. */
static void emit(struct sensor_host *host, const struct sensor_event *event)
{
    struct sensor_runner *runner = runner_of(host);

    if (event && is_on_loop_thread(runner) && runner->may_emit)
        deliver(runner, event);
    else
        post(host, event);
}

/* ---- Timers and descriptors ---- */

/* The loop has no lock, so such a call from another thread would corrupt it. */
static bool may_use_loop(struct sensor_runner *runner)
{
    if (is_on_loop_thread(runner))
        return true;
    runner->host.log(&runner->host, SENSOR_LOG_WARNING,
                     "ignored set_timer or watch from a thread of the driver");
    return false;
}

static void timer_expired(evutil_socket_t fd, short what, void *context)
{
    struct driver_timer *timer = context;
    struct sensor_runner *runner = timer->runner;

    (void)fd;
    (void)what;
    runner->may_emit = true;
    runner->driver->on_timer(runner->sensor, (unsigned)(timer - runner->timers));
    runner->may_emit = false;
    close_if_failed(runner);
}

static void set_timer(struct sensor_host *host, unsigned timer, double monotonic_s)
{
    struct sensor_runner *runner = runner_of(host);
    double delay_s = monotonic_s - monotonic_now().s;

    if (timer >= SENSOR_TIMERS || !runner->driver->on_timer || !may_use_loop(runner))
        return;
    event_del(runner->timers[timer].event);
    if (delay_s < LONGEST_TIMER_S) {
        struct timeval delay = timeval_from(delay_s);
        event_add(runner->timers[timer].event, &delay);
    }
}

static void descriptor_ready(evutil_socket_t fd, short what, void *context)
{
    struct sensor_runner *runner = context;

    runner->may_emit = true;
    runner->driver->on_ready(runner->sensor, fd,
                             (what & EV_READ ? SENSOR_READABLE : 0) |
                                 (what & EV_WRITE ? SENSOR_WRITABLE : 0));
    runner->may_emit = false;
    close_if_failed(runner);
}

static bool watch_descriptor(struct sensor_host *host, int fd, unsigned events)
{
    struct sensor_runner *runner = runner_of(host);
    short what =
        (events & SENSOR_READABLE ? EV_READ : 0) | (events & SENSOR_WRITABLE ? EV_WRITE : 0);
    struct driver_watch *watch;

    if (!may_use_loop(runner))
        return false;
    LIST_FOREACH(watch, &runner->watches, in_runner)
        if (event_get_fd(watch->event) == fd)
            break;
    if (watch)
        unwatch(watch);
    if (!what)
        return true;

    watch = fd >= 0 && runner->driver->on_ready ? malloc(sizeof *watch) : NULL;
    if (!watch)
        return false;
    watch->event = event_new(runner->base, fd, what | EV_PERSIST, descriptor_ready, runner);
    if (!watch->event) {
        free(watch);
        return false;
    }
    LIST_INSERT_HEAD(&runner->watches, watch, in_runner);
    if (event_add(watch->event, NULL) == 0)
        return true;
    unwatch(watch);
    return false;
}

/* ---- The rest of the host ---- */

static struct sensor_time read_clocks(struct sensor_host *host)
{
    struct instant now = instant_now();

    (void)host;
    return (struct sensor_time){now.monotonic.s, now.utc.s};
}

/* A driver's warnings are mostly about its input, which can repeat them without end. */
static void log_text(struct sensor_host *host, enum sensor_log_level level, const char *text)
{
    bool is_known = level >= SENSOR_LOG_ERROR && level <= SENSOR_LOG_DEBUG;

    (void)host;
    log_event(&(struct log_event){.severity = is_known ? (enum severity)level : SEVERITY_WARNING,
                                  .component = "sensor",
                                  .is_fault = level == SENSOR_LOG_WARNING,
                                  .text = text ? text : ""});
}

static bool create_events(struct sensor_runner *runner)
{
    for (size_t i = 0; i < SENSOR_TIMERS; i++) {
        runner->timers[i].runner = runner;
        runner->timers[i].event = evtimer_new(runner->base, timer_expired, &runner->timers[i]);
        if (!runner->timers[i].event)
            return false;
    }
    runner->reopening = evtimer_new(runner->base, reopen, runner);
    runner->mailbox = mailbox_open(runner->base, deliver_posted, runner);
    return runner->reopening && runner->mailbox;
}

struct sensor_runner *sensor_runner_start(struct event_base *base,
                                          const struct sensor_driver *driver,
                                          const struct sensor_setup *setup,
                                          const struct sensor_listener *listener, char *error,
                                          size_t error_size)
{
    struct sensor_runner *runner = malloc(sizeof *runner);

    snprintf(error, error_size, "out of memory or descriptors");
    if (!runner)
        return NULL;
    *runner = (struct sensor_runner){
        .host = {emit, post, read_clocks, set_timer, watch_descriptor, station_map_covers,
                 log_text},
        .base = base,
        .driver = driver,
        .setup = setup,
        .listener = listener,
        .loop_thread = pthread_self(),
    };
    if (create_events(runner) && open_sensor(runner, error, error_size))
        return runner;
    sensor_runner_stop(runner);
    return NULL;
}

void sensor_runner_stop(struct sensor_runner *runner)
{
    if (!runner)
        return;
    close_sensor(runner);
    mailbox_close(runner->mailbox);
    for (size_t i = 0; i < SENSOR_TIMERS; i++)
        if (runner->timers[i].event)
            event_free(runner->timers[i].event);
    if (runner->reopening)
        event_free(runner->reopening);
    free(runner);
}

void sensor_runner_report_metrics(const struct sensor_runner *runner, struct metric_sink *sink)
{
    metric_counter(sink, "modesd_sensor_events_refused_total",
                   "Events from a driver's threads that found its queue full.",
                   runner ? mailbox_refusals(runner->mailbox) : 0);
}
