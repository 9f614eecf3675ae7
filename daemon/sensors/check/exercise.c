#include "daemon/sensors/check/exercise.h"

#include "protocol/geo/sectors.h"

#include <math.h>

#define NOBODY_RANGE_NM 30.0

enum {
    NOBODY_ADDRESS = 0x000001, /* from a block that no state has been given */
    IDENTIFICATION_BDS = 0x20,
    UPLINKS_IN_A_ROW = 3,
    LAST_SECTORS = 4, /* turned after the last job, for answers that must not come */
};

void exercise_set_state(struct exercise *exercise)
{
    const struct station_settings *station = exercise->plan->station;
    const struct sensor_state state = {
        .si = station->code.si,
        .code = station->code.number,
        .surveillance = (const struct sensor_map *)station->maps.surveillance,
        .lockout = (const struct sensor_map *)station->maps.lockout,
    };

    if (exercise->driver->set_state)
        exercise->driver->set_state(exercise->sensor, &state);
}

/* Returns the job's id, or 0 if the budget or the sensor had no room. */
static uint64_t give(struct exercise *exercise, struct sensor_job job, uint64_t uplink_before)
{
    if (!exercise->sector_room || !exercise->target_room)
        return 0;
    exercise->sector_room--;
    exercise->target_room--;
    job.sector = exercise->sector;
    referee_job_given(exercise->referee, &job, uplink_before);
    if (exercise->driver->submit(exercise->sensor, &job))
        return job.id;
    referee_job_void(exercise->referee, job.id, JOB_REFUSED);
    return 0;
}

/* These would reach real aircraft, or take a packet from one. */
static bool may_use_data_link(const struct exercise *exercise)
{
    return exercise->referee->can.simulated || exercise->plan->uplinks;
}

/* ---- The tasks ---- */

typedef void task(struct exercise *exercise, struct sensor_target target);

static struct sensor_job read_job(struct sensor_target target)
{
    return (struct sensor_job){
        .kind = SENSOR_JOB_READ, .target = target, .read.bds = IDENTIFICATION_BDS};
}

static void read_register(struct exercise *exercise, struct sensor_target target)
{
    give(exercise, read_job(target), 0);
}

static void read_and_withdraw(struct exercise *exercise, struct sensor_target target)
{
    uint64_t id = give(exercise, read_job(target), 0);

    if (id && exercise->driver->withdraw && exercise->driver->withdraw(exercise->sensor, id))
        referee_job_void(exercise->referee, id, JOB_WITHDRAWN);
}

static void acquire(struct exercise *exercise, struct sensor_target target)
{
    give(exercise, (struct sensor_job){.kind = SENSOR_JOB_ACQUIRE, .target = target}, 0);
}

static void give_directed(struct exercise *exercise, struct sensor_job job)
{
    job.kind = SENSOR_JOB_INTERROGATE;
    job.interrogation.modes = exercise->referee->can.usual_modes;
    job.interrogation.repeats = 1;
    if (job.interrogation.modes)
        give(exercise, job, 0);
}

static void interrogate(struct exercise *exercise, struct sensor_target target)
{
    static const uint8_t bds = IDENTIFICATION_BDS;

    give_directed(exercise,
                  (struct sensor_job){.target = target,
                                      .interrogation = {.register_count = 1, .registers = &bds}});
}

static void search_window(struct exercise *exercise, struct sensor_target target)
{
    const struct polar_window window = {0, 2 * target.position.rho_nm,
                                        target.position.theta_deg - SECTOR_DEG / 4,
                                        target.position.theta_deg + SECTOR_DEG / 4};

    give_directed(exercise,
                  (struct sensor_job){.interrogation = {.has_window = true, .window = window}});
}

static void send_uplinks(struct exercise *exercise, struct sensor_target target)
{
    static const struct sensor_packet packet = {.size = 4};
    const struct sensor_job job = {.kind = SENSOR_JOB_UPLINK, .target = target, .uplink = &packet};
    uint64_t before = 0;

    if (!exercise->referee->can.packets || !may_use_data_link(exercise))
        return;
    for (int i = 0; i < UPLINKS_IN_A_ROW; i++)
        if (!(before = give(exercise, job, before)))
            return;
}

