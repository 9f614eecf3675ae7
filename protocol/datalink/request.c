/* A user picks its numbers, so they are kept in a balanced tree, which no choice can slow down. */
#include "protocol/datalink/request.h"

#include "codec/categories/list.h"
#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/association.h"
#include "protocol/datalink/broadcast.h"
#include "protocol/datalink/gicb.h"
#include "protocol/datalink/uplink.h"

#include <search.h>
#include <stdlib.h>

const struct request_service *const request_services[REQUEST_KINDS] = {
    [REQUEST_GICB] = &gicb_service,
    [REQUEST_UPLINK] = &uplink_service,
    [REQUEST_BROADCAST] = &broadcast_service,
};

const char *const limit_names[LIMIT_COUNT] = {
    [LIMIT_GICBS] = "max_gicbs",
    [LIMIT_GICBS_PER_AIRCRAFT] = "max_gicbs_per_aircraft",
    [LIMIT_UPLINKS] = "max_uplinks",
    [LIMIT_UPLINKS_PER_AIRCRAFT] = "max_uplinks_per_aircraft",
    [LIMIT_BROADCASTS] = "max_broadcasts",
    [LIMIT_HELD_DOWNLINKS] = "max_held_downlinks",
    [LIMIT_MEMORY] = "memory",
};

/* How a message names a request. A cancellation of all has no number. */
struct reference {
    enum request_kind kind;
    bool has_number;
    uint32_t number, address;
};

bool message_is_valid(struct user *user, const struct cat018_message *message)
{
    const char *name = message->has.type ? asterix_type_name(18, message->type) : NULL;
    struct asterix_error error;
    char text[ASTERIX_ERROR_TEXT_SIZE];

    if (cat018_check(message, &error))
        return true;
    peer_drop(user->datalink->core, &user->peer, DROP_INVALID, "%s: %s", name ? name : "record",
              asterix_error_text(&error, text));
    return false;
}

bool user_has_room(struct user *user, enum limit limit, unsigned count)
{
    const struct datalink_settings *settings = datalink_settings(user->datalink);
    const unsigned limits[LIMIT_COUNT] = {
        [LIMIT_GICBS] = settings->max_gicbs,
        [LIMIT_GICBS_PER_AIRCRAFT] = settings->max_gicbs_per_aircraft,
        [LIMIT_UPLINKS] = settings->max_uplinks,
        [LIMIT_UPLINKS_PER_AIRCRAFT] = settings->max_uplinks_per_aircraft,
        [LIMIT_BROADCASTS] = settings->max_broadcasts,
        [LIMIT_HELD_DOWNLINKS] = settings->max_held_downlinks,
    };

    if (count < limits[limit])
        return true;
    user->datalink->counters.refusals[limit]++;
    peer_fault(user->datalink->core, &user->peer, "datalink.%s (%u) is reached", limit_names[limit],
               limits[limit]);
    return false;
}

void *datalink_allocate(struct datalink *datalink, size_t size)
{
    void *memory = calloc(1, size);

    if (!memory)
        datalink->counters.refusals[LIMIT_MEMORY]++;
    return memory;
}

/* ---- Answers ---- */

void request_send_result(struct user *user, enum request_kind kind, struct cat018_message *message)
{
    message->has.result = true;
    user->datalink->counters.results[kind][message->result.cause]++;
    user_send(user, message);
}

static void acknowledge(struct user *user, struct reference reference, struct cat018_result result)
{
    struct cat018_message ack = {
        .type = request_services[reference.kind]->ack_type,
        .result = result,
        .has.address = reference.kind != REQUEST_BROADCAST,
        .address = reference.address,
        .has.gicb_number = reference.has_number && reference.kind == REQUEST_GICB,
        .gicb_number = reference.number,
        .has.packet_numbers = reference.has_number && reference.kind == REQUEST_UPLINK,
        .packet_number_count = 1,
        .packet_numbers = {reference.number},
        .has.broadcast_number = reference.has_number && reference.kind == REQUEST_BROADCAST,
        .broadcast_number = reference.number,
    };

    request_send_result(user, reference.kind, &ack);
}

void request_acknowledge(const struct request *request, struct cat018_result result)
{
    acknowledge(request->user,
                (struct reference){request->kind, true, request->number, request->address}, result);
}

/* ---- Numbers ---- */

