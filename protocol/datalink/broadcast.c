/*
 * A broadcast runs in all of its sectors or in none, and its time runs only while it does. It is
 * finished when that time is up and the sensor has confirmed each sector. The sectors go by
 * priority. Equals take turns: one that has been once round its sectors goes to the back.
 *
 * The work in the beam belongs to the sectors, not to the broadcasts, and is queued again after
 * each pass for as long as the sector has one.
 */
#include "protocol/datalink/broadcast.h"

#include "protocol/datalink/message.h"
#include "protocol/geo/coverage_window.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Without I018/021. */
static const struct cat018_broadcast_properties default_properties = {
    .priority = 8, .power = 15, .duration_s = 0, .sectors = UINT32_MAX};

/* For getting once round. It outlasts two broadcasts of higher priority and the longest duration.
 */
#define LONGEST_WAIT_S 600

#define FURTHEST_NM 256.0 /* all that I018/014 can carry */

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
    bool chosen; /* to run, by the arrangement under way */
    bool is_time_up;
    double left_s;        /* while it is not running */
    uint32_t unconfirmed; /* the sectors in which the sensor has never sent it */
    uint32_t turn_left;   /* those that have had no outcome in this turn */
    struct timer longest_wait;
};

/* What the beam sends in one sector. */
struct broadcast_sector {
    struct core *core;
    struct broadcast *broadcast; /* NULL for none */
    struct work work;
};

TAILQ_HEAD(broadcast_queue, broadcast);

struct broadcast_schedule {
    struct broadcast_queue by_priority[BROADCAST_PRIORITIES];
    struct broadcast_sector sectors[SENSOR_SECTORS];
};

static void broadcast_end(struct request *request, struct cat018_result result);

static struct broadcast *broadcast_of(const struct request *request)
{
    return CONTAINER_OF(request, struct broadcast, request);
}

/* Once its time is up, it needs only those that are still missing. */
static uint32_t sectors_needed(const struct broadcast *broadcast)
{
    return broadcast->is_time_up ? broadcast->unconfirmed : broadcast->properties.sectors;
}

/* ---- Turns ---- */

static void waited_too_long(struct timer *timer)
{
    broadcast_end(&CONTAINER_OF(timer, struct broadcast, longest_wait)->request,
                  CANCELLED(DELIVERY_EXPIRED));
}

static void restart_wait(struct broadcast *broadcast)
{
    timer_start(&broadcast->longest_wait, &broadcast->request.user->datalink->core->air_clock,
                LONGEST_WAIT_S, waited_too_long);
}

static struct broadcast_queue *queue_of(const struct broadcast *broadcast)
{
    return &broadcast->request.user->datalink->broadcasts
                ->by_priority[broadcast->properties.priority];
}

static void await_turn(struct broadcast *broadcast)
{
    broadcast->turn_left = broadcast->properties.sectors;
    TAILQ_INSERT_TAIL(queue_of(broadcast), broadcast, in_priority);
}

/* Ends the broadcast, or its turn, if nothing is left of it. */
static void check_progress(struct broadcast *broadcast)
{
    if (!sectors_needed(broadcast)) {
        broadcast_end(&broadcast->request, FINISHED);
    } else if (!(broadcast->turn_left & sectors_needed(broadcast))) {
        if (!broadcast->unconfirmed)
            restart_wait(broadcast);
        TAILQ_REMOVE(queue_of(broadcast), broadcast, in_priority);
        await_turn(broadcast);
        broadcasts_assign_sectors(broadcast->request.user->datalink);
    }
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
    struct broadcast_sector *sector = CONTAINER_OF(work, struct broadcast_sector, work);
    struct broadcast *broadcast = sector->broadcast;
    uint32_t bit = UINT32_C(1) << work->job.sector;

    if (outcome->result == WORK_SENSOR_DOWN)
        return; /* It is about to be suspended. */
    if (outcome->result == WORK_DONE)
        broadcast->unconfirmed &= ~bit;
    broadcast->turn_left &= ~bit;
    if (!(sectors_needed(broadcast) & bit))
        sector->broadcast = NULL;
    queue_sector(sector);
    check_progress(broadcast);
}

