/*
 * An exit cancels all that the users have asked of an aircraft, so it needs good evidence. An
 * aircraft enters at the map's edge, but leaves only beyond a margin round it. When its track ends,
 * it waits for another.
 */
#include "protocol/datalink/map.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/aircraft_report.h"
#include "protocol/datalink/channel.h"
#include "protocol/datalink/downlink.h"
#include "protocol/datalink/downlink_queue.h"
#include "protocol/datalink/gicb.h"
#include "protocol/datalink/message.h"
#include "protocol/datalink/request.h"
#include "protocol/datalink/uplink.h"
#include "protocol/geo/coverage.h"

#include <math.h>

/* More than a radar's errors, and than an aircraft strays from its level. */
#define MARGIN_NM 1.0
#define MARGIN_M (300 * METRES_PER_FOOT)

#define LONGEST_GAP_S 30.0 /* from the end of a track */

enum {
    PLOTS_TO_LEAVE = 2 /* in a row beyond the margin, since one may be false */
};

/* ---- Where it is ---- */

static bool is_in_map(const struct datalink *datalink, const struct track *track)
{
    return coverage_contains(datalink->core->state.maps.datalink, track->motion.position);
}

static bool was_seen_beyond_margin(const struct aircraft *aircraft)
{
    return !coverage_is_near(aircraft->datalink->core->state.maps.datalink, aircraft->seen.position,
                             MARGIN_NM, MARGIN_M);
}

/* Whether an aircraft that is not being seen has flown out, even if it has turned or levelled. */
static bool has_flown_out(const struct aircraft *aircraft)
{
    const struct core *core = aircraft->datalink->core;
    double unseen_s = fmax(clock_since(&core->air_clock, aircraft->seen.at), 0);

    return !coverage_is_near(core->state.maps.datalink,
                             motion_at(aircraft->seen, core->air_clock.now).position,
                             MARGIN_NM + unseen_s * TRACK_MANOEUVRE_NM_S, INFINITY);
}

/* By this station, or by a neighbour. */
static bool is_seen(const struct track *track)
{
    return track->misses == 0 || track->supported;
}

static void note_position(struct aircraft *aircraft)
{
    aircraft->seen = aircraft->track->motion;
    if (!aircraft->track->has.velocity)
        aircraft->seen.velocity.speed_nm_s = 0;
}

/* Takes in where the last pass puts the aircraft, and says whether it has left. */
static bool pass_shows_exit(struct aircraft *aircraft)
{
    if (!is_seen(aircraft->track))
        return has_flown_out(aircraft);
    note_position(aircraft);
    aircraft->plots_outside = was_seen_beyond_margin(aircraft) ? aircraft->plots_outside + 1 : 0;
    return aircraft->plots_outside >= PLOTS_TO_LEAVE;
}

/* ---- Entry and exit ---- */

static void attach(struct aircraft *aircraft, struct track *track)
{
    timer_stop(&aircraft->gap.timer);
    aircraft->track = track;
    track->attachments[PROTOCOL_DATALINK] = aircraft;
}

static void detach(struct aircraft *aircraft)
{
    if (aircraft->track)
        aircraft->track->attachments[PROTOCOL_DATALINK] = NULL;
    aircraft->track = NULL;
}

static struct aircraft *add_aircraft(struct datalink *datalink, struct track *track)
{
    struct aircraft *aircraft = aircraft_create(datalink, track->address);

    if (!aircraft)
        return NULL;
    attach(aircraft, track);
    note_position(aircraft);
    capability_update(&aircraft->capability, track, track->detections);
    aircraft_report_send_to_all(aircraft, REPORT_ENTRY_OR_CHANGE, NULL);
    return aircraft;
}

void map_remove_aircraft(struct aircraft *aircraft)
{
    struct channel *channel, *next;

    downlinks_aircraft_leaving(aircraft);
    LIST_FOREACH(channel, &aircraft->channels, in_aircraft) {
        downlink_queue_send_held(channel);
        requests_end(channel, REQUEST_GICB, CANCELLED(AIRCRAFT_EXIT));
        uplinks_aircraft_leaving(channel);
    }
    aircraft_report_send_to_all(aircraft, REPORT_EXIT, NULL);

    for (channel = LIST_FIRST(&aircraft->channels); channel; channel = next) {
        next = LIST_NEXT(channel, in_aircraft);
        channel_close(channel);
    }
    detach(aircraft);
    aircraft_free(aircraft);
}

