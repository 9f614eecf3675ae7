/*
 * A driver with one aircraft, which keeps the contract except for what the option `fault` names.
 * With the option `threaded`, a thread turns the antenna and posts all events.
 *
 * The option `switch` names a symbolic link, whose text a test can change to "fail" or "stall".
 */
#include <fcntl.h>
#include <pthread.h>
#include <sensor.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_JOBS = 64,
    ADDRESS = 0x3C6586,
    TARGET_SECTOR = 8,
    FLOOD = 5000,
};

static struct sensor_host *host;
static const struct sensor_setup *setup;
static double scan_period_s, next_sector_s;
static unsigned sector, openings;

static pthread_t thread;
static bool has_thread;
static atomic_bool is_closing;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* over the jobs */
static struct sensor_job jobs[MAX_JOBS];
static size_t job_count;

static const char *option(const char *name, const char *otherwise)
{
    for (size_t i = 0; i < setup->option_count; i++)
        if (strcmp(setup->options[i].name, name) == 0)
            return setup->options[i].value;
    return otherwise;
}

static bool has_fault(const char *fault)
{
    return strcmp(option("fault", ""), fault) == 0;
}

static bool is_switched_to(const char *word)
{
    char text[16] = "";

    return readlink(option("switch", ""), text, sizeof text - 1) > 0 && strcmp(text, word) == 0;
}

static void tell(struct sensor_event event)
{
    if (option("threaded", NULL) && !has_fault("emit-from-thread"))
        host->post(host, &event);
    else
        host->emit(host, &event);
}

static void report(enum sensor_event_kind kind, uint64_t job)
{
    const struct sensor_report detection = {
        .key = 1,
        .target = {
            .has = {.descriptor = true,
                    .position = !has_fault("no-position"),
                    .address = true,
                    .level = true,
                    .capability = true},
            .descriptor.type = DETECTION_ROLL_CALL,
            .position = {has_fault("huge-range") ? 1e9 : 60, has_fault("late-report") ? 30 : 95},
            .address = ADDRESS,
            .level.flight_level = 350,
            .capability = {.com = 3, .specific_services = true}}};

    tell((struct sensor_event){.kind = kind, .report = &detection, .job = job});
}

static void end_job(uint64_t id, enum sensor_result result)
{
    const struct sensor_outcome outcome = {
        .job = id, .result = result, .time_of_day_s = host->now(host).time_of_day_s};

    tell((struct sensor_event){.kind = SENSOR_EVENT_OUTCOME, .outcome = &outcome});
}

static bool submit(void *sensor, const struct sensor_job *job)
{
    (void)sensor;
    if (has_fault("crash"))
        abort();
    if (has_fault("exit"))
        _exit(0);
    while (has_fault("hang"))
        pause();
    if (has_fault("emit-from-submit")) {
        end_job(job->id, SENSOR_NOT_TRIED);
        return true;
    }
    pthread_mutex_lock(&lock);
    bool fits = job_count < MAX_JOBS;
    if (fits)
        jobs[job_count++] = *job;
    pthread_mutex_unlock(&lock);
    return fits && !has_fault("answers-refused");
}

/* Takes out the job with this id or, for 0, the next one of the beam's sector. */
static bool take_job(uint64_t id, struct sensor_job *job)
{
    bool is_found = false;

    pthread_mutex_lock(&lock);
    for (size_t n = 0; n < job_count && !is_found; n++) {
        size_t i = has_fault("newest-first") ? job_count - 1 - n : n;

        is_found = id ? jobs[i].id == id : jobs[i].sector == sector;
        if (is_found) {
            *job = jobs[i];
            memmove(&jobs[i], &jobs[i + 1], (--job_count - i) * sizeof *job);
        }
    }
    pthread_mutex_unlock(&lock);
    return is_found;
}

static bool withdraw(void *sensor, uint64_t id)
{
    struct sensor_job job;

    (void)sensor;
    return has_fault("answers-withdrawn") || take_job(id, &job);
}

static void do_job(const struct sensor_job *job, bool *has_uplink_failed)
{
    bool is_uplink = job->kind == SENSOR_JOB_UPLINK;
    bool answers = job->target.address == ADDRESS && !(is_uplink && option("deaf", NULL));
    bool replies = answers && job->kind == SENSOR_JOB_INTERROGATE;

    if (has_fault("no-outcome"))
        return;
    if (is_uplink && *has_uplink_failed && !has_fault("uplink-after-failure")) {
        end_job(job->id, SENSOR_NOT_TRIED);
        return;
    }
    *has_uplink_failed |= is_uplink && !answers;
    if (replies && !has_fault("late-reply"))
        report(SENSOR_EVENT_REPLY, job->id);
    end_job(job->id,
            answers || job->kind == SENSOR_JOB_INTERROGATE ? SENSOR_DONE : SENSOR_NO_REPLY);
    if (replies && has_fault("late-reply"))
        report(SENSOR_EVENT_REPLY, job->id);
    if (has_fault("two-outcomes"))
        end_job(job->id, SENSOR_DONE);
    if (has_fault("unknown-job"))
        end_job(job->id << 32, SENSOR_DONE);
}

