/*
 * An example driver: a make-believe interrogator with one test transponder in view.
 *
 * It shows the three ways in which a driver gets to run. A timer turns the antenna. A descriptor
 * takes datagrams that move the transponder. A thread looks for a fault, which may block.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <sensor.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define RADIANS_PER_DEGREE 0.017453292519943295
#define MODES (SENSOR_MODE_S_ALL_CALL | SENSOR_MODE_ROLL_CALL_A | SENSOR_MODE_ROLL_CALL_C)

enum {
    SECTOR_TIMER = 0,
    MAX_JOBS = 64,
    TARGET_KEY = 1,
    TARGET_ADDRESS = 0xE0A001,
    TARGET_FLIGHT_LEVEL = 100,
};

/* A job's pointers die with the call that passes it, so its list of registers is copied. */
struct job {
    struct sensor_job order;
    uint8_t registers[ASTERIX_MAX_REPEATS];
};

struct example {
    struct sensor_host *host;
    const struct sensor_setup *setup;
    struct sensor_state state;

    double scan_period_s, port; /* the options */
    struct polar_position target;
    const char *fault_file;

    unsigned sector;      /* that the beam is in */
    double next_sector_s; /* monotonic */
    struct job jobs[MAX_JOBS];
    size_t job_count;

    int socket;
    pthread_t monitor;
    bool has_monitor;
    atomic_bool is_closing;
};

static void emit(struct example *self, struct sensor_event event)
{
    self->host->emit(self->host, &event);
}

/* ---- The transponder ---- */

/* A flat earth will do here. */
static bool is_in_map(const struct example *self)
{
    const struct sensor_setup *site = self->setup;
    double theta = self->target.theta_deg * RADIANS_PER_DEGREE, arc_deg = self->target.rho_nm / 60;
    double east_deg = arc_deg * sin(theta) / cos(site->latitude_deg * RADIANS_PER_DEGREE);

    return self->host->covers(self->state.surveillance, site->latitude_deg + arc_deg * cos(theta),
                              site->longitude_deg + east_deg, TARGET_FLIGHT_LEVEL * 30.48);
}

static unsigned target_sector(const struct example *self)
{
    return (unsigned)(self->target.theta_deg / 360 * SENSOR_SECTORS) % SENSOR_SECTORS;
}

static bool is_in_beam(const struct example *self)
{
    return target_sector(self) == self->sector && is_in_map(self);
}

static bool is_window(const struct sensor_job *job)
{
    return job->kind == SENSOR_JOB_INTERROGATE && job->interrogation.has_window;
}

static bool is_aimed_at_target(const struct example *self, const struct sensor_job *job)
{
    const struct polar_window *window = &job->interrogation.window;
    struct polar_position at = self->target;

    if (job->target.has_address && job->target.address != TARGET_ADDRESS)
        return false;
    if (!is_window(job))
        return fabs(job->target.position.rho_nm - at.rho_nm) < 2 &&
               fabs(remainder(job->target.position.theta_deg - at.theta_deg, 360)) < 3;
    return at.rho_nm >= window->rho_start_nm && at.rho_nm <= window->rho_end_nm &&
           fmod(at.theta_deg - window->theta_start_deg + 360, 360) <=
               fmod(window->theta_end_deg - window->theta_start_deg + 360, 360);
}

static struct sensor_report detection(const struct example *self)
{
    return (struct sensor_report){
        .key = TARGET_KEY,
        .target.has = {.descriptor = true,
                       .position = true,
                       .address = true,
                       .level = true,
                       .mode_3a = true,
                       .callsign = true,
                       .capability = true},
        .target.descriptor.type = DETECTION_ROLL_CALL,
        .target.position = self->target,
        .target.address = TARGET_ADDRESS,
        .target.level.flight_level = TARGET_FLIGHT_LEVEL,
        .target.mode_3a.code = 07777,
        .target.callsign = "EXAMPLE",
        .target.capability = {.com = 1, .specific_services = true},
    };
}

/* Each of its registers holds its own number, then zeros. */
static void add_register(struct target_report *target, uint8_t bds)
{
    target->has.registers = true;
    if (target->register_count < ASTERIX_MAX_REPEATS)
        target->registers[target->register_count++] = (struct mode_s_register){bds, {bds}};
}

static void add_directed_registers(struct target_report *target, const struct job *job)
{
    for (size_t i = 0; i < job->order.interrogation.register_count; i++)
        add_register(target, job->registers[i]);
}

