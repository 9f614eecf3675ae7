#include "daemon/sensors/check/workload.h"

#include "codec/bds.h"
#include "protocol/geo/sectors.h"

#include <math.h>

#define ABSENT_RANGE_NM 30.0

enum {
    ABSENT_ADDRESS = 0x000001, /* from a block that no state has been given */
    UPLINKS_IN_A_ROW = 3,
    LAST_SECTORS = 4, /* turned after the last job, for answers that must not come */
};

void workload_set_state(struct workload *workload)
{
    const struct station_settings *station = workload->plan->station;
    const struct sensor_state state = {
        .si = station->code.si,
        .code = station->code.number,
        .surveillance = (const struct sensor_map *)station->maps.surveillance,
        .lockout = (const struct sensor_map *)station->maps.lockout,
    };

    if (workload->driver->set_state)
        workload->driver->set_state(workload->sensor, &state);
}

/* Returns the job's id, or 0 if the budget or the sensor had no room. */
static uint64_t give(struct workload *workload, struct sensor_job job, uint64_t uplink_before)
{
    if (!workload->sector_room || !workload->target_room)
        return 0;
    workload->sector_room--;
    workload->target_room--;
    job.sector = workload->sector;
    event_checker_job_given(workload->checker, &job, uplink_before);
    if (workload->driver->submit(workload->sensor, &job))
        return job.id;
    event_checker_job_void(workload->checker, job.id, JOB_REFUSED);
    return 0;
}

/* These would reach real aircraft, or take a packet from one. */
static bool may_use_data_link(const struct workload *workload)
{
    return workload->checker->can.simulated || workload->plan->uplinks;
}

/* ---- The tasks ---- */

typedef void task(struct workload *workload, struct sensor_target target);

static struct sensor_job read_job(struct sensor_target target)
{
    return (struct sensor_job){
        .kind = SENSOR_JOB_READ, .target = target, .read.bds = BDS_IDENTIFICATION};
}

static void read_register(struct workload *workload, struct sensor_target target)
{
    give(workload, read_job(target), 0);
}

static void read_and_withdraw(struct workload *workload, struct sensor_target target)
{
    uint64_t id = give(workload, read_job(target), 0);

    if (id && workload->driver->withdraw && workload->driver->withdraw(workload->sensor, id))
        event_checker_job_void(workload->checker, id, JOB_WITHDRAWN);
}

static void acquire(struct workload *workload, struct sensor_target target)
{
    give(workload, (struct sensor_job){.kind = SENSOR_JOB_ACQUIRE, .target = target}, 0);
}

static void give_directed(struct workload *workload, struct sensor_job job)
{
    job.kind = SENSOR_JOB_INTERROGATE;
    job.interrogation.modes = workload->checker->can.usual_modes;
    job.interrogation.repeats = 1;
    if (job.interrogation.modes)
        give(workload, job, 0);
}

static void interrogate(struct workload *workload, struct sensor_target target)
{
    static const uint8_t bds = BDS_IDENTIFICATION;

    give_directed(workload,
                  (struct sensor_job){.target = target,
                                      .interrogation = {.register_count = 1, .registers = &bds}});
}

static void search_window(struct workload *workload, struct sensor_target target)
{
    const struct polar_window window = {0, 2 * target.position.rho_nm,
                                        target.position.theta_deg - SECTOR_DEG / 4,
                                        target.position.theta_deg + SECTOR_DEG / 4};

    give_directed(workload,
                  (struct sensor_job){.interrogation = {.has_window = true, .window = window}});
}

static void send_uplinks(struct workload *workload, struct sensor_target target)
{
    static const struct sensor_packet packet = {.size = 4};
    const struct sensor_job job = {.kind = SENSOR_JOB_UPLINK, .target = target, .uplink = &packet};
    uint64_t before = 0;

    if (!workload->checker->can.packets || !may_use_data_link(workload))
        return;
    for (int i = 0; i < UPLINKS_IN_A_ROW; i++)
        if (!(before = give(workload, job, before)))
            return;
}

static void extract_downlink(struct workload *workload, struct sensor_target target)
{
    if (workload->checker->can.packets && may_use_data_link(workload))
        give(workload, (struct sensor_job){.kind = SENSOR_JOB_DOWNLINK, .target = target}, 0);
}

static void broadcast(struct workload *workload, struct sensor_target target)
{
    (void)target;
    if (workload->checker->can.broadcasts && may_use_data_link(workload))
        give(workload, (struct sensor_job){.kind = SENSOR_JOB_BROADCAST}, 0);
}

/* ---- When each task is given ---- */

/* The tasks take turns at being first, so that a small budget still sees them all. */
static void hand_over(struct workload *workload, unsigned sector)
{
    static task *const for_target[] = {read_register, interrogate, send_uplinks, extract_downlink};
    static task *const for_absent[] = {read_register, read_and_withdraw, acquire,  interrogate,
                                       search_window, send_uplinks,      broadcast};
    const struct event_checker *checker = workload->checker;
    const struct sensor_target absent = {
        .has_address = true,
        .address = ABSENT_ADDRESS,
        .position = {ABSENT_RANGE_NM, (sector + 0.5) * SECTOR_DEG},
    };
    struct sensor_target target = workload->targets[sector];
    size_t turn = sector + checker->sectors / SENSOR_SECTORS;

    workload->targets[sector].has_address = false;
    workload->sector = sector;
    workload->sector_room = checker->can.sector_budget;
    workload->target_room = checker->can.target_budget;
    for (size_t i = 0; target.has_address && i < COUNT_OF(for_target); i++)
        for_target[(turn + i) % COUNT_OF(for_target)](workload, target);
    workload->target_room = checker->can.target_budget;
    for_absent[turn % COUNT_OF(for_absent)](workload, absent);
}

static void release_targets(struct workload *workload)
{
    for (size_t i = 0; workload->driver->release && i < SENSOR_SECTORS; i++)
        if (workload->targets[i].has_address && workload->targets[i].key)
            workload->driver->release(workload->sensor, workload->targets[i].key);
}

static void note_target(struct workload *workload, const struct sensor_report *report)
{
    const struct target_report *target = &report->target;

    if (!target->has.address || !target->has.position || target->descriptor.type == DETECTION_NONE)
        return;

    double turns = target->position.theta_deg / 360;
    size_t sector = (size_t)((turns - floor(turns)) * SENSOR_SECTORS) % SENSOR_SECTORS;
    workload->targets[sector] =
        (struct sensor_target){report->key, true, target->address, target->position};
}

static unsigned long last_sector_with_jobs(const struct workload *workload)
{
    return (unsigned long)workload->plan->scans * SENSOR_SECTORS;
}

void workload_event(struct workload *workload, const struct sensor_event *event)
{
    const struct event_checker *checker = workload->checker;
    unsigned long last = last_sector_with_jobs(workload);

    if (event->kind == SENSOR_EVENT_REPORT)
        note_target(workload, event->report);
    if (event->kind != SENSOR_EVENT_SECTOR)
        return;
    if (checker->sectors == SENSOR_SECTORS)
        workload_set_state(workload);
    else if (checker->sectors == last + LAST_SECTORS)
        release_targets(workload);
    if (checker->can.interrogates && checker->sectors > SENSOR_SECTORS && checker->sectors <= last)
        hand_over(workload, (event->sector.number + 1) % SENSOR_SECTORS);
}

bool workload_is_over(const struct workload *workload)
{
    return workload->checker->sectors > last_sector_with_jobs(workload) + LAST_SECTORS &&
           workload->checker->open_jobs == 0;
}
