/*
 * The driver. A timer fires as the beam leaves each sector, and all that happened in the sector is
 * then worked out and told, each thing with its own time.
 */
#include "daemon/sensors/sim/sim.h"

#include "codec/base.h"
#include "daemon/sensors/sim/detection.h"
#include "daemon/sensors/sim/interrogation.h"
#include "daemon/sensors/sim/pass.h"
#include "daemon/sensors/sim/replies.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define FAILURE_TEXT "simulated failure"
/* A host that is later than this, as after a suspend, is not made to catch up. */
#define LONGEST_LAG_S 10.0

/* A map is known only by asking it about points: on rings, each this much inside the last. */
#define PROBE_RING_RATIO 0.98
#define PROBE_LAST_RING_NM 0.1

enum {
    SECTOR_TIMER,
    PROBE_BEARINGS = 72,
};

static bool is_failed(const struct sim *sim, double at_s)
{
    return interval_at(sim->settings.failures, sim->settings.failure_count, at_s);
}

/* ---- Generated traffic fills the first surveillance map ---- */

static bool is_covered(const void *context, struct position position)
{
    const struct sim *sim = context;

    return sim->host->covers(sim->state.surveillance, position.latitude_deg, position.longitude_deg,
                             position.height_m) &&
           radio_has_path(sim->antenna.site.position.height_m,
                          site_to_polar(&sim->antenna.site, position).rho_nm, position.height_m);
}

static bool ring_is_covered(const struct sim *sim, double radius_nm)
{
    static const double levels[] = {50, 150, 250, 350, 410};

    for (int bearing = 0; bearing < PROBE_BEARINGS; bearing++) {
        struct position position = sim->antenna.site.position;

        fly_straight(&position, &(struct polar_velocity){1, 360.0 * bearing / PROBE_BEARINGS},
                     radius_nm);
        for (size_t i = 0; i < COUNT_OF(levels); i++) {
            position.height_m = levels[i] * METRES_PER_FLIGHT_LEVEL;
            if (is_covered(sim, position))
                return true;
        }
    }
    return false;
}

static void populate_sky(struct sim *sim)
{
    struct sky_area area = {sim->antenna.site.position, SIM_RANGE_NM, is_covered, sim};

    while (sim->state.surveillance && area.radius_nm > PROBE_LAST_RING_NM &&
           !ring_is_covered(sim, area.radius_nm * PROBE_RING_RATIO))
        area.radius_nm *= PROBE_RING_RATIO;
    if (!sim->state.surveillance || area.radius_nm <= PROBE_LAST_RING_NM)
        area = (struct sky_area){.centre = area.centre, .radius_nm = SIM_RANGE_NM};
    sky_populate(sim->antenna.sky, &area);
}

/* ---- The beam ---- */

static void pass(void *context, struct contact *contact)
{
    pass_over(context, contact);
}

static bool follows_an_uplink(const struct job_list *jobs, const struct job *job)
{
    for (const struct job *other = TAILQ_FIRST(jobs); other != job;
         other = TAILQ_NEXT(other, in_list))
        if (other->order.kind == SENSOR_JOB_UPLINK &&
            other->order.target.address == job->order.target.address)
            return true;
    return false;
}

static void sweep_sector(struct sim *sim)
{
    struct antenna *antenna = &sim->antenna;
    double end_s = antenna_sector_start_s(antenna, antenna->sector + 1);
    struct job *job;

    jobs_begin(&sim->sector_jobs[antenna->sector % SENSOR_SECTORS], &sim->sweeping);
    TAILQ_FOREACH(job, &sim->sweeping, in_list) {
        job->outcome.time_of_day_s = sim_time_of_day(sim, end_s);
        if (job->order.kind == SENSOR_JOB_INTERROGATE)
            interrogation_begin(sim, job);
        else if (job->order.kind == SENSOR_JOB_BROADCAST)
            job->outcome.result = SENSOR_DONE;
        else if (job->order.kind == SENSOR_JOB_UPLINK && follows_an_uplink(&sim->sweeping, job))
            job->outcome.result = SENSOR_NOT_TRIED;
        else /* there is nobody where it is aimed */
            job->outcome.result = SENSOR_NO_REPLY;
    }
    antenna_sweep(antenna, pass, sim);
    show_jobs_to_observer(sim, &sim->sweeping);
    end_jobs(sim, &sim->sweeping);
}