void map_changed(struct datalink *datalink)
{
    struct track *track;

    for (struct aircraft *aircraft = TAILQ_FIRST(&datalink->aircraft), *next; aircraft;
         aircraft = next) {
        next = TAILQ_NEXT(aircraft, in_all);
        if (was_seen_beyond_margin(aircraft))
            map_remove_aircraft(aircraft);
    }
    TAILQ_FOREACH(track, &datalink->core->tracks->all, in_all)
        if (track->has.address && is_seen(track) && !aircraft_find(datalink, track->address) &&
            is_in_map(datalink, track))
            add_aircraft(datalink, track);
}

/* ---- Gaps ---- */

/* Once the sensor has failed, the users should turn to another station without delay. */
static void check_gap(struct timer *timer)
{
    struct aircraft *aircraft = CONTAINER_OF(timer, struct aircraft, gap.timer);
    struct core *core = aircraft->datalink->core;
    double left_s = LONGEST_GAP_S - clock_since(&core->air_clock, aircraft->gap.since);

    if (left_s <= TIMER_SLACK_S || !core->sensor.driver || has_flown_out(aircraft))
        map_remove_aircraft(aircraft);
    else
        timer_start(timer, &core->air_clock, fmin(left_s, scan_period_s(core)), check_gap);
}

void map_track_ended(struct track *track)
{
    struct aircraft *aircraft = track->attachments[PROTOCOL_DATALINK];

    if (!aircraft)
        return;
    aircraft->gap.since = aircraft->datalink->core->air_clock.now;
    aircraft->gap.had_twin = track->duplicated;
    aircraft->gap.items = aircraft_report_items(track);
    aircraft_report_note_pass(aircraft, false);
    detach(aircraft);
    check_gap(&aircraft->gap.timer);
}

/* Where two aircraft had one address, the other must not be given this one's packets. */
static bool ends_gap(const struct aircraft *aircraft, const struct track *track)
{
    return !aircraft->track && (!aircraft->gap.had_twin || track_is_near(track, aircraft->seen));
}

/* ---- Passes ---- */

static void take_capability(struct aircraft *aircraft, bool has_new_track)
{
    struct capability *capability = &aircraft->capability;
    bool was_settled = capability_is_settled(capability);
    bool changed = capability_update(capability, aircraft->track, aircraft->track->misses == 0);

    if (changed)
        aircraft_report_send_to_all(aircraft, REPORT_ENTRY_OR_CHANGE, NULL);
    if (changed || has_new_track || was_settled != capability_is_settled(capability))
        uplinks_aircraft_changed(aircraft);
}

static void serve_pass(struct aircraft *aircraft, const struct target_report *report)
{
    aircraft_report_note_pass(aircraft, aircraft->track->misses == 0);
    gicbs_update(aircraft, report);
    downlinks_update(aircraft, report);
}

static void take_pass(struct aircraft *aircraft, const struct target_report *report,
                      bool has_new_track)
{
    if (pass_shows_exit(aircraft)) {
        map_remove_aircraft(aircraft);
        return;
    }
    take_capability(aircraft, has_new_track);
    serve_pass(aircraft, report);
}

void map_track_updated(struct datalink *datalink, struct track *track,
                       const struct target_report *report)
{
    struct aircraft *aircraft = track->attachments[PROTOCOL_DATALINK];

    if (aircraft) {
        take_pass(aircraft, report, false);
        return;
    }
    if (!track->has.address || !is_seen(track))
        return;
    aircraft = aircraft_find(datalink, track->address);
    if (aircraft && ends_gap(aircraft, track)) {
        attach(aircraft, track);
        take_pass(aircraft, report, true);
    } else if (!aircraft && is_in_map(datalink, track)) {
        aircraft = add_aircraft(datalink, track);
        if (aircraft)
            serve_pass(aircraft, report);
    }
}
