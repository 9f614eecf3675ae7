/*
 * Once read, a packet is gone from the aircraft. It is held on the channel while the user's flow is
 * stopped, and kept for a time on the user while that has no association. One limit covers both.
 */
#include "protocol/datalink/downlink_queue.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/channel.h"
#include "protocol/datalink/limit.h"
#include "protocol/datalink/message.h"

#include <stdlib.h>
#include <string.h>

/* Kept packets go out in bursts that the smallest send queue can hold, or they would overflow it.
 */
#define BURST_INTERVAL_S 0.01

enum {
    PACKETS_IN_A_BURST = 32
};

struct downlink {
    uint32_t address;
    struct sensor_packet packet;
    bool invalid_lv;
};

struct held_downlink {
    struct downlink downlink;
    struct user *user;
    struct downlink_queue *queue;
    struct timer expiry; /* while it is kept */
    TAILQ_ENTRY(held_downlink) in_queue;
};

/* ---- Waiting ---- */

static void release(struct held_downlink *held)
{
    timer_stop(&held->expiry);
    TAILQ_REMOVE(held->queue, held, in_queue);
    held->user->held_downlinks--;
    free(held);
}

static void expire(struct timer *timer)
{
    struct held_downlink *held = CONTAINER_OF(timer, struct held_downlink, expiry);

    held->user->datalink->counters.downlinks_expired++;
    peer_fault(held->user->datalink->core, &held->user->peer,
               "a downlink packet from %06X was kept for it in vain", held->downlink.address);
    release(held);
}

/* NULL if there is no room. */
static struct held_downlink *hold(struct user *user, struct downlink_queue *queue,
                                  const struct downlink *downlink)
{
    struct held_downlink *held;

    if (!limit_has_room(user, LIMIT_HELD_DOWNLINKS, user->held_downlinks) ||
        !(held = limit_allocate(user->datalink, sizeof *held)))
        return NULL;
    *held = (struct held_downlink){.downlink = *downlink, .user = user, .queue = queue};
    TAILQ_INSERT_TAIL(queue, held, in_queue);
    user->held_downlinks++;
    return held;
}

static void keep(struct user *user, enum kept_origin origin, const struct downlink *downlink)
{
    struct datalink *datalink = user->datalink;
    const struct datalink_settings *settings = datalink_settings(datalink);
    /* A reload that turns the data link off takes the settings away first. */
    struct held_downlink *held = settings ? hold(user, &user->kept[origin], downlink) : NULL;

    if (held)
        timer_start(&held->expiry, &datalink->core->link_clock, settings->keep_downlinks_s, expire);
    else
        datalink->counters.downlinks_expired++;
}

/* ---- Sending ---- */

static bool takes_packets(const struct user *user)
{
    return user_associated(user) && user->role == DATALINK_ROLE_GDLP;
}

static bool flow_stopped(const struct aircraft *aircraft, const struct user *user)
{
    const struct channel *channel = channel_find(aircraft, user);

    return aircraft->downlink_stopped || (channel && channel->xoff_received);
}

bool downlink_queue_anyone_ready(const struct aircraft *aircraft)
{
    const struct user *user;

    TAILQ_FOREACH(user, &aircraft->datalink->users, in_all)
        if (takes_packets(user) && !flow_stopped(aircraft, user))
            return true;
    return false;
}

/* I018/019 cannot be shorter than 2 octets: less is padded, and marked as invalid. */
static void send_packet(struct user *user, const struct downlink *downlink)
{
    const struct sensor_packet *packet = &downlink->packet;
    bool too_short = packet->size < CAT018_MIN_PACKET;
    struct cat018_message message = {
        .type = CAT018_DOWNLINK_PACKET,
        .has = {.address = true, .packet = true, .result = downlink->invalid_lv || too_short},
        .address = downlink->address,
        .result = RESULT(INVALID_RESULT, INVALID_LV),
        .packet.size = too_short ? CAT018_MIN_PACKET : packet->size,
    };

    memcpy(message.packet.octets, packet->octets, packet->size);
    message_send(user, &message);
}

