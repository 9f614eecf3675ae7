/*
 * All requests for one register of one aircraft share an extraction, which is one piece of work in
 * the beam. It waits for the earliest of them, and its outcome goes to all that are due by then.
 *
 * The beam comes only once a scan. A periodic request therefore keeps a schedule of nominal times,
 * and takes the pass that is nearest to each: it is due from half a scan before.
 */
#include "protocol/datalink/gicb.h"

#include "protocol/datalink/limit.h"
#include "protocol/datalink/message.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * A strict period must be a whole number of scans, to within this share of one. A measured scan
 * wavers, so an accepted period may stray twice as far, and by a share of itself.
 */
#define STRICT_SCAN_SHARE 0.05
#define STRICT_PERIOD_SHARE 0.01

struct extraction {
    struct work work;
    struct aircraft *aircraft;
    uint8_t bds;
    bool in_report; /* the register came with the routine report of this pass */
    TAILQ_HEAD(, gicb) gicbs;
    LIST_ENTRY(extraction) in_aircraft;
};

struct gicb {
    struct request request; /* its timer runs to the end time */
    struct extraction *extraction;
    TAILQ_ENTRY(gicb) in_extraction;
    struct cat018_gicb_properties properties;
    bool periodic, failing;
    bool served, has_had_data; /* on its schedule; at all */
    uint16_t period_s;
    struct monotonic nominal; /* air clock: of the next extraction, once it has been served */
    struct time_of_day end;
};

static void extraction_ended(struct work *work, const struct work_outcome *outcome);

static struct gicb *gicb_of(const struct request *request)
{
    return CONTAINER_OF(request, struct gicb, request);
}

static struct core *core_of(const struct extraction *extraction)
{
    return extraction->aircraft->datalink->core;
}

/* ---- When ---- */

/* The air time from which a pass serves the request. */
static double due_s(const struct gicb *gicb, const struct core *core)
{
    if (gicb->properties.no_extraction)
        return INFINITY;
    if (!gicb->served || gicb->period_s == 0)
        return core->air_clock.now.s - scan_period_s(core);
    return gicb->nominal.s - scan_period_s(core) / 2;
}

static bool is_strict(const struct gicb *gicb)
{
    return gicb->properties.strict_period && !gicb->properties.no_extraction && gicb->period_s > 0;
}

/* The nearest period that the antenna can keep. */
static double whole_scans_s(double period_s, const struct core *core)
{
    return fmax(round(period_s / scan_period_s(core)), 1) * scan_period_s(core);
}

static double scan_mismatch_s(double period_s, const struct core *core)
{
    return fabs(period_s - whole_scans_s(period_s, core));
}

/*
 * A strict period counts whole scans, and returns to its schedule after a late extraction. Any
 * other holds on average, and starts a new schedule then.
 */
static void advance_schedule(struct gicb *gicb, const struct core *core)
{
    double period_s = is_strict(gicb) ? whole_scans_s(gicb->period_s, core) : gicb->period_s;
    double late_s = clock_since(&core->air_clock, gicb->nominal) - scan_period_s(core) / 2;
    bool is_late = late_s > scan_period_s(core) / SENSOR_SECTORS;

    if (!gicb->served || period_s == 0 || (is_strict(gicb) ? !is_late : is_late))
        gicb->nominal = monotonic_after(core->air_clock.now, period_s);
    else
        gicb->nominal.s += period_s * fmax(floor((late_s + scan_period_s(core)) / period_s) + 1, 1);
    gicb->served = true;
    gicb->failing = false;
}

static bool wants_publishing(const struct gicb *gicb)
{
    return gicb->properties.destination != CAT018_REPLY_TO_DATA_LINK;
}

static bool lacks_line(struct cat018_gicb_properties properties, const struct core *core)
{
    return properties.destination != CAT018_REPLY_TO_DATA_LINK && !core->settings->surveillance;
}

/* What the requests ask of the next extraction. */
struct plan {
    double not_before_s; /* INFINITY if none asks for one */
    unsigned priority;
    uint16_t owner; /* the user with the fewest requests on the aircraft, which waits least */
    bool publish;
};

static struct plan make_plan(const struct extraction *extraction)
{
    const struct core *core = core_of(extraction);
    struct plan plan = {.not_before_s = INFINITY};
    unsigned fewest_requests = UINT_MAX;
    const struct gicb *gicb;

