/*
 * An association belongs to one connection, or to the user's host over UDP. Its end leaves the
 * connection open for the next one; only silence closes a connection.
 *
 * Traffic merely notes the time. The two timers look at that when they expire, and start again if
 * they are early, so a message costs no timer operation.
 */
#include "protocol/datalink/association.h"

#include "codec/categories/list.h"
#include "protocol/datalink/aircraft_command.h"
#include "protocol/datalink/aircraft_report.h"
#include "protocol/datalink/dispatch.h"
#include "protocol/datalink/downlink_queue.h"
#include "protocol/datalink/message.h"

#include <math.h>
#include <stdlib.h>

static const char *const state_names[] = {
    [ASSOCIATION_NONE] = "idle",
    [ASSOCIATION_REQUESTED] = "associating",
    [ASSOCIATION_OPEN] = "associated",
};

static const char *const role_names[] = {
    [DATALINK_ROLE_GDLP] = "gdlp",
    [DATALINK_ROLE_LOCAL] = "local",
};

static void keep_alive_expired(struct timer *timer);
static void t3_expired(struct timer *timer);

/* ---- Sending ---- */

static void send_bare(struct user *user, const struct route *route, enum cat018_type type)
{
    message_send_by(user, route, &(struct cat018_message){.type = type});
}

uint8_t ii_code_of(struct interrogator_code code)
{
    return code.si ? 0 : code.number;
}

static struct cat018_message with_ii_code(const struct datalink *datalink, enum cat018_type type)
{
    return (struct cat018_message){
        .type = type,
        .has.ii_code = true,
        .ii_code = {datalink->previous_ii, ii_code_of(datalink->core->state.code)},
    };
}

static struct cat018_message associate_resp(const struct datalink *datalink,
                                            struct cat018_result result)
{
    struct cat018_message response = with_ii_code(datalink, CAT018_ASSOCIATE_RESP);

    response.has.result = true;
    response.result = result;
    return response;
}

void association_refuse(struct datalink *datalink, const struct route *route, uint16_t stranger)
{
    struct cat018_message response = associate_resp(datalink, REJECTED(NONE));

    message_send_to_stranger(datalink, route, stranger, &response);
}

void association_code_changed(struct datalink *datalink, struct interrogator_code previous)
{
    struct interrogator_code current = datalink->core->state.code;

    if (current.si == previous.si && current.number == previous.number)
        return;
    datalink->previous_ii = ii_code_of(previous);

    struct cat018_message change = with_ii_code(datalink, CAT018_II_CODE_CHANGE);
    message_send_to_all(datalink, &change);
}

/* ---- States ---- */

static double keep_alive_left_s(const struct user *user)
{
    return datalink_settings(user->datalink)->keep_alive_s -
           clock_since(&user->datalink->core->link_clock, user->last_sent);
}

static double t3_left_s(const struct user *user)
{
    return datalink_settings(user->datalink)->t3_s -
           clock_since(&user->datalink->core->link_clock, user->last_received);
}

/* Outside an association the first timer asks for one, and T3 closes an idle connection. */
static void set_timers(struct user *user)
{
    struct clock *clock = &user->datalink->core->link_clock;

    timer_stop(&user->keep_alive);
    timer_stop(&user->t3);
    if (user_associated(user) || user->is_dialled)
        timer_start(&user->keep_alive, clock, fmax(keep_alive_left_s(user), 0), keep_alive_expired);
    if (user_associated(user) || user->route.connection)
        timer_start(&user->t3, clock, fmax(t3_left_s(user), 0), t3_expired);
}

static void drop_everything(struct user *user)
{
    dispatch_drop_all(user);
    aircraft_report_stop_announcing(user);
    aircraft_command_forget_user(user);
}

/* Whatever the new state, it starts afresh. */
static void enter(struct user *user, enum association_state state, const char *cause)
{
    struct core *core = user->datalink->core;

    if (user_associated(user))
        user->associated_until = core->link_clock.now;
    user->state = ASSOCIATION_NONE;
    drop_everything(user);
    user->state = state;
    user->last_sent = user->last_received = core->link_clock.now;
    peer_set_state(core, &user->peer, state_names[state], state == ASSOCIATION_OPEN, cause);
    set_timers(user);
}

static bool is_dialled_route(const struct user *user, const struct route *route)
{
    return user->is_dialled && user->dialled_route.connection == route->connection;
}

