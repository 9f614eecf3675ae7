/*
 * A selected item is always sent, as the standard demands. One that the aircraft has not given is
 * blank or zero, and marked as not validated where the item has room for that.
 */
#include "protocol/datalink/report.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/association.h"
#include "protocol/tracks/reports.h"

#include <math.h>
#include <string.h>

#define CQF_RANGE_NM 256.0
enum {
    CQF_NOT_SUPPORTED = 0,
    CQF_MINIMUM = 1,
    CQF_MAXIMUM = 126,
    CQF_PASSES = 8,
};

void cqf_note_pass(struct aircraft *aircraft, bool detected)
{
    aircraft->detections = (uint8_t)(aircraft->detections << 1 | detected);
    if (aircraft->passes < CQF_PASSES)
        aircraft->passes++;
}

/*
 * The share of the latest passes with a detection, times the nearness. It owes nothing to the
 * station's maps, so a GDLP can compare the factors of several stations.
 */
static uint8_t coverage_quality(const struct aircraft *aircraft)
{
    const struct track *track = aircraft->track;
    double nearness = fmax(1 - track->polar.rho_nm / CQF_RANGE_NM, 0);
    double detected = track->misses == 0;

    if (aircraft->passes > 0)
        detected = (double)__builtin_popcount(aircraft->detections) / aircraft->passes;
    return (uint8_t)(CQF_MINIMUM + lround((CQF_MAXIMUM - CQF_MINIMUM) * detected * nearness));
}

static struct cartesian_position calculated_position(const struct track *track)
{
    struct target_report items = {0};

    track_add_items(track, &items);
    return items.cartesian;
}

static void add_selected_items(struct cat018_message *report, const struct channel *channel)
{
    const struct cat018_report_request *selected = &channel->selected;
    const struct track *track = channel->aircraft->track;

    report->has.com |= selected->com;
    report->has.eca |= selected->eca;
    report->has.cqf = selected->cqf;
    report->cqf.on_ground = track_on_ground(track);
    report->cqf.factor =
        channel->cqf_method == CQF_METHOD ? coverage_quality(channel->aircraft) : CQF_NOT_SUPPORTED;
    report->has.cqf_method = selected->cqf_method;
    report->cqf_method = channel->cqf_method;

    report->has.position = selected->position;
    report->position = track->polar;
    report->has.cartesian = selected->cartesian;
    if (selected->cartesian)
        report->cartesian = calculated_position(track);
    report->has.speed = selected->speed;
    report->speed_nm_s = track->motion.velocity.speed_nm_s;
    report->has.heading = selected->heading;
    report->heading_deg = track->motion.velocity.heading_deg;

    report->has.callsign = selected->callsign;
    if (track->has.callsign)
        memcpy(report->callsign, track->callsign, sizeof report->callsign);
    report->has.mode_3a = selected->mode_3a;
    report->mode_3a = track->has.mode_3a
                          ? track->mode_3a
                          : (struct reply_code){.not_validated = true, .not_extracted = true};
    report->has.level = selected->level;
    report->level =
        track->has.level ? track->level : (struct reported_level){.not_validated = true};
}

/* A sensor that cannot carry packets has both flows disabled by default. */
static struct cat018_message bare_report(const struct user *user, uint32_t address)
{
    bool no_uplink = !beam_can(user->datalink->core, SENSOR_JOB_UPLINK);
    bool no_downlink = !beam_can(user->datalink->core, SENSOR_JOB_DOWNLINK);

    return (struct cat018_message){
        .type = CAT018_AIRCRAFT_REPORT,
        .has = {.address = true, .status = true},
        .address = address,
        .status = {.uplink_disabled_by_default = no_uplink,
                   .downlink_disabled_by_default = no_downlink,
                   .uplink_disabled = no_uplink,
                   .downlink_disabled = no_downlink,
                   .read_only = user->role != DATALINK_ROLE_GDLP},
    };
}

void report_send(struct user *user, const struct aircraft *aircraft, enum report_occasion occasion)
{
    struct cat018_message report = bare_report(user, aircraft->track->address);
    const struct channel *channel = channel_find(aircraft, user);

    report.status.uplink_disabled |= aircraft->uplink_stopped;
    report.status.downlink_disabled |= aircraft->downlink_stopped;
    report.status.exited = occasion == REPORT_EXIT;
    report.has.com = report.has.eca = occasion == REPORT_NEWS;
    report.com = aircraft->com;
    memcpy(report.eca, aircraft->eca, sizeof report.eca);
    if (channel)
        add_selected_items(&report, channel);
    user_send(user, &report);
}

void report_send_absent(struct user *user, uint32_t address)
{
    struct cat018_message report = bare_report(user, address);

    report.status.exited = true;
    user_send(user, &report);
}