static int compare_requests(const void *left, const void *right)
{
    const struct request *a = left, *b = right;

    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static struct request *find_request(const struct user *user, struct reference reference)
{
    struct request key = {.kind = reference.kind, .number = reference.number};
    struct request **found = tfind(&key, &user->numbers, compare_requests);

    return found ? *found : NULL;
}

static bool register_request(struct request *request, struct user *user, struct channel *channel,
                             struct reference reference)
{
    *request = (struct request){
        .kind = reference.kind,
        .number = reference.number,
        .address = reference.address,
        .user = user,
        .channel = channel,
        .accepted_at = user->datalink->core->link_clock.now,
    };
    if (!tsearch(request, &user->numbers, compare_requests)) {
        user->datalink->counters.refusals[LIMIT_MEMORY]++;
        return false;
    }
    TAILQ_INSERT_TAIL(&user->requests[request->kind].all, request, in_user);
    user->requests[request->kind].count++;
    if (channel) {
        TAILQ_INSERT_TAIL(&channel->requests[request->kind].all, request, in_channel);
        channel->requests[request->kind].count++;
    }
    return true;
}

void request_leave_channel(struct request *request)
{
    if (!request->channel)
        return;
    TAILQ_REMOVE(&request->channel->requests[request->kind].all, request, in_channel);
    request->channel->requests[request->kind].count--;
    request->channel = NULL;
}

void request_free(struct request *request)
{
    struct user *user = request->user;

    timer_stop(&request->timer);
    request_leave_channel(request);
    TAILQ_REMOVE(&user->requests[request->kind].all, request, in_user);
    user->requests[request->kind].count--;
    tdelete(request, &user->numbers, compare_requests);
    free(request);
}

/* ---- Ending ---- */

void requests_end(struct channel *channel, enum request_kind kind, struct cat018_result result)
{
    for (struct request *request = TAILQ_FIRST(&channel->requests[kind].all), *next; request;
         request = next) {
        next = TAILQ_NEXT(request, in_channel);
        request_services[kind]->end(request, result);
    }
}

void requests_drop(struct user *user)
{
    for (size_t kind = 0; kind < REQUEST_KINDS; kind++) {
        for (struct request *request = TAILQ_FIRST(&user->requests[kind].all), *next; request;
             request = next) {
            next = TAILQ_NEXT(request, in_user);
            request_services[kind]->drop(request);
        }
    }
    broadcasts_arrange(user->datalink);
}

static void cancel_one(struct user *user, struct reference reference)
{
    struct request *request = find_request(user, reference);

    if (request && request->address == reference.address)
        request_services[reference.kind]->end(request, CANCELLED(NONE));
    else
        acknowledge(user, reference, REJECTED(UNKNOWN_NUMBER));
}

static struct aircraft *aircraft_named(const struct user *user, struct reference reference)
{
    if (reference.kind == REQUEST_BROADCAST)
        return NULL;
    return aircraft_find(user->datalink, reference.address);
}

static void cancel_all(struct user *user, struct reference reference)
{
    struct aircraft *aircraft = aircraft_named(user, reference);
    struct channel *channel = aircraft ? channel_find(aircraft, user) : NULL;

    if (reference.kind == REQUEST_BROADCAST && user->requests[REQUEST_BROADCAST].count > 0)
        broadcasts_cancel_all(user);
    else if (channel && channel->requests[reference.kind].count > 0)
        requests_end(channel, reference.kind, CANCELLED(NONE));
    else
        acknowledge(user, reference, CANCELLED(NONE));
}

/* ---- Accepting ---- */

static enum cat018_diag find_refusal(const struct user *user, const struct aircraft *aircraft,
                                     struct reference reference,
                                     const struct cat018_message *message)
{
    if (reference.kind != REQUEST_BROADCAST && (!aircraft || aircraft->track->duplicated))
        return CAT018_DIAG_INCORRECT_ADDRESS;

    enum cat018_diag refusal =
        request_services[reference.kind]->check(user->datalink->core, aircraft, message);
    if (refusal != CAT018_DIAG_NONE)
        return refusal;
    if (find_request(user, reference))
        return CAT018_DIAG_DUPLICATE_NUMBER;
    if (reference.kind == REQUEST_UPLINK && aircraft->uplink_stopped)
        return CAT018_DIAG_UPLINK_DISABLED;
    return CAT018_DIAG_NONE;
}

/* NULL if there is no room for it. */
static struct request *open_request(struct user *user, struct aircraft *aircraft,
                                    struct reference reference)
{
    const struct request_service *service = request_services[reference.kind];
    struct channel *channel = NULL;

    if (!user_has_room(user, service->user_limit, user->requests[reference.kind].count))
        return NULL;
    if (aircraft) {
        channel = channel_open(aircraft, user);
        if (!channel ||
            !user_has_room(user, service->aircraft_limit, channel->requests[reference.kind].count))
            return NULL;
    }

    struct request *request = datalink_allocate(user->datalink, service->size);
    if (request && !register_request(request, user, channel, reference)) {
        free(request);
        return NULL;
    }
    return request;
}

static void take_request(struct user *user, struct reference reference,
                         const struct cat018_message *message)
{
    struct aircraft *aircraft = aircraft_named(user, reference);
    enum cat018_diag refusal = find_refusal(user, aircraft, reference, message);
    struct request *request;

    if (refusal != CAT018_DIAG_NONE) {
        acknowledge(user, reference, (struct cat018_result){CAT018_CAUSE_REJECTED, refusal});
    } else if (!(request = open_request(user, aircraft, reference))) {
        acknowledge(user, reference, REJECTED(CANNOT_PROCESS));
    } else {
        request_acknowledge(request, ACCEPTED);
        request_services[reference.kind]->start(request, message);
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

static struct reference reference_in(const struct cat018_message *message)
{
    enum request_kind kind = kind_of(message->type);
    uint32_t address = message->has.address ? message->address : 0;

    if (kind == REQUEST_GICB)
        return (struct reference){kind, message->has.gicb_number, message->gicb_number, address};
    if (kind == REQUEST_UPLINK)
        return (struct reference){kind, message->has.packet_number, message->packet_number,
                                  address};
    return (struct reference){REQUEST_BROADCAST, message->has.broadcast_number,
                              message->broadcast_number, 0};
}

void request_receive(struct user *user, const struct cat018_message *message)
{
    struct reference reference = reference_in(message);

    if (!message_is_valid(user, message))
        acknowledge(user, reference, REJECTED(CANNOT_PROCESS));
    else if (message->type == request_services[reference.kind]->request_type)
        take_request(user, reference, message);
    else if (reference.has_number)
        cancel_one(user, reference);
    else
        cancel_all(user, reference);
}
