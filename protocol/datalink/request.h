/*
 * What GICB, uplink and broadcast requests have in common: the user's numbers, the limits and
 * the acknowledgements. Each service embeds a request in its own structure.
 */
#ifndef PROTOCOL_DATALINK_REQUEST_H
#define PROTOCOL_DATALINK_REQUEST_H

#include "protocol/datalink/state.h"

enum {
    REQUEST_DETAIL_SIZE = 96
};

struct request {
    const struct request_service *service;
    uint32_t number, address;
    struct user *user;
    struct channel *channel;      /* NULL for a broadcast, and once the aircraft has left */
    struct monotonic accepted_at; /* link clock */
    struct timer timer;           /* the service's own; stopped when the request is freed */
    TAILQ_ENTRY(request) in_user, in_channel;
};

/* What the GICB, uplink or broadcast service does in its own way. */
struct request_service {
    enum request_kind kind;
    const char *name;
    enum cat018_type request_type, cancel_type, ack_type;
    size_t size; /* of the service's structure, which starts with its request */
    enum limit user_limit, aircraft_limit;

    /* Why the sensor or the transponder cannot take a well-formed request; or DIAG 0. */
    enum cat018_diag (*check)(const struct user *user, const struct aircraft *aircraft,
                              const struct cat018_message *message);
    /* The request has been filled in and acknowledged. It may end at once. */
    void (*start)(struct request *request, const struct cat018_message *message);
    /* Ends it with this result: now, or when the sensor has told what became of it. */
    void (*end)(struct request *request, struct cat018_result result);
    /* Frees it and sends its user nothing. */
    void (*drop)(struct request *request);
    /* Returns its state, in a word. */
    const char *(*describe)(const struct request *request, char detail[REQUEST_DETAIL_SIZE]);
};

/* How a message names a request. A cancellation of all has no number. */
struct request_reference {
    const struct request_service *service;
    bool has_number;
    uint32_t number, address;
};

/*
 * A request with its service's structure zeroed, in the lists of the user and of its channel.
 * `aircraft` is NULL for a broadcast. Returns NULL if a limit is reached.
 */
struct request *request_open(struct user *user, struct aircraft *aircraft,
                             struct request_reference reference);

/* By its service and number alone; NULL if there is none. */
struct request *request_find(const struct user *user, struct request_reference reference);

/* Acknowledges a message that has no open request. */
void request_acknowledge_reference(struct user *user, struct request_reference reference,
                                   struct cat018_result result);

void request_acknowledge(const struct request *request, struct cat018_result result);

/* Sends an acknowledgement or a GICB_response, and counts its result. */
void request_send_result(struct user *user, enum request_kind kind, struct cat018_message *message);

/* For a request that outlives its aircraft. */
void request_leave_channel(struct request *request);

/* Frees the number, and the service's structure. */
void request_free(struct request *request);

/* Has the service end each request of this kind on the channel. */
void requests_end(struct channel *channel, enum request_kind kind, struct cat018_result result);

#endif
