/*
 * A broadcast runs in all of its sectors or in none, and its time runs only while it does. The
 * sectors go by priority; among equals a running broadcast keeps them, and the rest wait in order.
 *
 * The work in the beam belongs to the sectors, not to the broadcasts, and is queued again after
 * each pass for as long as the sector has one.
 */
#include "protocol/datalink/broadcast.h"

#include "protocol/datalink/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Without I018/021. */
static const struct cat018_broadcast_properties default_properties = {
    .priority = 8, .power = 15, .duration_s = 0, .sectors = UINT32_MAX};

/* Duration 0 is once round. Work reaches the sensor up to two sectors ahead of the beam. */
#define SCANS_FOR_ONCE_ROUND (1 + 2.0 / SENSOR_SECTORS)

enum {
    BROADCAST_PRIORITIES = 16
};

enum broadcast_state {
    BROADCAST_NEW,
    BROADCAST_RUNNING,
    BROADCAST_SUSPENDED,
};

struct broadcast {
    struct request request; /* its timer runs while the broadcast does */
    TAILQ_ENTRY(broadcast) in_priority;
    struct cat018_broadcast_properties properties;
    uint32_t prefix;
    uint8_t message[MODE_S_REGISTER_SIZE];
    enum broadcast_state state;
    bool chosen;   /* to run, by the arrangement under way */
    double left_s; /* while it is not running */
};

/* What the beam sends in one sector. */
struct broadcast_sector {
    struct core *core;
    struct broadcast *broadcast; /* NULL for none */
    struct work work;
};

struct broadcast_schedule {
    TAILQ_HEAD(, broadcast) by_priority[BROADCAST_PRIORITIES];
    struct broadcast_sector sectors[SENSOR_SECTORS];
};

static void broadcast_end(struct request *request, struct cat018_result result);

static struct broadcast *broadcast_of(const struct request *request)
{
    return CONTAINER_OF(request, struct broadcast, request);
}

/* ---- Sectors ---- */

static void queue_sector(struct broadcast_sector *sector)
{
    const struct broadcast *broadcast = sector->broadcast;
    struct sensor_job *job = &sector->work.job;

    if (!broadcast)
        return;
    job->broadcast.prefix = broadcast->prefix;
    job->broadcast.power = broadcast->properties.power;
    memcpy(job->broadcast.message, broadcast->message, sizeof job->broadcast.message);
    (void)beam_queue(sector->core, &sector->work); /* A failed sensor suspends it. */
}

static void sector_passed(struct work *work, const struct work_outcome *outcome)
{
    (void)outcome;
    queue_sector(CONTAINER_OF(work, struct broadcast_sector, work));
}

/* Gives the sectors of `broadcast` to `holder`, which is itself or NULL. */
static void set_sector_holder(struct broadcast *broadcast, struct broadcast *holder)
{
    struct datalink *datalink = broadcast->request.user->datalink;

    for (unsigned number = 0; number < SENSOR_SECTORS; number++) {
        struct broadcast_sector *sector = &datalink->broadcasts->sectors[number];

        if (broadcast->properties.sectors >> number & 1) {
            beam_cancel(datalink->core, &sector->work);
            sector->broadcast = holder;
            queue_sector(sector);
        }
    }
}

struct broadcast_schedule *broadcast_schedule_create(struct core *core)
{
    struct broadcast_schedule *schedule = malloc(sizeof *schedule);

    if (!schedule)
        return NULL;
    for (size_t priority = 0; priority < BROADCAST_PRIORITIES; priority++)
        TAILQ_INIT(&schedule->by_priority[priority]);
    for (unsigned number = 0; number < SENSOR_SECTORS; number++)
        schedule->sectors[number] = (struct broadcast_sector){
            .core = core,
            .work = {.job = {.kind = SENSOR_JOB_BROADCAST, .sector = number},
                     .rank = RANK_DATALINK,
                     .priority = PRIORITY_BROADCAST,
                     .ended = sector_passed},
        };
    return schedule;
}

/* ---- Running and suspending ---- */

static double time_left_s(const struct broadcast *broadcast)
{
    const struct core *core = broadcast->request.user->datalink->core;

    if (broadcast->state != BROADCAST_RUNNING)
        return broadcast->left_s;
    return -clock_since(&core->air_clock, broadcast->request.timer.deadline);
}

static void time_up(struct timer *timer)
{
    broadcast_end(CONTAINER_OF(timer, struct request, timer), FINISHED);
}

static void run(struct broadcast *broadcast)
{
    struct request *request = &broadcast->request;

    if (broadcast->state == BROADCAST_SUSPENDED)
        request_acknowledge(request, RESULT(IN_PROGRESS, NONE));
    broadcast->state = BROADCAST_RUNNING;
    timer_start(&request->timer, &request->user->datalink->core->air_clock, broadcast->left_s,
                time_up);
    set_sector_holder(broadcast, broadcast);
}

static void suspend(struct broadcast *broadcast)
{
    struct request *request = &broadcast->request;
    bool sensor_working = request->user->datalink->core->sensor.working;

    if (broadcast->state == BROADCAST_RUNNING) {
        broadcast->left_s = time_left_s(broadcast);
        timer_stop(&request->timer);
        set_sector_holder(broadcast, NULL);
    }
    broadcast->state = BROADCAST_SUSPENDED;
    request_acknowledge(request,
                        sensor_working ? RESULT(DELAYED, NONE) : RESULT(DELAYED, CANNOT_PROCESS));
}