    TAILQ_FOREACH(gicb, &extraction->gicbs, in_extraction)
        plan.not_before_s = fmin(plan.not_before_s, due_s(gicb, core));

    double pass_by_s = fmax(plan.not_before_s, core->air_clock.now.s) + scan_period_s(core);
    TAILQ_FOREACH(gicb, &extraction->gicbs, in_extraction) {
        const struct cat018_gicb_properties *properties = &gicb->properties;
        unsigned priority = is_strict(gicb) ? PRIORITY_STRICT_PERIOD
                                            : 2u * properties->priority + properties->strict_period;
        unsigned requests = gicb->request.channel->requests[REQUEST_GICB].count;
        bool due = due_s(gicb, core) < pass_by_s;

        if (due && requests < fewest_requests) {
            fewest_requests = requests;
            plan.owner = gicb->request.user->peer.id;
        }
        if (due && priority > plan.priority)
            plan.priority = priority;
        if (due || properties->asynchronous_update)
            plan.publish |= wants_publishing(gicb);
    }
    return plan;
}

static bool work_follows(const struct work *work, struct plan plan, const struct core *core)
{
    double now_s = core->air_clock.now.s;

    if (fmax(plan.not_before_s, now_s) != fmax(work->not_before.s, now_s))
        return false;
    return !core->sensor.can.interrogates ||
           (plan.priority == work->priority && plan.owner == work->owner &&
            plan.publish == work->job.read.publish);
}

/* Brings the work in the beam into line with the requests. Frees an extraction that has none. */
static void reschedule(struct extraction *extraction)
{
    struct core *core = core_of(extraction);
    struct work *work = &extraction->work;

    if (TAILQ_EMPTY(&extraction->gicbs)) {
        beam_cancel(core, work);
        LIST_REMOVE(extraction, in_aircraft);
        free(extraction);
        return;
    }

    if (work_is_with_sensor(work))
        return; /* One user's change of mind must not cost the others this pass. */

    struct plan plan = make_plan(extraction);
    if (work_active(work) && (work_follows(work, plan, core) || !beam_try_cancel(core, work)))
        return;
    if (isinf(plan.not_before_s) || !extraction->aircraft->track)
        return;
    work->job = (struct sensor_job){.kind = SENSOR_JOB_READ,
                                    .read = {.bds = extraction->bds, .publish = plan.publish}};
    work->track = extraction->aircraft->track;
    work->owner = plan.owner;
    work->rank = RANK_DATALINK;
    work->priority = plan.priority;
    work->not_before.s = plan.not_before_s;
    work->ended = extraction_ended;
    (void)beam_queue(core, work); /* If the sensor is down, its next report brings us back here. */
}

/* ---- Answering ---- */

static void gicb_free(struct gicb *gicb)
{
    TAILQ_REMOVE(&gicb->extraction->gicbs, gicb, in_extraction);
    request_free(&gicb->request);
}

/* `data` is NULL for a failure. */
static void respond(const struct gicb *gicb, struct cat018_result result, const uint8_t *data,
                    double time_of_day_s)
{
    struct cat018_message response = {
        .type = CAT018_GICB_RESPONSE,
        .has = {.address = true, .gicb_number = true, .bds = true, .time = true, .gicb_data = data},
        .result = result,
        .address = gicb->request.address,
        .gicb_number = gicb->request.number,
        .bds = gicb->extraction->bds,
        .time_of_day_s = time_of_day_s,
    };

    if (data)
        memcpy(response.gicb_data, data, sizeof response.gicb_data);
    request_send_result(gicb->request.user, REQUEST_GICB, &response);
}

static void report_delay(struct gicb *gicb, double time_of_day_s)
{
    gicb->failing = true;
    respond(gicb, RESULT(DELAYED, NONE), NULL, time_of_day_s);
}

/* Frees a single request. */
static void serve(struct gicb *gicb, bool due, const uint8_t *data, double time_of_day_s)
{
    gicb->has_had_data = true;
    if (gicb->properties.destination != CAT018_REPLY_TO_SURVEILLANCE)
        respond(gicb, gicb->periodic ? RESULT(IN_PROGRESS, NONE) : FINISHED, data, time_of_day_s);
    else if (!gicb->periodic)
        request_acknowledge(&gicb->request, FINISHED);

    if (!gicb->periodic)
        gicb_free(gicb);
    else if (due)
        advance_schedule(gicb, core_of(gicb->extraction));
}