/* For an associated user. False if the packet would have to be held, and there is no room. */
static bool send_or_hold(struct user *user, const struct downlink *downlink)
{
    struct aircraft *aircraft = aircraft_find(user->datalink, downlink->address);

    if (!aircraft || !flow_stopped(aircraft, user)) {
        send_packet(user, downlink);
        return true;
    }

    struct channel *channel = channel_open(aircraft, user);
    return channel && hold(user, &channel->held, downlink);
}

/* A user that can hold no more is aborted: a silent gap would be worse, and so would a stall. */
static void pass_on(struct user *user, enum kept_origin origin, const struct downlink *downlink)
{
    if (!user_associated(user)) {
        keep(user, origin, downlink);
    } else if (!send_or_hold(user, downlink)) {
        user->datalink->counters.downlinks_expired++;
        user->datalink->abort_association(user, "no room to hold another downlink packet");
    }
}

/* Whether a GDLP is between two associations. One that has released is not expected back. */
static bool is_awaited(const struct user *user, bool is_last_resort)
{
    return user->role == DATALINK_ROLE_GDLP && (is_last_resort || !user->has_released) &&
           clock_since(&user->datalink->core->link_clock, user->associated_until) <
               datalink_settings(user->datalink)->keep_downlinks_s;
}

void downlink_queue_distribute(struct datalink *datalink, uint32_t address,
                               const struct sensor_outcome *outcome)
{
    const struct downlink downlink = {address, outcome->downlink.packet,
                                      outcome->downlink.invalid_lv};
    bool claimed = false, has_taker = false;
    struct user *user;

    TAILQ_FOREACH(user, &datalink->users, in_all)
        claimed |= takes_packets(user);
    TAILQ_FOREACH(user, &datalink->users, in_all) {
        if (takes_packets(user) || is_awaited(user, !claimed)) {
            has_taker = true;
            if (timer_running(&user->next_burst))
                keep(user, KEPT_NEVER_SENT, &downlink);
            else
                pass_on(user, KEPT_NEVER_SENT, &downlink);
        }
    }
    datalink->counters.downlinks_expired += !has_taker;
    datalink->counters.downlink_packets++;
    datalink->counters.downlinks_unclaimed += !claimed;
}

/* Removes the oldest packet of a queue. False if there is none. */
static bool take_first(struct downlink_queue *queue, struct downlink *downlink)
{
    struct held_downlink *held = TAILQ_FIRST(queue);

    if (!held)
        return false;
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot see TAILQ_REMOVE move the head. */
    *downlink = held->downlink;
    release(held);
    return true;
}

void downlink_queue_send_held(struct channel *channel)
{
    struct downlink downlink;

    while (take_first(&channel->held, &downlink)) {
        if (user_associated(channel->user))
            send_packet(channel->user, &downlink);
        else
            keep(channel->user, KEPT_NEVER_SENT, &downlink);
    }
}

void downlink_queue_take_back(struct user *user, const struct cat018_message *message)
{
    struct downlink downlink = {.address = message->address,
                                .packet.size = message->packet.size,
                                .invalid_lv = message->has.result};

    if (user->role != DATALINK_ROLE_GDLP || message->packet.size > sizeof downlink.packet.octets)
        return;
    memcpy(downlink.packet.octets, message->packet.octets, message->packet.size);
    pass_on(user, KEPT_FROM_LINK, &downlink);
}

static void send_next_burst(struct timer *timer)
{
    downlink_queue_send_kept(CONTAINER_OF(timer, struct user, next_burst));
}

void downlink_queue_send_kept(struct user *user)
{
    struct downlink downlink;
    unsigned sent = 0;

    for (enum kept_origin origin = 0; origin < KEPT_ORIGINS; origin++)
        for (; sent < PACKETS_IN_A_BURST && user_associated(user) &&
               take_first(&user->kept[origin], &downlink);
             sent++)
            pass_on(user, origin, &downlink);
    if (sent == PACKETS_IN_A_BURST)
        timer_start(&user->next_burst, &user->datalink->core->link_clock, BURST_INTERVAL_S,
                    send_next_burst);
}

void downlink_queue_discard_kept(struct user *user)
{
    struct downlink downlink;

    timer_stop(&user->next_burst);
    for (enum kept_origin origin = 0; origin < KEPT_ORIGINS; origin++)
        while (take_first(&user->kept[origin], &downlink))
            user->datalink->counters.downlinks_expired++;
}