/* Lets the running broadcasts of one priority, or the others, take the sectors that are left. */
static void choose(struct datalink *datalink, size_t priority, bool running, uint32_t *taken)
{
    struct broadcast *broadcast;

    TAILQ_FOREACH(broadcast, &datalink->broadcasts->by_priority[priority], in_priority) {
        if ((broadcast->state == BROADCAST_RUNNING) != running)
            continue;
        broadcast->chosen = !(broadcast->properties.sectors & *taken);
        if (broadcast->chosen)
            *taken |= broadcast->properties.sectors;
    }
}

void broadcasts_assign_sectors(struct datalink *datalink)
{
    uint32_t taken = datalink->core->sensor.working ? 0 : UINT32_MAX;
    struct broadcast *broadcast;

    for (size_t priority = BROADCAST_PRIORITIES; priority-- > 0;) {
        choose(datalink, priority, true, &taken);
        choose(datalink, priority, false, &taken);
        TAILQ_FOREACH(broadcast, &datalink->broadcasts->by_priority[priority], in_priority)
            if (!broadcast->chosen && broadcast->state != BROADCAST_SUSPENDED)
                suspend(broadcast);
    }
    for (size_t priority = BROADCAST_PRIORITIES; priority-- > 0;)
        TAILQ_FOREACH(broadcast, &datalink->broadcasts->by_priority[priority], in_priority)
            if (broadcast->chosen && broadcast->state != BROADCAST_RUNNING &&
                user_associated(broadcast->request.user))
                run(broadcast);
}

/* ---- The service ---- */

static void broadcast_drop(struct request *request)
{
    struct broadcast *broadcast = broadcast_of(request);

    if (broadcast->state == BROADCAST_RUNNING)
        set_sector_holder(broadcast, NULL);
    TAILQ_REMOVE(&request->user->datalink->broadcasts->by_priority[broadcast->properties.priority],
                 broadcast, in_priority);
    request_free(request);
}

static void broadcast_end(struct request *request, struct cat018_result result)
{
    struct datalink *datalink = request->user->datalink;

    request_acknowledge(request, result);
    broadcast_drop(request);
    broadcasts_assign_sectors(datalink);
}

/* All go before any sector is given away, so that none is resumed just to be cancelled. */
void broadcasts_cancel_all(struct user *user)
{
    for (struct request *request = TAILQ_FIRST(&user->requests[REQUEST_BROADCAST].all), *next;
         request; request = next) {
        next = TAILQ_NEXT(request, in_user);
        request_acknowledge(request, CANCELLED(NONE));
        broadcast_drop(request);
    }
    broadcasts_assign_sectors(user->datalink);
}

static struct cat018_broadcast_properties properties_in(const struct cat018_message *message)
{
    return message->has.broadcast_properties ? message->broadcast_properties : default_properties;
}

static enum cat018_diag broadcast_check(const struct core *core, const struct aircraft *aircraft,
                                        const struct cat018_message *message)
{
    (void)aircraft;
    if (properties_in(message).sectors == 0 || !core->sensor.working ||
        !beam_can(core, SENSOR_JOB_BROADCAST))
        return CAT018_DIAG_CANNOT_PROCESS;
    return CAT018_DIAG_NONE;
}

static void broadcast_start(struct request *request, const struct cat018_message *message)
{
    struct broadcast *broadcast = broadcast_of(request);
    struct datalink *datalink = request->user->datalink;

    broadcast->properties = properties_in(message);
    broadcast->prefix = message->broadcast_prefix;
    memcpy(broadcast->message, message->broadcast, sizeof broadcast->message);
    broadcast->left_s = broadcast->properties.duration_s;
    if (broadcast->properties.duration_s == 0)
        broadcast->left_s = SCANS_FOR_ONCE_ROUND * scan_period_s(datalink->core);
    TAILQ_INSERT_TAIL(&datalink->broadcasts->by_priority[broadcast->properties.priority], broadcast,
                      in_priority);
    broadcasts_assign_sectors(datalink);
}

static const char *broadcast_describe(const struct request *request,
                                      char detail[REQUEST_DETAIL_SIZE])
{
    const struct broadcast *broadcast = broadcast_of(request);

    snprintf(detail, REQUEST_DETAIL_SIZE, "%d sectors, priority %u, %.1f s left",
             __builtin_popcount(broadcast->properties.sectors), broadcast->properties.priority,
             time_left_s(broadcast));
    return broadcast->state == BROADCAST_RUNNING ? "running" : "suspended";
}

const struct request_service broadcast_service = {
    .kind = REQUEST_BROADCAST,
    .name = "broadcast",
    .request_type = CAT018_UPLINK_BROADCAST,
    .cancel_type = CAT018_CANCEL_UPLINK_BROADCAST,
    .ack_type = CAT018_UPLINK_BROADCAST_ACK,
    .size = sizeof(struct broadcast),
    .user_limit = LIMIT_BROADCASTS,
    .check = broadcast_check,
    .start = broadcast_start,
    .end = broadcast_end,
    .drop = broadcast_drop,
    .describe = broadcast_describe,
};
