#include "daemon/loop.h"

#include "daemon/base/log.h"
#include "daemon/base/now.h"
#include "daemon/daemon.h"
#include "daemon/monitor/monitor.h"
#include "daemon/monitor/status.h"
#include "daemon/service_manager.h"

#include <event2/event.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define HEARTBEAT_S 0.5

static const int handled_signals[] = {SIGHUP, SIGINT, SIGTERM};

struct loop {
    struct daemon daemon;
    struct event *signals[COUNT_OF(handled_signals)];
    struct event *heartbeat;
    struct monotonic beat_due;
};

/* ---- Signals ---- */

static void mask_signals(int how)
{
    sigset_t set;

    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(handled_signals); i++)
        sigaddset(&set, handled_signals[i]);
    pthread_sigmask(how, &set, NULL);
}

void loop_prepare_signals(void)
{
    mask_signals(SIG_BLOCK);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* to the capture, a limit on file sizes is a full disk */
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
    struct daemon *daemon = context;
    char message[2 * CONFIG_ERROR_SIZE];

    (void)what;
    if (number == SIGHUP) {
        daemon_reload(daemon, message, sizeof message);
        return;
    }
    log_line(SEVERITY_NOTICE, "daemon", "stopping on SIG%s", sigabbrev_np(number));
    event_base_loopbreak(daemon->parts.base);
}

/* ---- The heartbeat ---- */

/* It comes from the loop itself, so the watchdog is not fed if anything holds the loop up. */
static void beat(struct loop *loop)
{
    double period_s = fmin(HEARTBEAT_S, service_manager_watchdog_s());
    struct timeval delay = timeval_from(period_s);
    char summary[512];

    service_manager_beat(status_summary(&loop->daemon.parts, summary, sizeof summary));
    monitor_tick(loop->daemon.monitor);
    event_base_update_cache_time(loop->daemon.parts.base);
    loop->beat_due = monotonic_after(monotonic_now(), period_s);
    event_add(loop->heartbeat, &delay);
}

static void on_heartbeat(evutil_socket_t fd, short what, void *context)
{
    struct loop *loop = context;

    (void)fd;
    (void)what;
    monitor_observe_lag(loop->daemon.monitor,
                        fmax(monotonic_between(loop->beat_due, monotonic_now()), 0));
    beat(loop);
}

/* ---- Running ---- */

static void log_libevent(int severity, const char *text)
{
    log_event(&(struct log_event){
        .severity = severity >= EVENT_LOG_WARN ? SEVERITY_WARNING : SEVERITY_DEBUG,
        .component = "daemon",
        .is_fault = true,
        .text = text,
    });
}

/* The default clock ticks in milliseconds, which is too coarse for the sectors of a fast scan. */
static struct event_base *create_base(void)
{
    struct event_config *settings = event_config_new();
    struct event_base *base = NULL;

    event_set_log_callback(log_libevent);
    if (!settings)
        return NULL;
    if (event_config_set_flag(settings, EVENT_BASE_FLAG_PRECISE_TIMER) == 0)
        base = event_base_new_with_config(settings);
    event_config_free(settings);
    return base;
}

static bool add_events(struct loop *loop)
{
    struct event_base *base = loop->daemon.parts.base;

    for (size_t i = 0; i < COUNT_OF(handled_signals); i++) {
        loop->signals[i] = evsignal_new(base, handled_signals[i], on_signal, &loop->daemon);
        if (!loop->signals[i] || event_add(loop->signals[i], NULL) != 0)
            return false;
    }
    loop->heartbeat = evtimer_new(base, on_heartbeat, loop);
    return loop->heartbeat;
}

static void free_events(struct loop *loop)
{
    for (size_t i = 0; i < COUNT_OF(handled_signals); i++)
        if (loop->signals[i])
            event_free(loop->signals[i]);
    if (loop->heartbeat)
        event_free(loop->heartbeat);
}

static bool serve(struct loop *loop)
{
    const struct daemon *daemon = &loop->daemon;

    log_line(SEVERITY_NOTICE, "daemon", "modesd " MODESD_VERSION " is running as " NODE_FORMAT,
             NODE_PARTS(daemon->config->station.id));
    service_manager_ready();
    beat(loop);
    mask_signals(SIG_UNBLOCK);
    bool is_clean = event_base_dispatch(daemon->parts.base) >= 0;
    mask_signals(SIG_BLOCK);
    service_manager_stopping();
    return is_clean;
}

int loop_run(const char *config_path, struct config *config, const struct sensor_driver *driver)
{
    struct event_base *base = create_base();
    struct loop loop = {0};
    char error[2 * CONFIG_ERROR_SIZE];

    if (!base) {
        log_line(SEVERITY_ERROR, "daemon", "cannot create the event loop");
        config_free(config);
        return EXIT_FAILURE;
    }

    bool ok = daemon_start(&loop.daemon, base, config_path, config, driver, error, sizeof error);
    if (ok) {
        snprintf(error, sizeof error, "the event loop has failed");
        ok = add_events(&loop) && serve(&loop);
    }
    if (!ok)
        log_line(SEVERITY_ERROR, "daemon", "cannot run: %s", error);
    free_events(&loop);
    daemon_stop(&loop.daemon);
    event_base_free(base);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
