/*
 * The safest place for a packet is the aircraft, where another station can still fetch it. So it is
 * read only while some GDLP can take it at once.
 */
#include "protocol/datalink/downlink.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/channel.h"
#include "protocol/datalink/downlink_queue.h"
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

static void read_ended(struct work *work, const struct work_outcome *outcome);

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
        .address = aircraft->address,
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
    if (wanted > 0 && (!aircraft->track || !downlink_queue_anyone_ready(aircraft)))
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
        downlink_queue_distribute(datalink, address, outcome->sensor);
    }
    if (aircraft)
        adjust_reads(aircraft);
}

static void pass_on_broadcast(const struct aircraft *aircraft, const uint8_t *data)
{
    struct cat018_message message = {
        .type = CAT018_DOWNLINK_BROADCAST,
        .has = {.address = true, .time = true, .broadcast = true},
        .address = aircraft->address,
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
            downlink_queue_send_held(channel);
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