/* ---- Jobs ---- */

static bool example_submit(void *sensor, const struct sensor_job *order)
{
    struct example *self = sensor;

    if (self->job_count == MAX_JOBS)
        return false;

    struct job *job = &self->jobs[self->job_count++];
    job->order = *order;
    /* The aim is a prediction, and may lie just over a sector's edge from the target. */
    if (!is_window(order) && is_aimed_at_target(self, order))
        job->order.sector = target_sector(self);
    if (order->kind == SENSOR_JOB_INTERROGATE && order->interrogation.register_count)
        memcpy(job->registers, order->interrogation.registers, order->interrogation.register_count);
    return true;
}

static void remove_job(struct example *self, size_t index)
{
    self->job_count--;
    memmove(&self->jobs[index], &self->jobs[index + 1],
            (self->job_count - index) * sizeof self->jobs[0]);
}

static bool example_withdraw(void *sensor, uint64_t job)
{
    struct example *self = sensor;

    for (size_t i = 0; i < self->job_count; i++)
        if (self->jobs[i].order.id == job) {
            remove_job(self, i);
            return true;
        }
    return false;
}

/* Takes the oldest job of this sector out of the list, which may change during any `emit`. */
static bool take_job(struct example *self, struct job *job)
{
    for (size_t i = 0; i < self->job_count; i++)
        if (self->jobs[i].order.sector == self->sector) {
            *job = self->jobs[i];
            remove_job(self, i);
            return true;
        }
    return false;
}

static void do_job(struct example *self, const struct job *job, double time_of_day_s)
{
    const struct sensor_job *order = &job->order;
    bool answers = is_in_beam(self) && is_aimed_at_target(self, order);
    struct sensor_outcome outcome = {.job = order->id,
                                     .result = answers ? SENSOR_DONE : SENSOR_NO_REPLY,
                                     .time_of_day_s = time_of_day_s};

    if (order->kind == SENSOR_JOB_READ) {
        outcome.data[0] = order->read.bds;
    } else if (order->kind == SENSOR_JOB_INTERROGATE) {
        struct sensor_report report = detection(self);

        add_directed_registers(&report.target, job);
        if (answers)
            emit(self, (struct sensor_event){
                           .kind = SENSOR_EVENT_REPLY, .report = &report, .job = order->id});
        outcome.result = SENSOR_DONE;
        outcome.tally = (struct sensor_tally){.roll_calls = 1};
    }
    emit(self, (struct sensor_event){.kind = SENSOR_EVENT_OUTCOME, .outcome = &outcome});
}

/* ---- The timer: the beam leaves a sector ---- */

static void report_target(struct example *self)
{
    struct sensor_report report = detection(self);

    for (const struct job *job = self->jobs; job < self->jobs + self->job_count; job++) {
        if (job->order.sector != self->sector || !is_aimed_at_target(self, &job->order))
            continue;
        if (job->order.kind == SENSOR_JOB_READ && job->order.read.publish)
            add_register(&report.target, job->order.read.bds);
        else if (job->order.kind == SENSOR_JOB_INTERROGATE)
            add_directed_registers(&report.target, job);
    }
    emit(self, (struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = &report});
}

/* The order is that of rules 3 and 4: the routine report, then the jobs, then the next sector. */
static void example_on_timer(void *sensor, unsigned timer)
{
    struct example *self = sensor;
    struct sensor_time now = self->host->now(self->host);
    struct job job;

    if (is_in_beam(self))
        report_target(self);
    while (take_job(self, &job))
        do_job(self, &job, now.time_of_day_s);

    self->sector = (self->sector + 1) % SENSOR_SECTORS;
    emit(self, (struct sensor_event){
                   .kind = SENSOR_EVENT_SECTOR,
                   .sector = {.number = self->sector, .time_of_day_s = now.time_of_day_s}});
    self->next_sector_s += self->scan_period_s / SENSOR_SECTORS;
    self->host->set_timer(self->host, timer, self->next_sector_s);
}

/* ---- The descriptor: a datagram moves the transponder ---- */

static void example_on_ready(void *sensor, int fd, unsigned events)
{
    struct example *self = sensor;
    char text[64] = "", *azimuth, *end;

    (void)events;
    if (recv(fd, text, sizeof text - 1, 0) < 0)
        return;

    double rho_nm = strtod(text, &azimuth), theta_deg = strtod(azimuth, &end);
    if (end != azimuth && rho_nm >= 0 && rho_nm <= 255 && theta_deg >= 0 && theta_deg < 360)
        self->target = (struct polar_position){rho_nm, theta_deg};
    else
        self->host->log(self->host, SENSOR_LOG_WARNING, "a datagram is not \"RANGE AZIMUTH\"");
}

