/*
 * The safest place for a packet is the aircraft, where another station can still fetch it. So it is
 * read only while some GDLP can take it at once. The station holds it for the others, and holds a
 * packet that was already being read when the flow stopped.
 */
#include "protocol/datalink/downlink.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/channel.h"
#include "protocol/datalink/limit.h"
#include "protocol/datalink/message.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_READS = 64, /* for one aircraft at a time */
    BROADCAST_BDS = 0,
};

struct downlink_read {
    struct work work;
    struct datalink *datalink;
    struct aircraft *aircraft; /* NULL once it has left */
    uint32_t address;
    LIST_ENTRY(downlink_read) in_list;
};

struct held_downlink {
    struct sensor_packet packet;
    bool invalid_lv;
    STAILQ_ENTRY(held_downlink) in_channel;
};

static void read_ended(struct work *work, const struct work_outcome *outcome);

/* ---- To the users ---- */

static bool takes_packets(const struct user *user)
{
    return user_associated(user) && user->role == DATALINK_ROLE_GDLP;
}

static bool flow_stopped(const struct aircraft *aircraft, const struct user *user)
{
    const struct channel *channel = channel_find(aircraft, user);

    return aircraft->downlink_stopped || (channel && channel->xoff_received);
}

/* I018/019 cannot be shorter than 2 octets: less is padded, and marked as invalid. */
static void send_packet(struct user *user, uint32_t address, const struct sensor_packet *packet,
                        bool invalid_lv)
{
    bool too_short = packet->size < CAT018_MIN_PACKET;
    struct cat018_message message = {
        .type = CAT018_DOWNLINK_PACKET,
        .has = {.address = true, .packet = true, .result = invalid_lv || too_short},
        .address = address,
        .result = RESULT(INVALID_RESULT, INVALID_LV),
        .packet.size = too_short ? CAT018_MIN_PACKET : packet->size,
    };

    memcpy(message.packet.octets, packet->octets, packet->size);
    message_send(user, &message);
}

static bool hold_packet(struct user *user, struct aircraft *aircraft,
                        const struct sensor_outcome *outcome)
{
    struct channel *channel = channel_open(aircraft, user);
    struct held_downlink *held;

    if (!channel || !limit_has_room(user, LIMIT_HELD_DOWNLINKS, user->held_downlinks) ||
        !(held = limit_allocate(user->datalink, sizeof *held)))
        return false;
    held->packet = outcome->downlink.packet;
    held->invalid_lv = outcome->downlink.invalid_lv;
    STAILQ_INSERT_TAIL(&channel->held, held, in_channel);
    user->held_downlinks++;
    return true;
}

void downlinks_send_held(struct channel *channel)
{
    while (!STAILQ_EMPTY(&channel->held)) {
        struct held_downlink *held = STAILQ_FIRST(&channel->held);

        send_packet(channel->user, channel->aircraft->track->address, &held->packet,
                    held->invalid_lv);
        STAILQ_REMOVE_HEAD(&channel->held, in_channel);
        channel->user->held_downlinks--;
        free(held);
    }
}

/* A user that can hold no more is aborted: a silent gap would be worse, and so would a stall. */
static void distribute(struct datalink *datalink, struct aircraft *aircraft, uint32_t address,
                       const struct sensor_outcome *outcome)
{
    bool claimed = false;
    struct user *user;

    TAILQ_FOREACH(user, &datalink->users, in_all) {
        if (!takes_packets(user))
            continue;
        claimed = true;
        if (!aircraft || !flow_stopped(aircraft, user))
            send_packet(user, address, &outcome->downlink.packet, outcome->downlink.invalid_lv);
        else if (!hold_packet(user, aircraft, outcome))
            datalink->abort_association(user, "no room to hold another downlink packet");
    }
    datalink->counters.downlink_packets++;
    datalink->counters.downlinks_unclaimed += !claimed;
}

/* ---- From the aircraft ---- */

static bool anyone_ready(const struct aircraft *aircraft)
{
    const struct user *user;

    TAILQ_FOREACH(user, &aircraft->datalink->users, in_all)
        if (takes_packets(user) && !flow_stopped(aircraft, user))
            return true;
    return false;
}

static void read_free(struct downlink_read *read)
{
    if (read->aircraft)
        read->aircraft->read_count--;
    LIST_REMOVE(read, in_list);
    free(read);
}

