/*
 * The life of a request. exchange_begin() answers it once, and finish() is the one way in which an
 * accepted one ends for its client: Finished, the target reports, Completed.
 */
#include "protocol/directed/exchange.h"

#include "protocol/directed/plan.h"
#include "protocol/directed/report_rules.h"
#include "protocol/directed/state.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Beyond these, reports go ahead of Finished as they come, which section 7.4 allows. */
    MAX_HELD_REPORTS = 64,
    /* After the lead time. A full circle that has just been missed takes a little over two. */
    OVERDUE_SCANS = 5,
    /* Requests with PRI have room of their own: `max_per_scan` divided by this. */
    PRIORITY_ROOM_DIVISOR = 4,
};

struct held_report {
    STAILQ_ENTRY(held_report) link;
    size_t size;
    uint8_t block[];
};

/* ---- Answers ---- */

static void start_answer(const struct request *request, enum cat007_type type,
                         struct cat007_message *answer)
{
    const struct core *core = request->client->directed->core;

    *answer = (struct cat007_message){
        .has.request = true,
        .source = core->settings->id,
        .destination = request->client->peer.id,
        .type = type,
        .request = {.priority = request->priority, .number = request->number},
        .target = {.has.time = true, .time_of_day_s = core->time_of_day.s},
    };
}

static void send_block(const struct request *request, const uint8_t *block, size_t size)
{
    struct client *client = request->client;

    peer_send(client->directed->core, &client->peer, &request->route, block, size);
}

static void send_answer(const struct request *request, const struct cat007_message *answer)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    send_block(request, block, cat007_encode(answer, block, sizeof block));
}

/* ---- Target reports ---- */

static bool hold_report(struct request *request, const uint8_t *block, size_t size)
{
    struct held_report *held = malloc(sizeof *held + size);
    if (!held)
        return false;

    held->size = size;
    memcpy(held->block, block, size);
    STAILQ_INSERT_TAIL(&request->held, held, link);
    return true;
}

static void release_reports(struct request *request, bool send)
{
    struct held_report *held = STAILQ_FIRST(&request->held);

    while (held) {
        struct held_report *next = STAILQ_NEXT(held, link);

        if (send)
            send_block(request, held->block, held->size);
        free(held);
        held = next;
    }
    STAILQ_INIT(&request->held);
}

static void replied(struct work *work, const struct track *track, const struct target_report *reply)
{
    struct request *request = CONTAINER_OF(work, struct request, work);
    struct cat007_message answer;
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    start_answer(request, CAT007_TARGET_REPORT, &answer);
    answer.target = *reply;
    report_rules_apply(&answer.target, track, &request->work.job.interrogation);
    request->client->directed->counters.target_reports++;

    size_t size = cat007_encode(&answer, block, sizeof block);
    if (++request->replies <= MAX_HELD_REPORTS && hold_report(request, block, size))
        return;
    release_reports(request, true);
    send_block(request, block, size);
}

/* ---- The end ---- */

static uint8_t one_octet(unsigned count)
{
    return count < UINT8_MAX ? (uint8_t)count : UINT8_MAX;
}

static bool sent_any(const struct sensor_tally *tally)
{
    return tally->mode_4 || tally->mode_5 || tally->all_calls || tally->mark_x || tally->roll_calls;
}

static struct cat007_result result_of(const struct request *request, enum ending ending,
                                      const struct sensor_tally *tally)
{
    bool not_executed = ending == ENDING_NOT_EXECUTED || ending == ENDING_LISTENED;
    bool shown_active = ending == ENDING_EXECUTED || ending == ENDING_TRUNCATED ||
                        sent_any(tally) || request->replies > 0;

    return (struct cat007_result){
        .has = {.truncation = true,
                .mode_4 = tally->mode_4 > 0,
                .mode_5 = tally->mode_5 > 0,
                .all_call = tally->all_calls > 0,
                .mark_x = tally->mark_x > 0,
                .selective = tally->roll_calls > 0},
        .truncation = {.not_executed = not_executed,
                       .activated = !not_executed && shown_active,
                       .activated_throughout = ending == ENDING_EXECUTED},
        .mode_4_count = one_octet(tally->mode_4),
        .mode_5_count = one_octet(tally->mode_5),
        .lockout = (enum cat007_lockout)tally->lockout,
        .all_call_count = one_octet(tally->all_calls),
        .mark_x_count = one_octet(tally->mark_x),
        .selective_count = one_octet(tally->roll_calls),
    };
}

static enum ending ending_of(const struct request *request, const struct work_outcome *outcome)
{
    bool was_active = sent_any(&outcome->sensor->tally) || request->replies > 0;

    if (request->listens_only)
        return ENDING_LISTENED;
    if (outcome->truncated && was_active)
        return ENDING_TRUNCATED;
    if (outcome->result == WORK_DONE || outcome->result == WORK_NO_REPLY)
        return request->leaves_map || outcome->truncated ? ENDING_TRUNCATED : ENDING_EXECUTED;
    return was_active || outcome->result == WORK_UNKNOWN ? ENDING_INTERRUPTED : ENDING_NOT_EXECUTED;
}

static void close_request(struct request *request, enum ending ending)
{
    struct directed *directed = request->client->directed;

    directed->counters.ended[ending]++;
    timer_stop(&request->overdue);
    request_index_remove(&directed->open, request);
    free(request);
}

