#include "daemon/sensors/feed/track_keys.h"

#include <math.h>

#include "codec/base.h"
#include "protocol/geodesy.h"

#define FORGOTTEN_SCANS 10
#define FASTEST_NM_S 0.5
#define SCATTER_NM 3.0

static double distance_nm(struct polar_position a, struct polar_position b)
{
    double angle = to_radians(a.theta_deg - b.theta_deg);

    return hypot(a.rho_nm * cos(angle) - b.rho_nm, a.rho_nm * sin(angle));
}

static bool is_same(const struct numbered_target *known, const struct target_report *report,
                    double at_s, double period_s)
{
    double age_s = fabs(at_s - known->detected_s);

    if (!known->key || age_s > FORGOTTEN_SCANS * period_s)
        return false;
    if (known->has_address && report->has.address && known->address != report->address)
        return false;
    return !report->has.position || distance_nm(known->position, report->position) <=
                                        SCATTER_NM + FASTEST_NM_S * fmax(age_s, period_s);
}

uint32_t track_key(struct track_keys *keys, const struct target_report *report, double at_s,
                   double period_s)
{
    if (!report->has.track_number)
        return 0;
    struct numbered_target *known =
        &keys->by_number[report->track_number % COUNT_OF(keys->by_number)];
    bool is_detection = report->descriptor.type != DETECTION_NONE && report->has.position;

    if (!is_same(known, report, at_s, period_s)) {
        if (!is_detection)
            return 0;
        keys->last_key = keys->last_key % UINT32_MAX + 1;
        *known = (struct numbered_target){.key = keys->last_key};
    }
    uint32_t key = known->key;

    if (is_detection) {
        known->position = report->position;
        known->detected_s = at_s;
    }
    if (report->has.address) {
        known->has_address = true;
        known->address = report->address;
    }
    if (report->has.track_status && report->track_status.ended)
        known->key = 0;
    return key;
}
