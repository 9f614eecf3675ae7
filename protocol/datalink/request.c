/* A user picks its numbers, so they are kept in a balanced tree, which no choice can slow down. */
#include "protocol/datalink/request.h"

#include "protocol/datalink/channel.h"
#include "protocol/datalink/limit.h"
#include "protocol/datalink/message.h"

#include <search.h>
#include <stdlib.h>

/* ---- Answers ---- */

void request_send_result(struct user *user, enum request_kind kind, struct cat018_message *message)
{
    message->has.result = true;
    user->datalink->counters.results[kind][message->result.cause]++;
    message_send(user, message);
}

void request_acknowledge_reference(struct user *user, struct request_reference reference,
                                   struct cat018_result result)
{
    enum request_kind kind = reference.service->kind;
    struct cat018_message ack = {
        .type = reference.service->ack_type,
        .result = result,
        .has.address = kind != REQUEST_BROADCAST,
        .address = reference.address,
        .has.gicb_number = reference.has_number && kind == REQUEST_GICB,
        .gicb_number = reference.number,
        .has.packet_numbers = reference.has_number && kind == REQUEST_UPLINK,
        .packet_number_count = 1,
        .packet_numbers = {reference.number},
        .has.broadcast_number = reference.has_number && kind == REQUEST_BROADCAST,
        .broadcast_number = reference.number,
    };

    request_send_result(user, kind, &ack);
}

void request_acknowledge(const struct request *request, struct cat018_result result)
{
    request_acknowledge_reference(
        request->user,
        (struct request_reference){request->service, true, request->number, request->address},
        result);
}

/* ---- Numbers ---- */

static int compare_requests(const void *left, const void *right)
{
    const struct request *a = left, *b = right;

    if (a->service->kind != b->service->kind)
        return a->service->kind < b->service->kind ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

struct request *request_find(const struct user *user, struct request_reference reference)
{
    struct request key = {.service = reference.service, .number = reference.number};
    struct request **found = tfind(&key, &user->by_number, compare_requests);

    return found ? *found : NULL;
}

static bool register_request(struct request *request, struct user *user, struct channel *channel,
                             struct request_reference reference)
{
    enum request_kind kind = reference.service->kind;

    *request = (struct request){
        .service = reference.service,
        .number = reference.number,
        .address = reference.address,
        .user = user,
        .channel = channel,
        .accepted_at = user->datalink->core->link_clock.now,
    };
    if (!tsearch(request, &user->by_number, compare_requests)) {
        user->datalink->counters.refusals[LIMIT_MEMORY]++;
        return false;
    }
    TAILQ_INSERT_TAIL(&user->requests[kind].all, request, in_user);
    user->requests[kind].count++;
    if (channel) {
        TAILQ_INSERT_TAIL(&channel->requests[kind].all, request, in_channel);
        channel->requests[kind].count++;
    }
    return true;
}

struct request *request_open(struct user *user, struct aircraft *aircraft,
                             struct request_reference reference)
{
    const struct request_service *service = reference.service;
    struct channel *channel = NULL;

    if (!limit_has_room(user, service->user_limit, user->requests[service->kind].count))
        return NULL;
    if (aircraft) {
        channel = channel_open(aircraft, user);
        if (!channel ||
            !limit_has_room(user, service->aircraft_limit, channel->requests[service->kind].count))
            return NULL;
    }

    struct request *request = limit_allocate(user->datalink, service->size);
    if (request && !register_request(request, user, channel, reference)) {
        free(request);
        return NULL;
    }
    return request;
}

void request_leave_channel(struct request *request)
{
    if (!request->channel)
        return;
    TAILQ_REMOVE(&request->channel->requests[request->service->kind].all, request, in_channel);
    request->channel->requests[request->service->kind].count--;
    request->channel = NULL;
}

void request_free(struct request *request)
{
    struct user *user = request->user;

    timer_stop(&request->timer);
    request_leave_channel(request);
    TAILQ_REMOVE(&user->requests[request->service->kind].all, request, in_user);
    user->requests[request->service->kind].count--;
    tdelete(request, &user->by_number, compare_requests);
    free(request);
}

void requests_end(struct channel *channel, enum request_kind kind, struct cat018_result result)
{
    for (struct request *request = TAILQ_FIRST(&channel->requests[kind].all), *next; request;
         request = next) {
        next = TAILQ_NEXT(request, in_channel);
        request->service->end(request, result);
    }
}
