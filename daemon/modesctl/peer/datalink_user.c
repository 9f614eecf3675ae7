#include "daemon/modesctl/peer/datalink_user.h"

#include "codec/categories/list.h"
#include "codec/text.h"
#include "daemon/base/now.h"
#include "daemon/modesctl/peer/client.h"
#include "daemon/modesctl/peer/datalink_print.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

/* The results are in by then, so a missing Release_resp is not worth a longer wait. */
#define RELEASE_WAIT_S 1.0

enum phase {
    PHASE_ASSOCIATING,
    PHASE_AWAITING_AIRCRAFT,
    PHASE_WORKING,
    PHASE_RELEASING,
    PHASE_OVER,
};

struct request_progress {
    bool acknowledged, ended;
    unsigned responses;
};

struct session {
    const struct invocation *invocation;
    const struct user_plan *plan;
    struct client *client;
    enum phase phase;
    int status;
    struct monotonic last_sent, last_heard, last_progress;
    struct request_progress requests[USER_MAX_REQUESTS];
    size_t acknowledged, ended, failed;
    unsigned downlinks;
};

/* ---- Options ---- */

bool user_take_option(const struct invocation *invocation, int option, struct user_plan *plan)
{
    switch (option) {
    case USER_OPTION_JSON:
        plan->json = true;
        return true;
    case USER_OPTION_WAIT:
        plan->wait_for_aircraft = true;
        return true;
    case USER_OPTION_KEEP_ALIVE:
        return option_number(invocation, "--keep-alive", optarg, 0.01, 3600, &plan->keep_alive_s);
    default:
        return client_take_option(invocation, option, &plan->link);
    }
}

bool user_take_count(const struct invocation *invocation, const char *option, unsigned *value)
{
    long long number;
    bool is_valid = option_integer(invocation, option, optarg, 1, INT_MAX, &number);

    *value = (unsigned)number;
    return is_valid;
}

char **user_take_operands(const struct invocation *invocation, const char *what,
                          const struct cat018_message *request, struct user_plan *plan)
{
    char **operands = invocation->argv + optind;
    int count = invocation->argc - optind - 1;
    uint32_t address;

    if (count < 1 || count > USER_MAX_REQUESTS) {
        command_misuse(invocation, "give an address, and from 1 to %d %s", USER_MAX_REQUESTS, what);
        return NULL;
    }
    if (!text_to_address(operands[0], &address)) {
        command_misuse(invocation, "an address is six hex digits, not '%s'", operands[0]);
        return NULL;
    }
    plan->request_count = (size_t)count;
    for (size_t i = 0; i < plan->request_count; i++) {
        plan->requests[i] = *request;
        plan->requests[i].has.address = true;
        plan->requests[i].address = address;
    }
    return operands + 1;
}

/* ---- Sending ---- */

static void enter(struct session *session, enum phase phase)
{
    if (session->phase != PHASE_OVER)
        session->phase = phase;
    session->last_progress = monotonic_now();
}

/* Ends the session without a release. Once that has begun, the status stands. */
static void break_off(struct session *session)
{
    if (session->phase < PHASE_RELEASING)
        session->status = EXIT_FAILURE;
    enter(session, PHASE_OVER);
}

static void transmit(struct session *session, struct cat018_message message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    if (session->phase == PHASE_OVER)
        return;
    message.source = session->plan->link.id;
    message.destination = session->plan->link.station;
    session->last_sent = monotonic_now();
    if (!client_send(session->client, block, cat018_encode(&message, block, sizeof block)))
        break_off(session);
}

static void release(struct session *session, int status)
{
    session->status = status;
    enter(session, PHASE_RELEASING);
    transmit(session, (struct cat018_message){.type = CAT018_RELEASE_REQ});
}

static void send_requests(struct session *session)
{
    enter(session, PHASE_WORKING);
    for (uint32_t i = 0; i < session->plan->request_count; i++) {
        struct cat018_message request = session->plan->requests[i];

        request.gicb_number = request.packet_number = request.broadcast_number = i + 1;
        transmit(session, request);
    }
}

/* ---- Receiving ---- */