/* Closes the user's connection, unless another user needs it. */
static void hang_up(struct user *user)
{
    const struct station_host *host = user->datalink->core->host;
    const struct user *other;

    if (!user->route.connection)
        return;
    TAILQ_FOREACH(other, &user->datalink->users, in_all)
        if (other != user && user_associated(other) &&
            other->route.connection == user->route.connection)
            return;
    host->hang_up(host->context, PROTOCOL_DATALINK, &user->route);
    if (is_dialled_route(user, &user->route))
        user->is_dialled = false;
}

static void ask_to_associate(struct user *user)
{
    struct cat018_message request = with_ii_code(user->datalink, CAT018_ASSOCIATE_REQ);

    user->route = user->dialled_route;
    if (user->state != ASSOCIATION_REQUESTED)
        enter(user, ASSOCIATION_REQUESTED, "the station has dialled");
    message_send(user, &request);
}

static void keep_alive_expired(struct timer *timer)
{
    struct user *user = CONTAINER_OF(timer, struct user, keep_alive);

    if (keep_alive_left_s(user) > TIMER_SLACK_S) {
        /* Something has been sent since. */
    } else if (user_associated(user)) {
        message_send(user, &(struct cat018_message){.type = CAT018_KEEP_ALIVE});
    } else if (user->state == ASSOCIATION_NONE || !user->route.connection) {
        ask_to_associate(user);
    } else {
        return; /* A connection loses nothing: the answer or T3 will come. */
    }
    set_timers(user);
}

static void t3_expired(struct timer *timer)
{
    struct user *user = CONTAINER_OF(timer, struct user, t3);
    bool was_idle = user->state == ASSOCIATION_NONE;

    if (t3_left_s(user) > TIMER_SLACK_S) {
        set_timers(user);
        return;
    }
    if (!was_idle) {
        message_send(user, &(struct cat018_message){.type = CAT018_ABORT_REQ,
                                                    .has.result = true,
                                                    .result = CANCELLED(T3_EXPIRED)});
        peer_fault(user->datalink->core, &user->peer, "nothing received for %g s (T3)",
                   datalink_settings(user->datalink)->t3_s);
    }
    if (was_idle || is_dialled_route(user, &user->route)) {
        hang_up(user);
        user->route = (struct route){0};
    }
    enter(user, ASSOCIATION_NONE, "T3 expired");
}

static void end_with(struct user *user, enum cat018_type type, const char *cause)
{
    if (user_associated(user))
        send_bare(user, &user->route, type);
    if (type == CAT018_RELEASE_REQ)
        peer_expect_leave(&user->peer);
    enter(user, ASSOCIATION_NONE, cause);
}

void association_release(struct user *user, const char *cause)
{
    end_with(user, CAT018_RELEASE_REQ, cause);
}

void association_abort(struct user *user, const char *cause)
{
    peer_fault(user->datalink->core, &user->peer, "%s", cause);
    end_with(user, CAT018_ABORT_REQ, cause);
}

void association_link_up(struct user *user, const struct route *route)
{
    user->is_dialled = true;
    user->dialled_route = *route;
    if (user_associated(user))
        return;
    ask_to_associate(user);
    set_timers(user);
}

void association_link_down(struct user *user, const struct route *route, const char *cause)
{
    if (is_dialled_route(user, route))
        user->is_dialled = false;
    if (user->route.connection == route->connection) {
        user->route = (struct route){0};
        enter(user, ASSOCIATION_NONE, cause);
    }
    set_timers(user);
}

/* ---- Receiving ---- */

/* Tells a user that has just associated all that it has missed. */
static void welcome(struct user *user)
{
    user->has_released = false;
    aircraft_report_announce_all(user);
    downlink_queue_send_kept(user);
}

static void open_association(struct user *user, const struct route *route)
{
    struct cat018_message response = associate_resp(user->datalink, ACCEPTED);

    if (user_associated(user)) {
        if (!route_equal(route, &user->route))
            send_bare(user, &user->route, CAT018_ABORT_REQ);
        enter(user, ASSOCIATION_NONE, "the user associates again");
    }
    if (user->route.connection != route->connection && !is_dialled_route(user, &user->route))
        hang_up(user);
    user->route = *route;
    enter(user, ASSOCIATION_OPEN, "Associate_req received");
    message_send(user, &response);
    welcome(user);
}

static void take_associate_req(struct user *user, const struct route *route,
                               const struct cat018_message *message)
{
    if (message_is_valid(user, message)) {
        open_association(user, route);
    } else {
        struct cat018_message response = associate_resp(user->datalink, REJECTED(CANNOT_PROCESS));
        message_send_by(user, route, &response);
    }
}

