/* Between tracks and target reports: what a track keeps of them, and what it adds to them. */
#include "codec/bds.h"
#include "protocol/core/core_private.h"

#include <math.h>
#include <string.h>

/* A change of level that counts as a climb or descent: 300 ft a minute, and over one 25 ft step. */
#define LEVEL_RATE_FL_S 0.05
#define LEVEL_STEP_FL 0.25

/* ---- What a track keeps ---- */

static enum vertical_trend trend_of(const struct track *track, const struct target_report *report)
{
    if (!track->has.level || !track->level_is_believed)
        return TREND_UNKNOWN;

    double climb_fl = report->level.flight_level - track->level.flight_level;
    double leg_s = monotonic_between(track->detected_before, track->detected_at);
    if (fabs(climb_fl) <= fmax(LEVEL_RATE_FL_S * leg_s, LEVEL_STEP_FL))
        return TREND_LEVEL;
    return climb_fl > 0 ? TREND_CLIMBING : TREND_DESCENDING;
}

static enum track_sensors sensors_of(enum detection_type type)
{
    if (type == DETECTION_PSR)
        return TRACK_SENSORS_PSR;
    if (type == DETECTION_SSR || type == DETECTION_ALL_CALL || type == DETECTION_ROLL_CALL)
        return TRACK_SENSORS_SSR;
    return TRACK_SENSORS_COMBINED;
}

static struct track_status status_of(const struct track *track, const struct target_report *report)
{
    if (report->has.track_status)
        return report->track_status;
    return (struct track_status){
        .tentative = !track->has.velocity,
        .sensors = sensors_of(report->descriptor.type),
        .trend = trend_of(track, report),
    };
}

/* A change of capability is also announced by a broadcast that holds the register. */
static void absorb_eca(struct track *track, const struct target_report *report)
{
    for (size_t i = 0; i < report->register_count && report->has.registers; i++) {
        const struct mode_s_register *entry = &report->registers[i];

        if (entry->bds == BDS_DATA_LINK_CAPABILITY ||
            (entry->bds == 0 && entry->data[0] == BDS_DATA_LINK_CAPABILITY)) {
            memcpy(track->eca, entry->data, sizeof track->eca);
            track->has.eca = true;
        }
    }
}

void track_absorb(struct track *track, const struct sensor_report *report)
{
    const struct target_report *target = &report->target;

    track->descriptor = target->descriptor;
    track->status = status_of(track, target);
    track->downlinks_waiting = report->downlinks_waiting;
    track->identity_read =
        target->has.callsign && (report->identity_read || !track->core->sensor.can.interrogates);
    track->mode_3a.not_extracted = true;
    if (target->has.mode_3a) {
        track->mode_3a = target->mode_3a;
        track->has.mode_3a = true;
    }
    if (track->level_is_believed) {
        track->level = target->level;
        track->has.level = true;
    }
    if (target->has.callsign) {
        memcpy(track->callsign, target->callsign, sizeof track->callsign);
        track->has.callsign = true;
    }
    if (target->has.capability) {
        track->capability = target->capability;
        track->has.capability = true;
    }
    if (report->has_ca) {
        track->ca = report->ca;
        track->has.ca = true;
    }
    track->has.comm_b |= target->has.registers && target->register_count > 0;
    absorb_eca(track, target);
}

bool status_is_on_ground(enum flight_status status)
{
    return status == FLIGHT_STATUS_ON_GROUND || status == FLIGHT_STATUS_ALERT_ON_GROUND;
}

bool track_on_ground(const struct track *track)
{
    return track->has.capability && status_is_on_ground(track->capability.status);
}

bool track_airborne(const struct track *track)
{
    return track->has.capability && (track->capability.status == FLIGHT_STATUS_AIRBORNE ||
                                     track->capability.status == FLIGHT_STATUS_ALERT_AIRBORNE);
}

bool track_get_register(const struct track *track, const struct target_report *report, uint8_t bds,
                        uint8_t data[MODE_S_REGISTER_SIZE])
{
    for (size_t i = 0; i < report->register_count && report->has.registers; i++)
        if (report->registers[i].bds == bds) {
            memcpy(data, report->registers[i].data, MODE_S_REGISTER_SIZE);
            return true;
        }
    if (bds == BDS_ADVISORY && report->has.advisory) {
        memcpy(data, report->advisory, MODE_S_REGISTER_SIZE);
        return true;
    }
    if (bds == BDS_IDENTIFICATION && track->identity_read) {
        struct bds20 identification;

        memcpy(identification.callsign, track->callsign, CALLSIGN_SIZE);
        bds20_encode(&identification, data);
        return true;
    }
    return false;
}

/* ---- What a track adds ---- */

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