static void enter_sector(struct sim *sim)
{
    const struct antenna *antenna = &sim->antenna;
    struct sensor_event event = {
        .kind = SENSOR_EVENT_SECTOR,
        .sector.number = (unsigned)(antenna->sector % SENSOR_SECTORS),
        .sector.time_of_day_s =
            sim_time_of_day(sim, antenna_sector_start_s(antenna, antenna->sector)),
    };

    sim->host->emit(sim->host, &event);
}

static void wake_at(struct sim *sim, double at_s)
{
    sim->host->set_timer(sim->host, SECTOR_TIMER, at_s - sky_time(sim->antenna.sky, 0));
}

static void turn(struct sim *sim, double now_s)
{
    struct antenna *antenna = &sim->antenna;

    if (sim->turning && now_s - antenna_sector_start_s(antenna, antenna->sector) < LONGEST_LAG_S) {
        sweep_sector(sim);
    } else {
        double from_s = now_s - sim->resume_s < LONGEST_LAG_S ? sim->resume_s : now_s;

        if (!sky_is_populated(antenna->sky))
            populate_sky(sim);
        antenna_point(antenna, antenna_sector_at(antenna, from_s));
        sim->turning = true;
    }
    enter_sector(sim);
    wake_at(sim, antenna_sector_start_s(antenna, antenna->sector + 1));
}

static void sim_on_timer(void *sensor, unsigned timer)
{
    struct sim *sim = sensor;
    struct sensor_time now = sim->host->now(sim->host);
    double now_s = sky_time(sim->antenna.sky, now.monotonic_s);

    (void)timer;
    sim->midnight_s = now_s - now.time_of_day_s;
    if (is_failed(sim, now_s)) {
        sim->host->emit(sim->host, &(struct sensor_event){.kind = SENSOR_EVENT_FAILED,
                                                          .failure = FAILURE_TEXT});
    } else if (interval_at(sim->settings.stalls, sim->settings.stall_count, now_s)) {
        sim->turning = false;
        sim->resume_s = now_s + sim->antenna.scan_period_s / SENSOR_SECTORS;
        wake_at(sim, sim->resume_s);
    } else {
        turn(sim, now_s);
    }
}

/* ---- Jobs ---- */

/*
 * The contact that will answer a job, if that can be told before the beam gets there. A roll-call
 * to acquire also reaches any other flight there that has the same address.
 */
static struct contact *addressee(const struct sim *sim, const struct sensor_job *order)
{
    const struct sensor_target *target = &order->target;
    struct contact *first = contact_with_key(sim, target->key);
    bool acquires = order->kind == SENSOR_JOB_ACQUIRE;

    if (order->kind == SENSOR_JOB_BROADCAST ||
        (order->kind == SENSOR_JOB_INTERROGATE && order->interrogation.has_window))
        return NULL;
    if (first || !target->has_address)
        return first;
    for (const struct flight *flight = sky_find(sim->antenna.sky, target->address); flight;
         flight = sky_find_next(flight)) {
        struct contact *contact = &sim->antenna.contacts[flight->place];

        if (!contact_is_awake(contact) || contact_is_gone(&sim->antenna, contact))
            continue;
        contact->is_sought |= acquires;
        if (aim_reach(sim, target->position, contact) != REACH_REPLY)
            continue;
        if (!first)
            first = contact;
        else if (acquires)
            contact->shared_job = order->id;
    }
    return first;
}

static bool sim_submit(void *sensor, const struct sensor_job *order)
{
    struct sim *sim = sensor;
    struct contact *contact = addressee(sim, order);

    return job_add(&sim->jobs,
                   contact ? &contact->jobs : &sim->sector_jobs[order->sector % SENSOR_SECTORS],
                   order);
}

static bool sim_withdraw(void *sensor, uint64_t id)
{
    struct sim *sim = sensor;
    struct job *job = job_find(&sim->jobs, id);

    if (!job || job->begun)
        return false;
    for (const struct flight *flight = sky_find(sim->antenna.sky, job->order.target.address);
         flight; flight = sky_find_next(flight))
        if (sim->antenna.contacts[flight->place].shared_job == id)
            sim->antenna.contacts[flight->place].shared_job = 0;
    job_free(&sim->jobs, job);
    return true;
}