/* Whether the request is due at the pass that is going on. */
static bool is_due(const struct gicb *gicb)
{
    const struct core *core = core_of(gicb->extraction);

    return due_s(gicb, core) <= fmax(core->air_clock.now.s, gicb->extraction->work.not_before.s);
}

static void share_outcome(struct extraction *extraction, const struct work_outcome *outcome)
{
    const struct core *core = core_of(extraction);
    bool is_done = outcome->result == WORK_DONE;
    bool was_tried = outcome->result != WORK_SENSOR_DOWN && outcome->result != WORK_TRACK_ENDED;
    bool in_report = extraction->in_report && was_tried && extraction->aircraft->track;

    for (struct gicb *gicb = TAILQ_FIRST(&extraction->gicbs), *next; gicb; gicb = next) {
        bool asynchronous = gicb->properties.asynchronous_update;
        bool due = was_tried ? is_due(gicb) : due_s(gicb, core) <= core->air_clock.now.s;

        next = TAILQ_NEXT(gicb, in_extraction);
        if (asynchronous && in_report)
            continue;
        /* An extraction can get through and be in no report, as in the pass of a miss. */
        if (is_done && (in_report || !wants_publishing(gicb))) {
            if (due || asynchronous)
                serve(gicb, due, outcome->sensor->data, outcome->sensor->time_of_day_s);
        } else if (due && (!is_done || extraction->work.job.read.publish)) {
            report_delay(gicb, outcome->sensor->time_of_day_s);
        }
    }
}

static void extraction_ended(struct work *work, const struct work_outcome *outcome)
{
    struct extraction *extraction = CONTAINER_OF(work, struct extraction, work);
    struct datalink *datalink = extraction->aircraft->datalink;

    if (outcome->result != WORK_NOT_TRIED) {
        if (outcome->result == WORK_DONE)
            datalink->counters.extractions++;
        else if (outcome->result != WORK_TRACK_ENDED)
            datalink->counters.failed_extractions++;
        share_outcome(extraction, outcome);
        /* It has had its turn, and joins the back of its priority. */
        *work = (struct work){0};
    }
    extraction->in_report = false;
    reschedule(extraction);
}

static void share_report(struct extraction *extraction, const struct target_report *report)
{
    const struct core *core = core_of(extraction);
    const struct track *track = extraction->aircraft->track;
    uint8_t data[MODE_S_REGISTER_SIZE];

    extraction->in_report = track_get_register(track, report, extraction->bds, data);
    if (!extraction->in_report)
        return;
    for (struct gicb *gicb = TAILQ_FIRST(&extraction->gicbs), *next; gicb; gicb = next) {
        next = TAILQ_NEXT(gicb, in_extraction);
        if (gicb->properties.asynchronous_update)
            serve(gicb, due_s(gicb, core) <= core->air_clock.now.s, data, track->time.s);
    }
}

/* Why an accepted request can no longer be carried out as it asks; or DIAG 0. */
static enum cat018_diag find_obstacle(const struct gicb *gicb)
{
    const struct core *core = core_of(gicb->extraction);
    double allowed_s =
        2 * STRICT_SCAN_SHARE * scan_period_s(core) + STRICT_PERIOD_SHARE * gicb->period_s;

    if (capability_lacks_registers(&gicb->extraction->aircraft->capability))
        return CAT018_DIAG_INSUFFICIENT_CAPABILITY;
    if ((is_strict(gicb) && scan_mismatch_s(gicb->period_s, core) > allowed_s) ||
        lacks_line(gicb->properties, core))
        return CAT018_DIAG_CANNOT_PROCESS;
    return CAT018_DIAG_NONE;
}

static void cancel_impossible(struct extraction *extraction)
{
    for (struct gicb *gicb = TAILQ_FIRST(&extraction->gicbs), *next; gicb; gicb = next) {
        enum cat018_diag obstacle = find_obstacle(gicb);

        next = TAILQ_NEXT(gicb, in_extraction);
        if (obstacle != CAT018_DIAG_NONE) {
            request_acknowledge(&gicb->request,
                                (struct cat018_result){CAT018_CAUSE_CANCELLED, obstacle});
            gicb_free(gicb);
        }
    }
}