static void sweep(void)
{
    bool sees_target = sector == TARGET_SECTOR;
    bool has_uplink_failed = false;
    struct sensor_job job;

    if (sees_target && !has_fault("report-after-outcome"))
        report(SENSOR_EVENT_REPORT, 0);
    while (take_job(0, &job))
        do_job(&job, &has_uplink_failed);
    if (sees_target && has_fault("report-after-outcome"))
        report(SENSOR_EVENT_REPORT, 0);
    if (sees_target && has_fault("two-reports"))
        report(SENSOR_EVENT_REPORT, 0);

    sector = (sector + 1) % SENSOR_SECTORS;
    if (sector != 3 || !has_fault("skips-sector"))
        tell((struct sensor_event){
            .kind = SENSOR_EVENT_SECTOR,
            .sector = {.number = sector, .time_of_day_s = host->now(host).time_of_day_s}});
}

static void turn(void)
{
    if (is_switched_to("fail") || has_fault("fails"))
        tell((struct sensor_event){.kind = SENSOR_EVENT_FAILED, .failure = "no \033[1mpower"});
    else if (!is_switched_to("stall") && !has_fault("silent"))
        sweep();
    next_sector_s += scan_period_s / SENSOR_SECTORS;
}

static void on_timer(void *sensor, unsigned timer)
{
    (void)sensor;
    if (has_fault("sleeps") && sector == 0 && job_count)
        usleep(200000);
    turn();
    host->set_timer(host, timer, next_sector_s);
}

static void *run_thread(void *unused)
{
    if (has_fault("timer-from-thread"))
        host->set_timer(host, 1, 0);
    while (!is_closing) {
        usleep((useconds_t)(scan_period_s / SENSOR_SECTORS * 1e6));
        turn();
    }
    return unused;
}

static void *outlive_close(void *old_host)
{
    struct sensor_host *stale = old_host;

    for (int i = 0; i < 6000; i++) {
        usleep(10000);
        stale->now(stale);
    }
    return NULL;
}

static void misbehave_in_open(void)
{
    const struct sensor_event period = {.kind = SENSOR_EVENT_PERIOD,
                                        .scan_period_s = scan_period_s};
    pthread_t stray;

    if (has_fault("prints"))
        puts("the driver prints this");
    if (has_fault("outlives-close") && openings == 1)
        pthread_create(&stray, NULL, outlive_close, host);
    if (has_fault("leaks-descriptor"))
        open("/dev/null", O_RDONLY);
    if (has_fault("null-event"))
        host->post(host, NULL);
    for (int i = 0; has_fault("floods") && i < FLOOD; i++)
        host->post(host, &period);
}

static void *open_sensor(struct sensor_host *new_host, const struct sensor_setup *new_setup,
                         struct sensor_capabilities *can, char *error, size_t error_size)
{
    host = new_host;
    setup = new_setup;
    openings++;
    next_sector_s = host->now(host).monotonic_s;
    snprintf(error, error_size, "opening %u at %.3f s", openings, next_sector_s);
    host->log(host, SENSOR_LOG_INFO, error);
    if (is_switched_to("fail") || (has_fault("opens-once") && openings > 1)) {
        snprintf(error, error_size, "still no power");
        return NULL;
    }
    scan_period_s = strtod(option("scan_period_s", "0.1"), NULL);
    sector = SENSOR_SECTORS - 1;
    job_count = 0;
    is_closing = false;
    *can = (struct sensor_capabilities){.interrogates = true,
                                        .rotates = !has_fault("does-not-rotate"),
                                        .simulated = !option("real", NULL),
                                        .packets = true,
                                        .modes = SENSOR_MODE_ROLL_CALL_C,
                                        .usual_modes = SENSOR_MODE_ROLL_CALL_C,
                                        .scan_period_s = scan_period_s,
                                        .sector_budget = has_fault("no-budget") ? 0 : 16,
                                        .target_budget = 8};
    misbehave_in_open();
    has_thread = option("threaded", NULL) && pthread_create(&thread, NULL, run_thread, NULL) == 0;
    if (!has_thread)
        host->set_timer(host, 0, next_sector_s);
    return jobs;
}

static void close_sensor(void *sensor)
{
    (void)sensor;
    is_closing = true;
    if (has_thread)
        pthread_join(thread, NULL);
}

const struct sensor_driver modesd_sensor_driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "faulty",
    .open = open_sensor,
    .close = close_sensor,
    .on_timer = on_timer,
    .submit = submit,
    .withdraw = withdraw,
};
