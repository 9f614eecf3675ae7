/*
 * Each packet is work in the beam, which keeps the order. It is tried again only when the sensor is
 * sure that the last try had no effect, so it is delivered at most once.
 *
 * A packet that the sensor will not give back cannot be ended truthfully. Its end is put off for
 * the moment until the outcome: it is "finished" if it was delivered after all.
 */
#include "protocol/datalink/uplink.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/message.h"

#include <stdio.h>
#include <string.h>

struct uplink {
    struct request request; /* its timer is the delivery timer */
    struct work work;
    struct cat018_packet_properties properties;
    unsigned failures;
    bool ending;
    struct cat018_result end_result;
    struct sensor_packet packet;
};

static struct uplink *uplink_of(const struct request *request)
{
    return CONTAINER_OF(request, struct uplink, request);
}

/* ---- Flow control ---- */

static void set_xoff(struct channel *channel, bool xoff)
{
    if (channel->xoff_sent == xoff)
        return;
    channel->xoff_sent = xoff;
    message_send(channel->user, &(struct cat018_message){
                                    .type = xoff ? CAT018_DATA_XOFF : CAT018_DATA_XON,
                                    .has.addresses = true,
                                    .address_count = 1,
                                    .addresses = {channel->aircraft->address},
                                });
}

/* The last quarter of a queue is for the packets that are on their way when Data_XOFF is sent. */
static bool nearly_full(const struct channel *channel)
{
    const struct datalink_settings *settings = datalink_settings(channel->user->datalink);

    return channel->requests[REQUEST_UPLINK].count >= settings->max_uplinks_per_aircraft * 3 / 4 ||
           channel->user->requests[REQUEST_UPLINK].count >= settings->max_uplinks * 3 / 4;
}

/* ---- Delivery ---- */

static void finish(struct uplink *uplink, struct cat018_result result)
{
    struct channel *channel = uplink->request.channel;

    request_acknowledge(&uplink->request, result);
    request_free(&uplink->request);
    if (channel && channel->requests[REQUEST_UPLINK].count == 0)
        set_xoff(channel, false);
}

static void uplink_end(struct request *request, struct cat018_result result)
{
    struct uplink *uplink = uplink_of(request);

    if (uplink->ending)
        return;
    if (beam_try_cancel(request->user->datalink->core, &uplink->work)) {
        finish(uplink, result);
    } else {
        uplink->ending = true;
        uplink->end_result = result;
    }
}

static bool may_send(const struct aircraft *aircraft)
{
    return aircraft->track && !aircraft->uplink_stopped &&
           capability_is_settled(&aircraft->capability);
}

/* Has the packet queued, held or ended, as the aircraft's state demands. */
static void offer(struct uplink *uplink)
{
    const struct aircraft *aircraft = uplink->request.channel->aircraft;
    struct core *core = aircraft->datalink->core;

    if (uplink->ending)
        return;
    if (capability_lacks_packet(&aircraft->capability, uplink->properties.type,
                                uplink->packet.size)) {
        uplink_end(&uplink->request, CANCELLED(INSUFFICIENT_CAPABILITY));
    } else if (!may_send(aircraft)) {
        (void)beam_try_cancel(core, &uplink->work);
    } else if (!work_active(&uplink->work)) {
        uplink->work.track = aircraft->track;
        if (!beam_queue(core, &uplink->work))
            finish(uplink, CANCELLED(CANNOT_PROCESS));
    }
}

static void uplink_tried(struct work *work, const struct work_outcome *outcome)
{
    struct uplink *uplink = CONTAINER_OF(work, struct uplink, work);

    switch (outcome->result) {
    case WORK_DONE:
        finish(uplink, FINISHED);
        break;
    case WORK_NO_REPLY:
    case WORK_NOT_TRIED:
    case WORK_TRACK_ENDED:
        uplink->failures += outcome->result == WORK_NO_REPLY;
        if (uplink->ending)
            finish(uplink, uplink->end_result);
        else
            offer(uplink);
        break;
    case WORK_UNKNOWN:
    case WORK_SENSOR_DOWN:
        finish(uplink, CANCELLED(CANNOT_PROCESS));
        break;
    }
}

/*
 * Packets are queued oldest first. They are taken back newest first: if the sensor will not give
 * one back, it has kept the earlier ones too.
 */