static void take_associate_resp(struct user *user, const struct cat018_message *message)
{
    if (!message_is_valid(user, message))
        return;
    if (message->result.cause == CAT018_CAUSE_ACCEPTED) {
        enter(user, ASSOCIATION_OPEN, "Associate_resp received");
        welcome(user);
    } else {
        peer_fault(user->datalink->core, &user->peer, "association refused with CAUSE %u, DIAG %u",
                   message->result.cause, message->result.diag);
        enter(user, ASSOCIATION_NONE, "the user refused");
    }
}

/* Whether the station acts on this type only within an association. */
static bool needs_association(enum cat018_type type)
{
    return type == CAT018_KEEP_ALIVE || type == CAT018_AIRCRAFT_COMMAND ||
           type == CAT018_DATA_XON || type == CAT018_DATA_XOFF || is_request_or_cancel(type);
}

static void drop_unexpected(struct user *user, enum cat018_type type)
{
    struct core *core = user->datalink->core;
    const char *name = asterix_type_name(18, type);

    if (!name)
        peer_drop(core, &user->peer, DROP_INVALID, "unknown message type %02X", type);
    else if (needs_association(type))
        peer_drop(core, &user->peer, DROP_UNEXPECTED, "%s outside an association", name);
    else
        peer_drop(core, &user->peer, DROP_UNEXPECTED, "unexpected %s", name);
}

bool association_receive(struct user *user, const struct route *route,
                         const struct cat018_message *message)
{
    bool on_route = user->route.connection == route->connection;
    enum association_state state = on_route ? user->state : ASSOCIATION_NONE;

    if (on_route)
        user->last_received = user->datalink->core->link_clock.now;
    if (!message->has.type) {
        (void)message_is_valid(user, message);
        return false;
    }
    if (message->type == CAT018_ASSOCIATE_REQ) {
        take_associate_req(user, route, message);
        return false;
    }
    if (state != ASSOCIATION_NONE)
        user->route = *route; /* A datagram may come from another port. */

    switch (message->type) {
    case CAT018_ASSOCIATE_RESP:
        if (state == ASSOCIATION_REQUESTED)
            take_associate_resp(user, message);
        else if (state == ASSOCIATION_NONE) /* While open, the two requests have crossed. */
            drop_unexpected(user, message->type);
        return false;
    case CAT018_RELEASE_REQ:
        message_send_by(user, route,
                        &(struct cat018_message){
                            .type = CAT018_RELEASE_RESP, .has.result = true, .result = ACCEPTED});
        peer_expect_leave(&user->peer);
        user->has_released |= state == ASSOCIATION_OPEN;
        if (state != ASSOCIATION_NONE)
            enter(user, ASSOCIATION_NONE, "Release_req received");
        return false;
    case CAT018_RELEASE_RESP: /* The station does not wait for it. */
        return false;
    case CAT018_ABORT_REQ:
        if (state != ASSOCIATION_NONE)
            enter(user, ASSOCIATION_NONE, "Abort_req received");
        return false;
    default:
        break;
    }

    if (needs_association(message->type) && state == ASSOCIATION_OPEN)
        return true;
    drop_unexpected(user, message->type);
    if (needs_association(message->type))
        send_bare(user, route, CAT018_ABORT_REQ);
    return false;
}

/* ---- Users ---- */

struct user *user_create(struct datalink *datalink, const struct datalink_user_settings *settings)
{
    struct user *user = calloc(1, sizeof *user);

    if (!user)
        return NULL;
    user->datalink = datalink;
    user->role = settings->role;
    for (size_t kind = 0; kind < REQUEST_KINDS; kind++)
        TAILQ_INIT(&user->requests[kind].all);
    for (size_t origin = 0; origin < KEPT_ORIGINS; origin++)
        TAILQ_INIT(&user->kept[origin]);
    user->associated_until.s = -INFINITY;
    peer_register(datalink->core, &user->peer, PROTOCOL_DATALINK, settings->id,
                  role_names[user->role], state_names[ASSOCIATION_NONE]);
    TAILQ_INSERT_TAIL(&datalink->users, user, in_all);
    return user;
}

void user_reconfigure(struct user *user, enum datalink_role role)
{
    if (role != user->role) {
        association_release(user, "its role has changed");
        downlink_queue_discard_kept(user);
        user->role = role;
        user->peer.role = role_names[role];
    }
    set_timers(user);
}

void user_destroy(struct user *user)
{
    user->state = ASSOCIATION_NONE;
    drop_everything(user);
    downlink_queue_discard_kept(user);
    timer_stop(&user->keep_alive);
    timer_stop(&user->t3);
    peer_unregister(user->datalink->core, &user->peer);
    TAILQ_REMOVE(&user->datalink->users, user, in_all);
    free(user);
}
