/*
 * CAT018 knows an aircraft only by its address. Of several tracks with one address, the first to
 * enter stands for it, and the next enters once that one has left.
 */
#include "protocol/datalink/aircraft.h"

#include "protocol/datalink/downlink.h"
#include "protocol/datalink/gicb.h"
#include "protocol/datalink/report.h"
#include "protocol/datalink/request.h"
#include "protocol/datalink/uplink.h"
#include "protocol/geo/coverage.h"

#include <stdlib.h>
#include <string.h>

/* A new user hears of the aircraft in batches, so that no socket buffer or queue overflows. */
#define ANNOUNCEMENT_INTERVAL_S 0.01
enum {
    BATCH_IN_DATAGRAMS = 64,
    BATCH_ON_CONNECTION = 1024,
};

struct aircraft *aircraft_find(const struct datalink *datalink, uint32_t address)
{
    for (const struct track *track = track_by_address(datalink->core, address); track;
         track = track_next_by_address(track))
        if (track->attachments[PROTOCOL_DATALINK])
            return track->attachments[PROTOCOL_DATALINK];
    return NULL;
}

/* A radar sends COM 0 until it has read the capability, so a register is better proof of Comm-B. */
bool aircraft_below_level(const struct aircraft *aircraft, unsigned level)
{
    const struct track *track = aircraft->track;

    if (level <= 2 && track->has.comm_b)
        return false;
    return track->has.capability && track->capability.com + 1U < level;
}

/* ---- Channels ---- */

struct channel *channel_find(const struct aircraft *aircraft, const struct user *user)
{
    struct channel *channel;

    LIST_FOREACH(channel, &aircraft->channels, in_aircraft)
        if (channel->user == user)
            break;
    return channel;
}

struct channel *channel_open(struct aircraft *aircraft, struct user *user)
{
    struct channel *channel = channel_find(aircraft, user);

    if (channel)
        return channel;
    channel = datalink_allocate(aircraft->datalink, sizeof *channel);
    if (!channel)
        return NULL;
    channel->user = user;
    channel->aircraft = aircraft;
    channel->cqf_method = CQF_METHOD;
    for (size_t kind = 0; kind < COUNT_OF(channel->requests); kind++)
        TAILQ_INIT(&channel->requests[kind].all);
    STAILQ_INIT(&channel->held);
    LIST_INSERT_HEAD(&aircraft->channels, channel, in_aircraft);
    LIST_INSERT_HEAD(&user->channels, channel, in_user);
    return channel;
}

static void channel_close(struct channel *channel)
{
    downlinks_release(channel);
    LIST_REMOVE(channel, in_aircraft);
    LIST_REMOVE(channel, in_user);
    free(channel);
}

/* ---- Telling the users ---- */

static bool user_knows(const struct user *user, const struct aircraft *aircraft)
{
    return user_associated(user) &&
           (!user->unannounced || aircraft->serial < user->unannounced->serial ||
            channel_find(aircraft, user));
}

/* `except` may be NULL. */
static void tell_users(const struct aircraft *aircraft, enum report_occasion occasion,
                       const struct user *except)
{
    struct user *user;

    TAILQ_FOREACH(user, &aircraft->datalink->users, in_all)
        if (user != except && user_knows(user, aircraft))
            report_send(user, aircraft, occasion);
}

static void announce_batch(struct timer *timer)
{
    struct user *user = CONTAINER_OF(timer, struct user, announcement);
    unsigned batch = user->route.connection ? BATCH_ON_CONNECTION : BATCH_IN_DATAGRAMS;

    for (; user->unannounced && batch > 0; batch--) {
        report_send(user, user->unannounced, REPORT_NEWS);
        user->unannounced = TAILQ_NEXT(user->unannounced, in_all);
    }
    if (user->unannounced)
        timer_start(timer, &user->datalink->core->link_clock, ANNOUNCEMENT_INTERVAL_S,
                    announce_batch);
}

void aircraft_announce(struct user *user)
{
    user->unannounced = TAILQ_FIRST(&user->datalink->aircraft);
    announce_batch(&user->announcement);
}

/* ---- Entry and exit ---- */