void uplinks_aircraft_changed(struct aircraft *aircraft)
{
    bool forwards = may_send(aircraft);
    struct channel *channel;

    LIST_FOREACH(channel, &aircraft->channels, in_aircraft) {
        struct request_queue *all = &channel->requests[REQUEST_UPLINK].all;
        struct request *request = forwards ? TAILQ_FIRST(all) : TAILQ_LAST(all, request_queue);

        while (request) {
            struct request *next = forwards ? TAILQ_NEXT(request, in_channel)
                                            : TAILQ_PREV(request, request_queue, in_channel);

            offer(uplink_of(request));
            request = next;
        }
    }
}

void uplinks_aircraft_leaving(struct channel *channel)
{
    requests_end(channel, REQUEST_UPLINK, CANCELLED(AIRCRAFT_EXIT));
    while (channel->requests[REQUEST_UPLINK].count > 0)
        request_leave_channel(TAILQ_FIRST(&channel->requests[REQUEST_UPLINK].all));
    set_xoff(channel, false);
}

/* ---- The service ---- */

static void uplink_drop(struct request *request)
{
    beam_cancel(request->user->datalink->core, &uplink_of(request)->work);
    request_free(request);
}

static void delivery_expired(struct timer *timer)
{
    uplink_end(CONTAINER_OF(timer, struct request, timer), CANCELLED(DELIVERY_EXPIRED));
}

static enum cat018_diag uplink_check(const struct user *user, const struct aircraft *aircraft,
                                     const struct cat018_message *message)
{
    const struct core *core = user->datalink->core;

    if (message->packet.size < CAT018_MIN_PACKET ||
        message->packet_properties.type > CAT018_PACKET_ROUTE || !core->sensor.working ||
        !beam_can(core, SENSOR_JOB_UPLINK))
        return CAT018_DIAG_CANNOT_PROCESS;
    if (capability_lacks_packet(&aircraft->capability, message->packet_properties.type,
                                message->packet.size))
        return CAT018_DIAG_INSUFFICIENT_CAPABILITY;
    return CAT018_DIAG_NONE;
}

static unsigned beam_priority(struct cat018_packet_properties properties)
{
    if (properties.type == CAT018_PACKET_SVC)
        return 2u * properties.priority;
    return properties.type == CAT018_PACKET_MSP ? PRIORITY_MSP : PRIORITY_ROUTE;
}

static void uplink_start(struct request *request, const struct cat018_message *message)
{
    struct uplink *uplink = uplink_of(request);
    struct datalink *datalink = request->user->datalink;

    uplink->properties = message->packet_properties;
    uplink->packet.size = message->packet.size;
    memcpy(uplink->packet.octets, message->packet.octets, message->packet.size);
    uplink->work = (struct work){
        .job = {.kind = SENSOR_JOB_UPLINK, .uplink = &uplink->packet},
        .owner = request->user->peer.id,
        .rank = RANK_DATALINK,
        .priority = beam_priority(uplink->properties),
        .ended = uplink_tried,
    };
    timer_start(&request->timer, &datalink->core->air_clock,
                datalink_settings(datalink)->delivery_s, delivery_expired);
    if (nearly_full(request->channel))
        set_xoff(request->channel, true);
    offer(uplink);
}

static const char *uplink_describe(const struct request *request, char detail[REQUEST_DETAIL_SIZE])
{
    static const char *const types[] = {"SVC", "MSP", "Route"};
    const struct uplink *uplink = uplink_of(request);

    snprintf(detail, REQUEST_DETAIL_SIZE, "%s packet of %u octets, priority %u, %u failed tries",
             types[uplink->properties.type], uplink->packet.size, uplink->properties.priority,
             uplink->failures);
    if (uplink->ending)
        return "ending";
    if (!work_active(&uplink->work) && request->channel->aircraft->uplink_stopped)
        return "stopped";
    return uplink->failures > 0 ? "retrying" : "waiting";
}

const struct request_service uplink_service = {
    .kind = REQUEST_UPLINK,
    .name = "uplink",
    .request_type = CAT018_UPLINK_PACKET,
    .cancel_type = CAT018_CANCEL_UPLINK_PACKET,
    .ack_type = CAT018_UPLINK_PACKET_ACK,
    .size = sizeof(struct uplink),
    .user_limit = LIMIT_UPLINKS,
    .aircraft_limit = LIMIT_UPLINKS_PER_AIRCRAFT,
    .check = uplink_check,
    .start = uplink_start,
    .end = uplink_end,
    .drop = uplink_drop,
    .describe = uplink_describe,
};
