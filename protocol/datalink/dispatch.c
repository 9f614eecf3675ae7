/* The order of the checks, and so which DIAG a request with two faults gets, is set here. */
#include "protocol/datalink/dispatch.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/broadcast.h"
#include "protocol/datalink/channel.h"
#include "protocol/datalink/gicb.h"
#include "protocol/datalink/message.h"
#include "protocol/datalink/uplink.h"

const struct request_service *const request_services[REQUEST_KINDS] = {
    [REQUEST_GICB] = &gicb_service,
    [REQUEST_UPLINK] = &uplink_service,
    [REQUEST_BROADCAST] = &broadcast_service,
};

/* ---- Ending ---- */

void dispatch_drop_all(struct user *user)
{
    for (size_t kind = 0; kind < REQUEST_KINDS; kind++) {
        for (struct request *request = TAILQ_FIRST(&user->requests[kind].all), *next; request;
             request = next) {
            next = TAILQ_NEXT(request, in_user);
            request_services[kind]->drop(request);
        }
    }
    broadcasts_assign_sectors(user->datalink);
}

static void cancel_one(struct user *user, struct request_reference reference)
{
    struct request *request = request_find(user, reference);

    if (request && request->address == reference.address)
        reference.service->end(request, CANCELLED(NONE));
    else
        request_acknowledge_reference(user, reference, REJECTED(UNKNOWN_NUMBER));
}

static struct aircraft *aircraft_named(const struct user *user, struct request_reference reference)
{
    if (reference.service->kind == REQUEST_BROADCAST)
        return NULL;
    return aircraft_find(user->datalink, reference.address);
}

static void cancel_all(struct user *user, struct request_reference reference)
{
    struct aircraft *aircraft = aircraft_named(user, reference);
    struct channel *channel = aircraft ? channel_find(aircraft, user) : NULL;

    if (reference.service->kind == REQUEST_BROADCAST && user->requests[REQUEST_BROADCAST].count > 0)
        broadcasts_cancel_all(user);
    else if (channel && channel->requests[reference.service->kind].count > 0)
        requests_end(channel, reference.service->kind, CANCELLED(NONE));
    else
        request_acknowledge_reference(user, reference, CANCELLED(NONE));
}

/* ---- Accepting ---- */

static enum cat018_diag find_refusal(const struct user *user, const struct aircraft *aircraft,
                                     struct request_reference reference,
                                     const struct cat018_message *message)
{
    if (reference.service->kind != REQUEST_BROADCAST &&
        (!aircraft || aircraft_is_duplicated(aircraft)))
        return CAT018_DIAG_INCORRECT_ADDRESS;

    enum cat018_diag refusal = reference.service->check(user, aircraft, message);
    if (refusal != CAT018_DIAG_NONE)
        return refusal;
    if (request_find(user, reference))
        return CAT018_DIAG_DUPLICATE_NUMBER;
    if (reference.service->kind == REQUEST_UPLINK && aircraft->uplink_stopped)
        return CAT018_DIAG_UPLINK_DISABLED;
    return CAT018_DIAG_NONE;
}

static void take_request(struct user *user, struct request_reference reference,
                         const struct cat018_message *message)
{
    struct aircraft *aircraft = aircraft_named(user, reference);
    enum cat018_diag refusal = find_refusal(user, aircraft, reference, message);
    struct request *request;

    if (refusal != CAT018_DIAG_NONE) {
        request_acknowledge_reference(user, reference,
                                      (struct cat018_result){CAT018_CAUSE_REJECTED, refusal});
    } else if (!(request = request_open(user, aircraft, reference))) {
        request_acknowledge_reference(user, reference, REJECTED(CANNOT_PROCESS));
    } else {
        request_acknowledge(request, ACCEPTED);
        reference.service->start(request, message);
    }
}

/* REQUEST_KINDS if the type is neither a request nor a cancellation. */
static enum request_kind kind_of(enum cat018_type type)
{
    enum request_kind kind = 0;

    while (kind < REQUEST_KINDS && type != request_services[kind]->request_type &&
           type != request_services[kind]->cancel_type)
        kind++;
    return kind;
}

bool is_request_or_cancel(enum cat018_type type)
{
    return kind_of(type) != REQUEST_KINDS;
}

static struct request_reference reference_in(const struct cat018_message *message)
{
    enum request_kind kind = kind_of(message->type);
    uint32_t address = message->has.address ? message->address : 0;

    if (kind == REQUEST_GICB)
        return (struct request_reference){request_services[kind], message->has.gicb_number,
                                          message->gicb_number, address};
    if (kind == REQUEST_UPLINK)
        return (struct request_reference){request_services[kind], message->has.packet_number,
                                          message->packet_number, address};
    return (struct request_reference){&broadcast_service, message->has.broadcast_number,
                                      message->broadcast_number, 0};
}

void dispatch_request(struct user *user, const struct cat018_message *message)
{
    struct request_reference reference = reference_in(message);

    if (!message_is_valid(user, message))
        request_acknowledge_reference(user, reference, REJECTED(CANNOT_PROCESS));
    else if (message->type == reference.service->request_type)
        take_request(user, reference, message);
    else if (reference.has_number)
        cancel_one(user, reference);
    else
        cancel_all(user, reference);
}