static void extract_downlink(struct exercise *exercise, struct sensor_target target)
{
    if (exercise->referee->can.packets && may_use_data_link(exercise))
        give(exercise, (struct sensor_job){.kind = SENSOR_JOB_DOWNLINK, .target = target}, 0);
}

static void broadcast(struct exercise *exercise, struct sensor_target target)
{
    (void)target;
    if (exercise->referee->can.broadcasts && may_use_data_link(exercise))
        give(exercise, (struct sensor_job){.kind = SENSOR_JOB_BROADCAST}, 0);
}

/* ---- The course ---- */

/* The tasks take turns at being first, so that a small budget still sees them all. */
static void hand_over(struct exercise *exercise, unsigned sector)
{
    static task *const for_target[] = {read_register, interrogate, send_uplinks, extract_downlink};
    static task *const for_nobody[] = {read_register, read_and_withdraw, acquire,  interrogate,
                                       search_window, send_uplinks,      broadcast};
    const struct referee *referee = exercise->referee;
    const struct sensor_target nobody = {
        .has_address = true,
        .address = NOBODY_ADDRESS,
        .position = {NOBODY_RANGE_NM, (sector + 0.5) * SECTOR_DEG},
    };
    struct sensor_target target = exercise->targets[sector];
    size_t turn = sector + referee->sectors / SENSOR_SECTORS;

    exercise->targets[sector].has_address = false;
    exercise->sector = sector;
    exercise->sector_room = referee->can.sector_budget;
    exercise->target_room = referee->can.target_budget;
    for (size_t i = 0; target.has_address && i < COUNT_OF(for_target); i++)
        for_target[(turn + i) % COUNT_OF(for_target)](exercise, target);
    exercise->target_room = referee->can.target_budget;
    for_nobody[turn % COUNT_OF(for_nobody)](exercise, nobody);
}

static void release_targets(struct exercise *exercise)
{
    for (size_t i = 0; exercise->driver->release && i < SENSOR_SECTORS; i++)
        if (exercise->targets[i].has_address && exercise->targets[i].key)
            exercise->driver->release(exercise->sensor, exercise->targets[i].key);
}

static void note_target(struct exercise *exercise, const struct sensor_report *report)
{
    const struct target_report *target = &report->target;

    if (!target->has.address || !target->has.position || target->descriptor.type == DETECTION_NONE)
        return;

    double turns = target->position.theta_deg / 360;
    size_t sector = (size_t)((turns - floor(turns)) * SENSOR_SECTORS) % SENSOR_SECTORS;
    exercise->targets[sector] =
        (struct sensor_target){report->key, true, target->address, target->position};
}

static unsigned long last_sector_with_jobs(const struct exercise *exercise)
{
    return (unsigned long)exercise->plan->scans * SENSOR_SECTORS;
}

void exercise_event(struct exercise *exercise, const struct sensor_event *event)
{
    const struct referee *referee = exercise->referee;
    unsigned long last = last_sector_with_jobs(exercise);

    if (event->kind == SENSOR_EVENT_REPORT)
        note_target(exercise, event->report);
    if (event->kind != SENSOR_EVENT_SECTOR)
        return;
    if (referee->sectors == SENSOR_SECTORS)
        exercise_set_state(exercise);
    else if (referee->sectors == last + LAST_SECTORS)
        release_targets(exercise);
    if (referee->can.interrogates && referee->sectors > SENSOR_SECTORS && referee->sectors <= last)
        hand_over(exercise, (event->sector.number + 1) % SENSOR_SECTORS);
}

bool exercise_is_over(const struct exercise *exercise)
{
    return exercise->referee->sectors > last_sector_with_jobs(exercise) + LAST_SECTORS &&
           exercise->referee->open_jobs == 0;
}