static void finish(struct work *work, const struct work_outcome *outcome)
{
    struct request *request = CONTAINER_OF(work, struct request, work);
    enum ending ending = ending_of(request, outcome);
    struct cat007_message answer;

    start_answer(request, CAT007_FINISHED, &answer);
    answer.has.result = true;
    answer.result = result_of(request, ending, &outcome->sensor->tally);
    answer.result.truncation.truncated = ending == ENDING_TRUNCATED;
    send_answer(request, &answer);

    release_reports(request, true);
    start_answer(request, CAT007_COMPLETED, &answer);
    send_answer(request, &answer);
    close_request(request, request->is_abandoned ? ENDING_ABANDONED : ending);
}

void exchange_cut_short(struct request *request)
{
    beam_cut_short(request->client->directed->core, &request->work);
}

void exchange_abandon(struct request *request)
{
    request->is_abandoned = true;
    exchange_cut_short(request);
}

void exchange_discard(struct request *request)
{
    beam_cancel(request->client->directed->core, &request->work);
    release_reports(request, false);
    close_request(request, ENDING_ABANDONED);
}

/* This bounds the open requests, whatever becomes of the sensor or the beam's budget. */
static void give_up(struct timer *timer)
{
    struct request *request = CONTAINER_OF(timer, struct request, overdue);

    request->client->directed->counters.overdue++;
    exchange_cut_short(request);
}

/* ---- The beginning ---- */

static void reject(const struct request *request, enum warning_code code, const char *reason)
{
    struct directed *directed = request->client->directed;
    struct cat007_message answer;

    directed->counters.rejected[code - WARNING_UNABLE_TO_PROCESS]++;
    peer_fault(directed->core, &request->client->peer, "request %u rejected with %d: %s",
               request->number, code, reason);

    start_answer(request, CAT007_REJECT, &answer);
    answer.target.has.warnings = true;
    answer.target.warnings[answer.target.warning_count++] = (uint8_t)code;
    send_answer(request, &answer);
}

static void acknowledge(const struct request *request)
{
    struct directed *directed = request->client->directed;
    struct cat007_message answer;
    struct target_report *items = &answer.target;

    start_answer(request, CAT007_ACKNOWLEDGE, &answer);
    items->warning_count = request_index_ambiguities(&directed->open, request, items->warnings);
    items->has.warnings = items->warning_count > 0;
    for (size_t i = 0; i < items->warning_count; i++)
        directed->counters.ambiguous[items->warnings[i] - WARNING_OVERLAPPING_WINDOWS]++;
    directed->counters.accepted[request->type - CAT007_POSITION_REQUEST]++;
    send_answer(request, &answer);
}

/* Makes an open request of a planned one. False if there is no room for it. */
static bool accept_request(const struct request *planned)
{
    struct directed *directed = planned->client->directed;
    struct core *core = directed->core;
    struct request *request = malloc(sizeof *request);
    if (!request)
        return false;

    *request = *planned;
    request->listens_only = !core->sensor.can.interrogates;
    request->accepted_at = core->link_clock.now;
    request->work.job.interrogation.registers = request->registers;
    request->work.owner = request->client->peer.id;
    request->work.ended = finish;
    request->work.replied = replied;
    STAILQ_INIT(&request->held);
    if (!beam_queue(core, &request->work)) {
        free(request);
        return false;
    }

    acknowledge(request);
    request_index_add(&directed->open, request);
    timer_start(&request->overdue, &core->air_clock,
                directed_settings(directed)->lead_time_s + OVERDUE_SCANS * scan_period_s(core),
                give_up);
    return true;
}

/* A request with PRI takes ordinary room only when its own is used up. */
static bool take_quota(struct client *client, bool priority)
{
    struct directed *directed = client->directed;
    unsigned limit = directed_settings(directed)->max_per_scan;
    struct monotonic now = directed->core->air_clock.now;
    double scan_s = scan_period_s(directed->core);

    return (priority && quota_take(&directed->priority_quota, &client->priority_share,
                                   limit / PRIORITY_ROOM_DIVISOR, now, scan_s)) ||
           quota_take(&directed->quota, &client->share, limit, now, scan_s);
}

void exchange_begin(struct client *client, const struct route *route,
                    const struct cat007_message *message)
{
    struct directed *directed = client->directed;
    struct request request = {
        .client = client,
        .route = *route,
        .type = message->type,
        .number = message->request.number,
        .priority = message->request.priority,
    };
    struct asterix_error error;
    char text[ASTERIX_ERROR_TEXT_SIZE];
    const char *refusal = cat007_check(message, &error)
                              ? plan_request(directed->core, message, &request)
                              : asterix_error_text(&error, text);

    if (request_index_find(&directed->open, client, request.number))
        reject(&request, WARNING_DUPLICATED_REQUEST, "the number is in use");
    else if (refusal)
        reject(&request, WARNING_UNABLE_TO_PROCESS, refusal);
    else if (!take_quota(client, request.priority))
        reject(&request, WARNING_TOO_MANY_REQUESTS, "its share of max_per_scan is used up");
    else if (!accept_request(&request))
        reject(&request, WARNING_UNABLE_TO_PROCESS, "it cannot be queued");
}