/* Returns whether COM or ECA has changed. */
static bool adopt_capability(struct aircraft *aircraft)
{
    const struct track *track = aircraft->track;
    bool changed = false;

    if (track->has.capability && track->capability.com != aircraft->com) {
        aircraft->com = track->capability.com;
        changed = true;
    }
    if (track->has.eca && memcmp(aircraft->eca, track->eca, sizeof aircraft->eca) != 0) {
        memcpy(aircraft->eca, track->eca, sizeof aircraft->eca);
        changed = true;
    }
    return changed;
}

static struct aircraft *aircraft_enter(struct datalink *datalink, struct track *track)
{
    struct aircraft *aircraft = datalink_allocate(datalink, sizeof *aircraft);

    if (!aircraft)
        return NULL;
    aircraft->datalink = datalink;
    aircraft->track = track;
    aircraft->serial = ++datalink->last_serial;
    adopt_capability(aircraft);
    track->attachments[PROTOCOL_DATALINK] = aircraft;
    TAILQ_INSERT_TAIL(&datalink->aircraft, aircraft, in_all);
    datalink->aircraft_count++;
    tell_users(aircraft, REPORT_NEWS, NULL);
    return aircraft;
}

void aircraft_exit(struct aircraft *aircraft)
{
    struct datalink *datalink = aircraft->datalink;
    struct channel *channel, *next;
    struct user *user;

    downlinks_abandon(aircraft);
    LIST_FOREACH(channel, &aircraft->channels, in_aircraft) {
        downlinks_release(channel);
        requests_end(channel, REQUEST_GICB, CANCELLED(AIRCRAFT_EXIT));
        uplinks_abandon(channel);
    }
    tell_users(aircraft, REPORT_EXIT, NULL);

    for (channel = LIST_FIRST(&aircraft->channels); channel; channel = next) {
        next = LIST_NEXT(channel, in_aircraft);
        channel_close(channel);
    }
    TAILQ_FOREACH(user, &datalink->users, in_all)
        if (user->unannounced == aircraft)
            user->unannounced = TAILQ_NEXT(aircraft, in_all);
    TAILQ_REMOVE(&datalink->aircraft, aircraft, in_all);
    datalink->aircraft_count--;
    aircraft->track->attachments[PROTOCOL_DATALINK] = NULL;
    free(aircraft);
}

struct aircraft *aircraft_place(struct datalink *datalink, struct track *track)
{
    struct aircraft *aircraft = track->attachments[PROTOCOL_DATALINK];
    bool inside = track->has.address &&
                  coverage_contains(datalink->core->state.maps.datalink, track->motion.position);

    if (aircraft && !inside) {
        aircraft_exit(aircraft);
        return NULL;
    }
    if (!aircraft && inside && !aircraft_find(datalink, track->address))
        return aircraft_enter(datalink, track);
    return aircraft;
}

void aircraft_update(struct aircraft *aircraft, const struct target_report *report)
{
    cqf_note_pass(aircraft, aircraft->track->misses == 0);
    if (adopt_capability(aircraft)) {
        tell_users(aircraft, REPORT_NEWS, NULL);
        uplinks_review(aircraft);
    }
    gicbs_update(aircraft, report);
    downlinks_update(aircraft, report);
}

/* ---- UC and DC ---- */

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
    tell_users(aircraft, REPORT_NEWS, by);
    uplinks_review(aircraft);
    downlinks_review(aircraft);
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

void aircraft_command(struct user *user, const struct cat018_message *message)
{
    struct aircraft *aircraft = aircraft_find(user->datalink, message->address);
    struct channel *channel;

    if (!aircraft) {
        report_send_absent(user, message->address);
    } else if (user->role != DATALINK_ROLE_GDLP || !(channel = channel_open(aircraft, user))) {
        report_send(user, aircraft, REPORT_NEWS);
    } else {
        record_command(channel, message);
        bool changed = adopt_commands(aircraft);
        report_send(user, aircraft, REPORT_ANSWER);
        if (changed)
            flows_changed(aircraft, user);
    }
}

void aircraft_forget_user(struct user *user)
{
    timer_stop(&user->announcement);
    user->unannounced = NULL;
    for (struct channel *channel = LIST_FIRST(&user->channels), *next; channel; channel = next) {
        struct aircraft *aircraft = channel->aircraft;

        next = LIST_NEXT(channel, in_user);
        channel_close(channel);
        if (adopt_commands(aircraft))
            flows_changed(aircraft, user);
    }
}