/* A strict period that finds no room in the beam has no outcome to tell its user of that. */
static void report_crowding_out(struct extraction *extraction)
{
    const struct core *core = core_of(extraction);
    const struct track *track = extraction->aircraft->track;
    struct gicb *gicb;

    if (!core->sensor.can.interrogates || track->misses > 0 ||
        work_is_with_sensor(&extraction->work))
        return;
    TAILQ_FOREACH(gicb, &extraction->gicbs, in_extraction)
        if (is_strict(gicb) && gicb->served && due_s(gicb, core) <= core->air_clock.now.s)
            report_delay(gicb, track->time.s);
}

void gicbs_update(struct aircraft *aircraft, const struct target_report *report)
{
    for (struct extraction *extraction = LIST_FIRST(&aircraft->extractions), *next; extraction;
         extraction = next) {
        next = LIST_NEXT(extraction, in_aircraft);
        cancel_impossible(extraction);
        share_report(extraction, report);
        report_crowding_out(extraction);
        reschedule(extraction);
    }
}

/* ---- The service ---- */

static void gicb_drop(struct request *request)
{
    struct extraction *extraction = gicb_of(request)->extraction;

    gicb_free(gicb_of(request));
    reschedule(extraction);
}

static void gicb_end(struct request *request, struct cat018_result result)
{
    request_acknowledge(request, result);
    gicb_drop(request);
}

/* Without data it has not succeeded, unless it only listened for updates. */
static void end_time_reached(struct timer *timer)
{
    struct request *request = CONTAINER_OF(timer, struct request, timer);
    const struct gicb *gicb = gicb_of(request);
    bool succeeded = gicb->has_had_data || (gicb->periodic && gicb->properties.no_extraction);

    gicb_end(request, succeeded ? FINISHED : CANCELLED(CANNOT_PROCESS));
}

static void await_end_time(struct gicb *gicb)
{
    struct core *core = core_of(gicb->extraction);

    timer_start(&gicb->request.timer, &core->air_clock,
                fmax(time_of_day_between(core->time_of_day, gicb->end), 0), end_time_reached);
}

void gicbs_time_stepped(struct user *user)
{
    struct request *request;

    TAILQ_FOREACH(request, &user->requests[REQUEST_GICB].all, in_user)
        if (timer_running(&request->timer))
            await_end_time(gicb_of(request));
}

static struct cat018_gicb_properties properties_in(const struct cat018_message *message)
{
    if (message->has.gicb_properties)
        return message->gicb_properties;
    return (struct cat018_gicb_properties){.priority = CAT018_DEFAULT_GICB_PRIORITY};
}

/* The user's other registers of this aircraft with a strict period. All may be due in one pass. */
static unsigned count_strict_registers(const struct user *user, const struct aircraft *aircraft,
                                       uint8_t except_bds)
{
    const struct extraction *extraction;
    unsigned count = 0;

    LIST_FOREACH(extraction, &aircraft->extractions, in_aircraft) {
        const struct gicb *gicb = TAILQ_FIRST(&extraction->gicbs);

        while (gicb && !(is_strict(gicb) && gicb->request.user == user))
            gicb = TAILQ_NEXT(gicb, in_extraction);
        count += gicb && extraction->bds != except_bds;
    }
    return count;
}

static unsigned most_strict_registers(const struct user *user, const struct aircraft *aircraft)
{
    const struct channel *channel;
    unsigned users = 1;

    LIST_FOREACH(channel, &aircraft->channels, in_aircraft)
        users += channel->user != user && channel->requests[REQUEST_GICB].count > 0;
    return beam_urgent_share(user->datalink->core, users);
}

static bool can_keep_period(const struct user *user, const struct aircraft *aircraft,
                            const struct cat018_message *message)
{
    const struct core *core = user->datalink->core;
    const struct sensor_capabilities *can = &core->sensor.can;
    struct cat018_gicb_properties properties = properties_in(message);

    if (!properties.strict_period || properties.no_extraction || !message->has.gicb_period ||
        message->gicb_period_s == 0)
        return true;
    return scan_mismatch_s(message->gicb_period_s, core) <=
               STRICT_SCAN_SHARE * can->scan_period_s &&
           (!can->interrogates || count_strict_registers(user, aircraft, message->bds) <
                                      most_strict_registers(user, aircraft));
}