static bool start_read(struct aircraft *aircraft)
{
    struct downlink_read *read = limit_allocate(aircraft->datalink, sizeof *read);

    if (!read)
        return false;
    *read = (struct downlink_read){
        .work = {.job.kind = SENSOR_JOB_DOWNLINK,
                 .track = aircraft->track,
                 .rank = RANK_DATALINK,
                 .priority = PRIORITY_DOWNLINK,
                 .ended = read_ended},
        .datalink = aircraft->datalink,
        .aircraft = aircraft,
        .address = aircraft->track->address,
    };
    if (!beam_queue(aircraft->datalink->core, &read->work)) {
        free(read);
        return false;
    }
    LIST_INSERT_HEAD(&aircraft->reads, read, in_list);
    aircraft->read_count++;
    return true;
}

/* Keeps one read going for each packet that is waiting and wanted. */
static void adjust_reads(struct aircraft *aircraft)
{
    unsigned wanted = aircraft->downlinks_waiting;

    if (wanted > MAX_READS)
        wanted = MAX_READS;
    if (wanted > 0 && !anyone_ready(aircraft))
        wanted = 0;
    for (struct downlink_read *read = LIST_FIRST(&aircraft->reads), *next;
         read && aircraft->read_count > wanted; read = next) {
        next = LIST_NEXT(read, in_list);
        if (beam_try_cancel(aircraft->datalink->core, &read->work))
            read_free(read);
    }
    while (aircraft->read_count < wanted && start_read(aircraft))
        continue;
}

static void read_ended(struct work *work, const struct work_outcome *outcome)
{
    struct downlink_read *read = CONTAINER_OF(work, struct downlink_read, work);
    struct datalink *datalink = read->datalink;
    struct aircraft *aircraft = read->aircraft;
    uint32_t address = read->address;

    read_free(read);
    if (outcome->result == WORK_DONE) {
        if (aircraft && aircraft->downlinks_waiting > 0)
            aircraft->downlinks_waiting--;
        distribute(datalink, aircraft, address, outcome->sensor);
    }
    if (aircraft)
        adjust_reads(aircraft);
}

static void pass_on_broadcast(const struct aircraft *aircraft, const uint8_t *data)
{
    struct cat018_message message = {
        .type = CAT018_DOWNLINK_BROADCAST,
        .has = {.address = true, .time = true, .broadcast = true},
        .address = aircraft->track->address,
        .time_of_day_s = aircraft->track->time.s,
    };

    memcpy(message.broadcast, data, sizeof message.broadcast);
    aircraft->datalink->counters.downlink_broadcasts++;
    message_send_to_all(aircraft->datalink, &message);
}

void downlinks_update(struct aircraft *aircraft, const struct target_report *report)
{
    if (aircraft->track->misses == 0) {
        for (size_t i = 0; report->has.registers && i < report->register_count; i++)
            if (report->registers[i].bds == BROADCAST_BDS)
                pass_on_broadcast(aircraft, report->registers[i].data);
        aircraft->downlinks_waiting = aircraft->track->downlinks_waiting;
    }
    adjust_reads(aircraft);
}

void downlinks_flow_changed(struct aircraft *aircraft)
{
    struct channel *channel;

    LIST_FOREACH(channel, &aircraft->channels, in_aircraft)
        if (!aircraft->downlink_stopped && !channel->xoff_received)
            downlinks_send_held(channel);
    adjust_reads(aircraft);
}

void downlinks_flow_control(struct user *user, const struct cat018_message *message)
{
    for (size_t i = 0; i < message->address_count; i++) {
        struct aircraft *aircraft = aircraft_find(user->datalink, message->addresses[i]);
        struct channel *channel = aircraft ? channel_open(aircraft, user) : NULL;

        if (channel) {
            channel->xoff_received = message->type == CAT018_DATA_XOFF;
            downlinks_flow_changed(aircraft);
        }
    }
}

void downlinks_aircraft_leaving(struct aircraft *aircraft)
{
    aircraft->downlinks_waiting = 0;
    adjust_reads(aircraft);
    while (!LIST_EMPTY(&aircraft->reads)) {
        struct downlink_read *read = LIST_FIRST(&aircraft->reads);

        LIST_REMOVE(read, in_list);
        read->aircraft = NULL;
        LIST_INSERT_HEAD(&aircraft->datalink->late_reads, read, in_list);
    }
}

void downlinks_cancel_late_reads(struct datalink *datalink)
{
    for (struct downlink_read *read = LIST_FIRST(&datalink->late_reads), *next; read; read = next) {
        next = LIST_NEXT(read, in_list);
        beam_cancel(datalink->core, &read->work);
        read_free(read);
    }
}
