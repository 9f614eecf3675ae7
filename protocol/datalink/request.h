/*
 * What GICB, uplink and broadcast requests have in common: the user's numbers, the order of the
 * checks, acknowledgement and cancellation. Each service embeds a request in its own structure.
 */
#ifndef PROTOCOL_DATALINK_REQUEST_H
#define PROTOCOL_DATALINK_REQUEST_H

#include "protocol/datalink/datalink.h"

#define RESULT(cause, diag) ((struct cat018_result){CAT018_CAUSE_##cause, CAT018_DIAG_##diag})
#define ACCEPTED RESULT(ACCEPTED, NONE)
#define REJECTED(diag) RESULT(REJECTED, diag)
#define CANCELLED(diag) RESULT(CANCELLED, diag)
#define FINISHED RESULT(FINISHED, NONE)

enum {
    REQUEST_DETAIL_SIZE = 96
};

struct request {
    enum request_kind kind;
    uint32_t number, address;
    struct user *user;
    struct channel *channel;      /* NULL for a broadcast, and once the aircraft has left */
    struct monotonic accepted_at; /* link clock */
    struct timer timer;           /* the service's own; stopped when the request is freed */
    TAILQ_ENTRY(request) in_user, in_channel;
};

struct request_service {
    const char *name;
    enum cat018_type request_type, cancel_type, ack_type;
    size_t size; /* of the service's structure, which starts with its request */
    enum limit user_limit, aircraft_limit;

    /* Why the sensor or the transponder cannot take a well-formed request; or DIAG 0. */
    enum cat018_diag (*check)(const struct core *core, const struct aircraft *aircraft,
                              const struct cat018_message *message);
    /* The request has been filled in and acknowledged. It may end at once. */
    void (*start)(struct request *request, const struct cat018_message *message);
    /* Ends it with this result: now, or when the sensor has told what became of it. */
    void (*end)(struct request *request, struct cat018_result result);
    /* Frees it without a word to its user. */
    void (*drop)(struct request *request);
    /* Returns its state, in a word. */
    const char *(*describe)(const struct request *request, char detail[REQUEST_DETAIL_SIZE]);
};

extern const struct request_service *const request_services[REQUEST_KINDS];

/* Whether it has the items of its type. If not, it has been counted as dropped. */
bool message_is_valid(struct user *user, const struct cat018_message *message);

bool is_request_or_cancel(enum cat018_type type);

/* Carries out a request or a cancellation, valid or not, and answers it. */
void request_receive(struct user *user, const struct cat018_message *message);

/* Whether one more fits beside `count`. If not, the refusal has been counted and logged. */
bool user_has_room(struct user *user, enum limit limit, unsigned count);

/* calloc() that counts a failure as a refusal. */
void *datalink_allocate(struct datalink *datalink, size_t size);

/* The key in the config's `datalink` section, or "memory". */
extern const char *const limit_names[LIMIT_COUNT];

void request_acknowledge(const struct request *request, struct cat018_result result);

/* Sends an acknowledgement or a GICB_response, and counts its result. */
void request_send_result(struct user *user, enum request_kind kind, struct cat018_message *message);

void request_leave_channel(struct request *request);

/* Frees the number, and the service's structure. */
void request_free(struct request *request);

void requests_end(struct channel *channel, enum request_kind kind, struct cat018_result result);
void requests_drop(struct user *user);

#endif
