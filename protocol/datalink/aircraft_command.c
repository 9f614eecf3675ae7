/* Each channel keeps its user's UC and DC, so that they can be undone when the user goes. */
#include "protocol/datalink/aircraft_command.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/aircraft_report.h"
#include "protocol/datalink/channel.h"
#include "protocol/datalink/downlink.h"
#include "protocol/datalink/downlink_queue.h"
#include "protocol/datalink/uplink.h"

/* A flow is stopped while some user's command stops it. Returns whether either has changed. */
static bool adopt_commands(struct aircraft *aircraft)
{
    bool uplink_stopped = false, downlink_stopped = false;
    const struct channel *channel;

    LIST_FOREACH(channel, &aircraft->channels, in_aircraft) {
        uplink_stopped |= channel->stops_uplink;
        downlink_stopped |= channel->stops_downlink;
    }
    if (uplink_stopped == aircraft->uplink_stopped &&
        downlink_stopped == aircraft->downlink_stopped)
        return false;
    aircraft->uplink_stopped = uplink_stopped;
    aircraft->downlink_stopped = downlink_stopped;
    return true;
}

static void flows_changed(struct aircraft *aircraft, const struct user *by)
{
    aircraft_report_send_to_all(aircraft, REPORT_ENTRY_OR_CHANGE, by);
    uplinks_aircraft_changed(aircraft);
    downlinks_flow_changed(aircraft);
}

/* The flows are the station's, so one user's command to enable overrides all commands to stop. */
static void record_command(struct channel *channel, const struct cat018_message *message)
{
    const struct cat018_command *command = &message->command;
    struct channel *other;

    LIST_FOREACH(other, &channel->aircraft->channels, in_aircraft) {
        if (command->set_uplink && (other == channel || !command->stop_uplink))
            other->stops_uplink = command->stop_uplink;
        if (command->set_downlink && (other == channel || !command->stop_downlink))
            other->stops_downlink = command->stop_downlink;
    }
    channel->selected = message->report_request;
    if (message->has.cqf_method)
        channel->cqf_method = message->cqf_method;
}

void aircraft_command_receive(struct user *user, const struct cat018_message *message)
{
    struct aircraft *aircraft = aircraft_find(user->datalink, message->address);
    struct channel *channel;

    if (!aircraft) {
        aircraft_report_send_absent(user, message->address);
    } else if (user->role != DATALINK_ROLE_GDLP || !(channel = channel_open(aircraft, user))) {
        aircraft_report_send(user, aircraft, REPORT_ENTRY_OR_CHANGE);
    } else {
        record_command(channel, message);
        bool changed = adopt_commands(aircraft);
        aircraft_report_send(user, aircraft, REPORT_ANSWER);
        if (changed)
            flows_changed(aircraft, user);
    }
}

void aircraft_command_forget_user(struct user *user)
{
    for (struct channel *channel = LIST_FIRST(&user->channels), *next; channel; channel = next) {
        struct aircraft *aircraft = channel->aircraft;

        next = LIST_NEXT(channel, in_user);
        downlink_queue_send_held(channel);
        channel_close(channel);
        if (adopt_commands(aircraft))
            flows_changed(aircraft, user);
    }
}
