#include "protocol/tracks/track.h"

#include "codec/bds.h"

#include <math.h>
#include <string.h>

/* How fast the gate widens while a track has no velocity. */
#define FASTEST_NM_S 0.25

/* A change of level that counts as a climb or descent: 300 ft a minute, and over one 25 ft step. */
#define LEVEL_RATE_FL_S 0.05
#define LEVEL_STEP_FL 0.25

/* ---- Where its aircraft is ---- */

double track_gate_nm(const struct track *track, struct monotonic at)
{
    double age_s = fabs(monotonic_between(track->measured.at, at));

    return TRACK_GATE_NM + age_s * (track->has.velocity ? TRACK_MANOEUVRE_NM_S : FASTEST_NM_S);
}

double track_distance_nm(const struct track *track, struct position position, struct monotonic at)
{
    return ground_distance_nm(motion_at(track->motion, at).position, position);
}

bool track_is_near(const struct track *track, struct motion motion)
{
    return track_distance_nm(track, motion.position, motion.at) <= track_gate_nm(track, motion.at);
}

void track_support(struct track *track, struct motion motion, double hold_s)
{
    track->support = motion;
    track->supported_until = monotonic_after(track->core->air_clock.now, hold_s);
    track->has_support = hold_s > 0;
}

/* ---- What its aircraft has said ---- */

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
static void store_eca(struct track *track, const struct target_report *report)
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

void track_store_report(struct track *track, const struct sensor_report *report)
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
    store_eca(track, target);
}

bool flight_status_is_on_ground(enum flight_status status)
{
    return status == FLIGHT_STATUS_ON_GROUND || status == FLIGHT_STATUS_ALERT_ON_GROUND;
}

bool track_on_ground(const struct track *track)
{
    return track->has.capability && flight_status_is_on_ground(track->capability.status);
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