static bool is_about_our_aircraft(const struct session *session,
                                  const struct cat018_message *message)
{
    return message->address == session->plan->requests[0].address;
}

static void take_result(struct session *session, const struct cat018_message *message,
                        uint32_t number)
{
    const struct user_plan *plan = session->plan;
    enum cat018_cause cause = message->result.cause;

    if (number < 1 || number > plan->request_count || session->requests[number - 1].ended)
        return;

    struct request_progress *progress = &session->requests[number - 1];
    bool failed = cause == CAT018_CAUSE_REJECTED || cause == CAT018_CAUSE_CANCELLED;

    datalink_print(message, &plan->requests[number - 1], number, plan->json);
    session->acknowledged += !progress->acknowledged;
    progress->acknowledged = true;
    progress->responses += message->has.gicb_data;
    progress->ended = failed || cause == CAT018_CAUSE_FINISHED ||
                      (plan->responses > 0 && progress->responses == plan->responses);
    session->ended += progress->ended;
    session->failed += failed;
    if (cause != CAT018_CAUSE_DELAYED)
        session->last_progress = monotonic_now();
}

static void take_answer(struct session *session, const struct cat018_message *message)
{
    const struct user_plan *plan = session->plan;

    if (message->type == CAT018_DOWNLINK_PACKET && is_about_our_aircraft(session, message) &&
        session->downlinks < plan->downlinks) {
        datalink_print(message, NULL, 0, plan->json);
        session->downlinks++;
        session->last_progress = monotonic_now();
    } else if (message->has.result && message->has.gicb_number) {
        take_result(session, message, message->gicb_number);
    } else if (message->has.result && message->has.broadcast_number) {
        take_result(session, message, message->broadcast_number);
    } else if (message->has.result && message->has.packet_numbers) {
        for (size_t i = 0; i < message->packet_number_count; i++)
            take_result(session, message, message->packet_numbers[i]);
    }

    if (ferror(stdout))
        release(session, command_fail(session->invocation, "cannot write the output"));
    else if (session->ended == plan->request_count && session->failed > 0)
        release(session, command_fail(session->invocation, "requests that failed: %zu of %zu",
                                      session->failed, plan->request_count));
    else if (session->ended == plan->request_count && session->downlinks == plan->downlinks)
        release(session, EXIT_SUCCESS);
}

static void take_associate_resp(struct session *session, const struct cat018_message *message)
{
    if (message->result.cause != CAT018_CAUSE_ACCEPTED) {
        command_fail(session->invocation,
                     "the station refuses the association (CAUSE %u, DIAG %u); is our id among "
                     "its users, with this host?",
                     message->result.cause, message->result.diag);
        break_off(session);
    } else if (session->plan->wait_for_aircraft) {
        enter(session, PHASE_AWAITING_AIRCRAFT);
    } else {
        send_requests(session);
    }
}

static void take_end_of_association(struct session *session, const struct cat018_message *message)
{
    if (message->type == CAT018_RELEASE_REQ) {
        command_fail(session->invocation, "the station has released the association");
        transmit(session, (struct cat018_message){.type = CAT018_RELEASE_RESP, .has.result = true});
    } else {
        command_fail(session->invocation, "the station has aborted the association: %s",
                     datalink_diag_text(message->result.diag));
    }
    break_off(session);
}

static void take_message(struct session *session, const struct cat018_message *message)
{
    bool ends_association =
        message->type == CAT018_RELEASE_REQ || message->type == CAT018_ABORT_REQ;

    session->last_heard = monotonic_now();
    if (session->phase == PHASE_RELEASING) {
        if (ends_association || message->type == CAT018_RELEASE_RESP)
            enter(session, PHASE_OVER);
    } else if (ends_association) {
        take_end_of_association(session, message);
    } else if (session->phase == PHASE_ASSOCIATING) {
        if (message->type == CAT018_ASSOCIATE_RESP)
            take_associate_resp(session, message);
    } else if (session->phase == PHASE_AWAITING_AIRCRAFT) {
        if (message->type == CAT018_AIRCRAFT_REPORT && is_about_our_aircraft(session, message) &&
            !message->status.exited)
            send_requests(session);
    } else {
        take_answer(session, message);
    }
}