static void sim_release(void *sensor, uint32_t key)
{
    struct contact *contact = contact_with_key(sensor, key);

    if (contact)
        contact->key = 0;
}

static void sim_set_state(void *sensor, const struct sensor_state *state)
{
    struct sim *sim = sensor;

    sim->state = *state;
}

/* ---- Opening and closing ---- */

static void sim_close(void *sensor)
{
    struct sim *sim = sensor;

    job_table_finish(&sim->jobs);
    antenna_finish(&sim->antenna);
    if (sim->owns_sky)
        sky_free(sim->settings.sky);
    free(sim->replies);
    free(sim);
}

static struct sim_settings with_defaults(struct sim_settings settings)
{
    if (settings.scan_period_s == 0)
        settings.scan_period_s = SIM_DEFAULT_SCAN_PERIOD_S;
    if (settings.beam_width_deg == 0)
        settings.beam_width_deg = SIM_DEFAULT_BEAM_WIDTH_DEG;
    if (!settings.fade_scans)
        settings.fade_scans = SIM_DEFAULT_FADE_SCANS;
    if (!settings.sector_budget)
        settings.sector_budget = SIM_DEFAULT_SECTOR_BUDGET;
    if (!settings.target_budget)
        settings.target_budget = SIM_DEFAULT_TARGET_BUDGET;
    if (settings.reach_nm == 0 || settings.reach_nm > SIM_RANGE_NM)
        settings.reach_nm = SIM_RANGE_NM;
    return settings;
}

static struct sim *sim_create(struct sensor_host *host, const struct sensor_setup *setup)
{
    struct position site = {setup->latitude_deg, setup->longitude_deg, setup->height_m};
    struct sim *sim = calloc(1, sizeof *sim);

    if (!sim)
        return NULL;
    struct sim_settings *settings = &sim->settings;

    *settings = with_defaults(*(const struct sim_settings *)setup->built_in);
    sim->host = host;
    sim->id = (uint16_t)(setup->sac << 8 | setup->sic);
    sim->random.state = (uint64_t)sim->id << 32 | settings->seed;
    for (size_t sector = 0; sector < SENSOR_SECTORS; sector++)
        TAILQ_INIT(&sim->sector_jobs[sector]);
    sim->owns_sky = !settings->sky;
    if (sim->owns_sky)
        settings->sky =
            sky_create(&settings->traffic, settings->aircraft, settings->aircraft_count);
    if (settings->sky && antenna_init(&sim->antenna, settings, site))
        return sim;
    sim_close(sim);
    return NULL;
}

static void *sim_open(struct sensor_host *host, const struct sensor_setup *setup,
                      struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    struct sim *sim = sim_create(host, setup);

    if (!sim) {
        snprintf(error, error_size, "out of memory");
        return NULL;
    }
    double monotonic_s = host->now(host).monotonic_s;

    sky_start(sim->antenna.sky, monotonic_s);
    double now_s = sky_time(sim->antenna.sky, monotonic_s);

    /* The very first opening succeeds, so that a station can start with a failure. */
    if (now_s > 0 && is_failed(sim, now_s)) {
        snprintf(error, error_size, FAILURE_TEXT);
        sim_close(sim);
        return NULL;
    }
    *capabilities = (struct sensor_capabilities){
        .interrogates = true,
        .rotates = true,
        .simulated = true,
        .packets = true,
        .broadcasts = true,
        .modes = sim_modes,
        .usual_modes = sim_usual_modes,
        .scan_period_s = sim->settings.scan_period_s,
        .sector_budget = sim->settings.sector_budget,
        .target_budget = sim->settings.target_budget,
    };
    sim->resume_s = now_s;
    wake_at(sim, now_s);
    return sim;
}

const struct sensor_driver sim_driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "sim",
    .open = sim_open,
    .close = sim_close,
    .on_timer = sim_on_timer,
    .set_state = sim_set_state,
    .submit = sim_submit,
    .withdraw = sim_withdraw,
    .release = sim_release,
};