/* Gives the broadcast these sectors, and takes any others from it. */
static void hold_sectors(struct broadcast *broadcast, uint32_t sectors)
{
    struct datalink *datalink = broadcast->request.user->datalink;

    for (unsigned number = 0; number < SENSOR_SECTORS; number++) {
        struct broadcast_sector *sector = &datalink->broadcasts->sectors[number];
        bool holds = sectors >> number & 1;

        if (holds != (sector->broadcast == broadcast)) {
            beam_cancel(datalink->core, &sector->work);
            sector->broadcast = holds ? broadcast : NULL;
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

    if (!timer_running(&broadcast->request.timer))
        return broadcast->left_s;
    return fmax(-clock_since(&core->air_clock, broadcast->request.timer.deadline), 0);
}

static void time_up(struct timer *timer)
{
    struct broadcast *broadcast = CONTAINER_OF(timer, struct broadcast, request.timer);
    struct datalink *datalink = broadcast->request.user->datalink;

    broadcast->left_s = 0;
    broadcast->is_time_up = true;
    hold_sectors(broadcast, broadcast->unconfirmed);
    check_progress(broadcast);
    broadcasts_assign_sectors(datalink);
}

static void run(struct broadcast *broadcast)
{
    struct request *request = &broadcast->request;

    if (broadcast->state == BROADCAST_SUSPENDED)
        request_acknowledge(request, RESULT(IN_PROGRESS, NONE));
    broadcast->state = BROADCAST_RUNNING;
    if (!broadcast->is_time_up)
        timer_start(&request->timer, &request->user->datalink->core->air_clock, broadcast->left_s,
                    time_up);
    hold_sectors(broadcast, sectors_needed(broadcast));
}

static void suspend(struct broadcast *broadcast)
{
    struct request *request = &broadcast->request;
    bool sensor_working = request->user->datalink->core->sensor.working;

    if (broadcast->state == BROADCAST_RUNNING) {
        broadcast->left_s = time_left_s(broadcast);
        timer_stop(&request->timer);
        hold_sectors(broadcast, 0);
    }
    broadcast->state = BROADCAST_SUSPENDED;
    request_acknowledge(request,
                        sensor_working ? RESULT(DELAYED, NONE) : RESULT(DELAYED, CANNOT_PROCESS));
}

/*
 * Chooses among the broadcasts of one priority, and returns the sectors that they take. One that
 * waits for its equals keeps later ones out of its sectors, or they might never be free together.
 */
static uint32_t choose(struct broadcast_queue *queue, uint32_t taken_by_higher)
{
    uint32_t taken = 0, claimed = 0;
    struct broadcast *broadcast;

    TAILQ_FOREACH(broadcast, queue, in_priority) {
        uint32_t needed = sectors_needed(broadcast);

        broadcast->chosen = !(needed & (taken_by_higher | claimed));
        if (broadcast->chosen)
            taken |= needed;
        if (!(needed & taken_by_higher))
            claimed |= needed;
    }
    return taken;
}

void broadcasts_assign_sectors(struct datalink *datalink)
{
    uint32_t taken = datalink->core->sensor.working ? 0 : UINT32_MAX;
    struct broadcast *broadcast;

    for (size_t priority = BROADCAST_PRIORITIES; priority-- > 0;) {
        taken |= choose(&datalink->broadcasts->by_priority[priority], taken);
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

    hold_sectors(broadcast, 0);
    timer_stop(&broadcast->longest_wait);
    TAILQ_REMOVE(queue_of(broadcast), broadcast, in_priority);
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

/* No aircraft hears a broadcast where the station's range is 0. */
static bool any_is_covered(const struct core *core, uint32_t sectors)
{
    for (unsigned number = 0; number < SENSOR_SECTORS; number++) {
        struct polar_window sector = {0, FURTHEST_NM, number * SECTOR_DEG,
                                      degrees_normal((number + 1) * SECTOR_DEG)};

        if (sectors >> number & 1 &&
            coverage_of_window(core->state.maps.surveillance, core->site.position, sector) !=
                COVERAGE_OUTSIDE)
            return true;
    }
    return false;
}

void broadcasts_map_changed(struct datalink *datalink)
{
    struct user *user;

    TAILQ_FOREACH(user, &datalink->users, in_all) {
        struct request *request = TAILQ_FIRST(&user->requests[REQUEST_BROADCAST].all);

        for (struct request *next; request; request = next) {
            next = TAILQ_NEXT(request, in_user);
            if (any_is_covered(datalink->core, broadcast_of(request)->properties.sectors))
                continue;
            request_acknowledge(request, CANCELLED(CANNOT_PROCESS));
            broadcast_drop(request);
        }
    }
    broadcasts_assign_sectors(datalink);
}

static enum cat018_diag broadcast_check(const struct user *user, const struct aircraft *aircraft,
                                        const struct cat018_message *message)
{
    const struct core *core = user->datalink->core;

    (void)aircraft;
    if (!core->sensor.working || !beam_can(core, SENSOR_JOB_BROADCAST) ||
        !any_is_covered(core, properties_in(message).sectors))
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
    broadcast->is_time_up = broadcast->properties.duration_s == 0;
    broadcast->unconfirmed = broadcast->properties.sectors;
    await_turn(broadcast);
    restart_wait(broadcast);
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