static void warn(const struct session *session, const struct asterix_error *error)
{
    char text[ASTERIX_ERROR_TEXT_SIZE];

    command_fail(session->invocation, "ignored from the station: %s",
                 asterix_error_text(error, text));
}

static void take_block(struct session *session, const struct asterix_block *block)
{
    const struct client_options *link = &session->plan->link;
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;
    struct cat018_message message;

    if (!asterix_open(&reader, block, &error))
        warn(session, &error);
    while (session->phase != PHASE_OVER && asterix_next(&reader, &record)) {
        cat018_decode(&record, &message);
        if (!cat018_check(&message, &error))
            warn(session, &error);
        else if (message.source == link->station && message.destination == link->id)
            take_message(session, &message);
    }
}

/* ---- Waiting ---- */

static struct monotonic give_up_at(const struct session *session)
{
    const struct user_plan *plan = session->plan;
    double timeout_s = plan->link.timeout_s;

    if (session->phase == PHASE_RELEASING)
        return monotonic_after(session->last_progress, fmin(timeout_s, RELEASE_WAIT_S));
    if (session->acknowledged < plan->request_count)
        return monotonic_after(session->last_progress, timeout_s);
    if (isinf(plan->interval_s))
        return monotonic_after(session->last_heard, timeout_s);
    return monotonic_after(session->last_progress, plan->interval_s + timeout_s);
}

static const char *awaited(const struct session *session)
{
    if (session->phase == PHASE_ASSOCIATING)
        return "the association; are --station and --id right?";
    if (session->phase == PHASE_AWAITING_AIRCRAFT)
        return "the aircraft to enter the data link map";
    if (session->ended < session->plan->request_count)
        return "a result";
    return "a downlink packet, which only a gdlp user is sent";
}

/* An interrupt is the usual end of a periodic request without a count or an end time. */
static void interrupted(struct session *session)
{
    const struct cat018_message *request = &session->plan->requests[0];
    bool is_endless = request->has.gicb_period && !request->has.time && !session->plan->responses;

    if (session->phase == PHASE_RELEASING)
        enter(session, PHASE_OVER);
    else if (session->phase == PHASE_WORKING && is_endless && session->failed == 0)
        release(session, EXIT_SUCCESS);
    else
        release(session, command_fail(session->invocation, "interrupted"));
}

static void wait_once(struct session *session, struct monotonic deadline)
{
    struct asterix_block block;

    switch (client_receive(session->client, deadline, &block)) {
    case CLIENT_BLOCK:
        take_block(session, &block);
        break;
    case CLIENT_TIMEOUT:
        break;
    case CLIENT_INTERRUPTED:
        interrupted(session);
        break;
    case CLIENT_FAILED:
        break_off(session);
        break;
    }
}

static void step(struct session *session)
{
    bool is_associated = session->phase > PHASE_ASSOCIATING && session->phase < PHASE_RELEASING;
    double keep_alive_at_s =
        is_associated ? session->last_sent.s + session->plan->keep_alive_s : INFINITY;
    double give_up_at_s = give_up_at(session).s;
    double now_s = monotonic_now().s;

    if (now_s >= give_up_at_s && session->phase == PHASE_RELEASING)
        enter(session, PHASE_OVER);
    else if (now_s >= give_up_at_s)
        release(session,
                command_fail(session->invocation, "timed out waiting for %s", awaited(session)));
    else if (now_s >= keep_alive_at_s)
        transmit(session, (struct cat018_message){.type = CAT018_KEEP_ALIVE});
    else
        wait_once(session, (struct monotonic){fmin(keep_alive_at_s, give_up_at_s)});
}

int user_run(const struct invocation *invocation, const struct user_plan *plan)
{
    struct session session = {.invocation = invocation, .plan = plan};

    if (!client_check_options(invocation, &plan->link))
        return EX_USAGE;
    session.client = client_open(invocation, &plan->link);
    if (!session.client)
        return EXIT_FAILURE;
    enter(&session, PHASE_ASSOCIATING);
    transmit(&session, (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
    while (session.phase != PHASE_OVER)
        step(&session);
    client_close(session.client);
    return session.status;
}
