#include "protocol/tracks/reports.h"

#include <string.h>

void track_add_identity(const struct track *track, struct target_report *report)
{
    if (track->has.mode_3a && !report->has.mode_3a) {
        report->mode_3a = track->mode_3a;
        report->has.mode_3a = true;
    }
    if (!track->has.address)
        return;
    report->address = track->address;
    report->has.address = true;
    report->capability = track->has.capability
                             ? track->capability
                             : (struct transponder_capability){.status = FLIGHT_STATUS_UNKNOWN};
    report->has.capability = true;
    memcpy(report->callsign, track->callsign, CALLSIGN_SIZE);
    report->has.callsign = track->has.callsign;
}

static void add_warning(struct target_report *report, enum warning_code code)
{
    if (!report->has.warnings)
        report->warning_count = 0;
    report->has.warnings = true;
    if (!memchr(report->warnings, code, report->warning_count) &&
        report->warning_count < ASTERIX_MAX_REPEATS)
        report->warnings[report->warning_count++] = code;
}

void track_add_items(const struct track *track, struct target_report *report)
{
    if (track->duplicated)
        add_warning(report, WARNING_DUPLICATED_ADDRESS);
    report->has.track_number = report->has.track_status = track->has.number;
    if (!track->has.number)
        return;

    report->track_number = track->number;
    report->track_status = track->status;
    report->track_status.ended = false;
    report->track_status.supported = track->supported;
    if (!report->has.velocity)
        report->velocity = track->motion.velocity;
    if (!report->has.cartesian) {
        struct vector local = site_to_local(&track->core->site, track->motion.position);

        report->cartesian =
            (struct cartesian_position){local.x / METRES_PER_NM, local.y / METRES_PER_NM};
        report->track_status.projected = true;
    }
    report->has.velocity = report->has.cartesian = true;
}

void track_describe_miss(const struct track *track, struct target_report *report)
{
    *report = (struct target_report){
        .has = {.descriptor = true, .time = true, .position = true},
        .descriptor = {.type = DETECTION_NONE,
                       .simulated = track->descriptor.simulated,
                       .second_chain = track->descriptor.second_chain,
                       .field_monitor = track->descriptor.field_monitor,
                       .test = track->descriptor.test},
        .time_of_day_s = core_time_of_day(track->core, track->motion.at).s,
        .position = track->polar,
    };
    track_add_identity(track, report);
    track_add_items(track, report);
}

void track_describe_end(const struct track *track, struct target_report *report)
{
    track_describe_miss(track, report);
    report->has.position = report->has.cartesian = report->has.velocity = false;
    report->has.mode_3a = false;
    report->time_of_day_s = track->time.s;
    report->track_status.ended = true;
}