/* An end time up to 12 hours back has passed. */
static bool has_time_left(const struct core *core, const struct cat018_message *message)
{
    return !message->has.time ||
           (message->time_of_day_s < SECONDS_PER_DAY &&
            time_of_day_between(core->time_of_day, time_of_day_from(message->time_of_day_s)) > 0);
}

static enum cat018_diag gicb_check(const struct user *user, const struct aircraft *aircraft,
                                   const struct cat018_message *message)
{
    const struct core *core = user->datalink->core;
    struct cat018_gicb_properties properties = properties_in(message);
    bool asks_nothing = properties.no_extraction && !properties.asynchronous_update;

    /* Register 00 is the air-initiated channel, which no GICB may read. */
    if (message->bds == 0 || properties.destination > CAT018_REPLY_TO_BOTH || asks_nothing ||
        lacks_line(properties, core) || !has_time_left(core, message) ||
        !can_keep_period(user, aircraft, message) || !core->sensor.working ||
        !beam_can(core, SENSOR_JOB_READ))
        return CAT018_DIAG_CANNOT_PROCESS;
    if (capability_lacks_registers(&aircraft->capability))
        return CAT018_DIAG_INSUFFICIENT_CAPABILITY;
    return CAT018_DIAG_NONE;
}

/* Finds or creates it. NULL without memory. */
static struct extraction *extraction_open(struct aircraft *aircraft, uint8_t bds)
{
    struct extraction *extraction;

    LIST_FOREACH(extraction, &aircraft->extractions, in_aircraft)
        if (extraction->bds == bds)
            return extraction;
    extraction = limit_allocate(aircraft->datalink, sizeof *extraction);
    if (!extraction)
        return NULL;
    extraction->aircraft = aircraft;
    extraction->bds = bds;
    TAILQ_INIT(&extraction->gicbs);
    LIST_INSERT_HEAD(&aircraft->extractions, extraction, in_aircraft);
    return extraction;
}

static void gicb_start(struct request *request, const struct cat018_message *message)
{
    struct gicb *gicb = gicb_of(request);

    gicb->extraction = extraction_open(request->channel->aircraft, message->bds);
    if (!gicb->extraction) {
        request_acknowledge(request, CANCELLED(CANNOT_PROCESS));
        request_free(request);
        return;
    }
    TAILQ_INSERT_TAIL(&gicb->extraction->gicbs, gicb, in_extraction);
    gicb->properties = properties_in(message);
    gicb->periodic = message->has.gicb_period;
    gicb->period_s = gicb->periodic ? message->gicb_period_s : 0;
    if (message->has.time) {
        gicb->end = time_of_day_from(message->time_of_day_s);
        await_end_time(gicb);
    }
    reschedule(gicb->extraction);
}

static const char *gicb_describe(const struct request *request, char detail[REQUEST_DETAIL_SIZE])
{
    const struct gicb *gicb = gicb_of(request);
    const struct cat018_gicb_properties *properties = &gicb->properties;
    char period[sizeof "every 65535 s"];

    if (gicb->period_s > 0)
        snprintf(period, sizeof period, "every %u s", gicb->period_s);
    else
        snprintf(period, sizeof period, "%s", gicb->periodic ? "every scan" : "once");
    snprintf(detail, REQUEST_DETAIL_SIZE, "register %02X %s, priority %u%s%s%s, RD %u",
             gicb->extraction->bds, period, properties->priority,
             properties->strict_period ? ", PC" : "", properties->asynchronous_update ? ", AU" : "",
             properties->no_extraction ? ", NE" : "", properties->destination);
    if (gicb->failing)
        return "retrying";
    if (properties->no_extraction)
        return "listening";
    return gicb->served ? "running" : "waiting";
}

const struct request_service gicb_service = {
    .kind = REQUEST_GICB,
    .name = "gicb",
    .request_type = CAT018_GICB_EXTRACTION,
    .cancel_type = CAT018_CANCEL_GICB_EXTRACTION,
    .ack_type = CAT018_GICB_EXTRACTION_ACK,
    .size = sizeof(struct gicb),
    .user_limit = LIMIT_GICBS,
    .aircraft_limit = LIMIT_GICBS_PER_AIRCRAFT,
    .check = gicb_check,
    .start = gicb_start,
    .end = gicb_end,
    .drop = gicb_drop,
    .describe = gicb_describe,
};