static bool listen_for_moves(struct example *self)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)self->port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};

    self->socket = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return self->socket >= 0 &&
           bind(self->socket, (struct sockaddr *)&address, sizeof address) == 0 &&
           self->host->watch(self->host, self->socket, SENSOR_READABLE);
}

/* ---- The thread: a fault is posted ---- */

static void *monitor_faults(void *sensor)
{
    struct example *self = sensor;

    while (!self->is_closing && access(self->fault_file, F_OK) != 0)
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    if (!self->is_closing)
        self->host->post(self->host, &(struct sensor_event){.kind = SENSOR_EVENT_FAILED,
                                                            .failure = "the fault file exists"});
    return NULL;
}

/* ---- Opening and closing ---- */

static bool read_number(const char *text, double low, double high, double *value)
{
    char *end;

    *value = strtod(text, &end);
    return end != text && !*end && *value >= low && *value <= high;
}

static bool read_option(struct example *self, const struct sensor_option *option)
{
    if (strcmp(option->name, "scan_period_s") == 0)
        return read_number(option->value, 0.1, 20, &self->scan_period_s);
    if (strcmp(option->name, "target.range_nm") == 0)
        return read_number(option->value, 0, 255, &self->target.rho_nm);
    if (strcmp(option->name, "target.azimuth_deg") == 0)
        return read_number(option->value, 0, 360, &self->target.theta_deg);
    if (strcmp(option->name, "port") == 0)
        return read_number(option->value, 1, 65535, &self->port);
    if (strcmp(option->name, "fault_file") != 0)
        return false;
    self->fault_file = option->value;
    return true;
}

static bool start(struct example *self, char *error, size_t error_size)
{
    for (size_t i = 0; i < self->setup->option_count; i++) {
        const struct sensor_option *option = &self->setup->options[i];

        if (!read_option(self, option)) {
            snprintf(error, error_size, "option %s = %s is unknown or out of range", option->name,
                     option->value);
            return false;
        }
    }
    if (self->port > 0 && !listen_for_moves(self)) {
        snprintf(error, error_size, "cannot listen on port %g: %s", self->port, strerror(errno));
        return false;
    }
    if (!self->fault_file)
        return true;
    self->has_monitor = pthread_create(&self->monitor, NULL, monitor_faults, self) == 0;
    if (!self->has_monitor)
        snprintf(error, error_size, "cannot start a thread");
    return self->has_monitor;
}

static void example_close(void *sensor)
{
    struct example *self = sensor;

    self->is_closing = true;
    if (self->has_monitor)
        pthread_join(self->monitor, NULL);
    if (self->socket >= 0) {
        self->host->watch(self->host, self->socket, 0);
        close(self->socket);
    }
    free(self);
}

static void *example_open(struct sensor_host *host, const struct sensor_setup *setup,
                          struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    struct example *self = malloc(sizeof *self);

    if (!self) {
        snprintf(error, error_size, "out of memory");
        return NULL;
    }
    *self = (struct example){.host = host,
                             .setup = setup,
                             .scan_period_s = 1,
                             .target = {40, 50},
                             .sector = SENSOR_SECTORS - 1,
                             .next_sector_s = host->now(host).monotonic_s,
                             .socket = -1};
    if (!start(self, error, error_size)) {
        example_close(self);
        return NULL;
    }
    *capabilities = (struct sensor_capabilities){.interrogates = true,
                                                 .rotates = true,
                                                 .simulated = true,
                                                 .modes = MODES,
                                                 .usual_modes = MODES,
                                                 .scan_period_s = self->scan_period_s,
                                                 .sector_budget = MAX_JOBS / 2,
                                                 .target_budget = 8};
    host->set_timer(host, SECTOR_TIMER, self->next_sector_s);
    return self;
}

static void example_set_state(void *sensor, const struct sensor_state *state)
{
    ((struct example *)sensor)->state = *state;
}

const struct sensor_driver modesd_sensor_driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "example",
    .open = example_open,
    .close = example_close,
    .on_timer = example_on_timer,
    .on_ready = example_on_ready,
    .set_state = example_set_state,
    .submit = example_submit,
    .withdraw = example_withdraw,
};
