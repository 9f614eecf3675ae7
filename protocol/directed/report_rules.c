/*
 * A sensor gives what the replies held. The rules add what must go with it from the track, and take
 * out what must not be sent.
 */
#include "protocol/directed/report_rules.h"

#include "codec/bds.h"

#include <string.h>

static bool is_mode_s(const struct target_report *report)
{
    return report->descriptor.type >= DETECTION_ALL_CALL;
}

/* True if the register has an item of its own, and so no place in I007/250. */
static bool move_to_own_item(struct target_report *report, const struct mode_s_register *extracted)
{
    struct bds20 identification;

    if (extracted->bds == BDS_ADVISORY) {
        report->has.advisory = true;
        memcpy(report->advisory, extracted->data, sizeof report->advisory);
    } else if (extracted->bds == BDS_IDENTIFICATION &&
               bds20_decode(extracted->data, &identification)) {
        report->has.callsign = true;
        memcpy(report->callsign, identification.callsign, sizeof report->callsign);
    }
    return extracted->bds == BDS_ADVISORY || extracted->bds == BDS_IDENTIFICATION;
}

static void sort_registers(struct target_report *report)
{
    uint8_t kept = 0;

    for (size_t i = 0; report->has.registers && i < report->register_count; i++) {
        if (!move_to_own_item(report, &report->registers[i]))
            report->registers[kept++] = report->registers[i];
    }
    report->register_count = kept;
    report->has.registers = kept > 0;
}

/* L tells the client that the code is the track's, and no answer to this interrogation. */
static void add_remembered_code(struct target_report *report, const struct track *track)
{
    if (report->has.mode_3a || !track->has.mode_3a)
        return;
    report->has.mode_3a = true;
    report->mode_3a = track->mode_3a;
    report->mode_3a.not_extracted = true;
    report->mode_3a.garbled = false;
}

static void add_mode_s_items(struct target_report *report, const struct track *track)
{
    const struct transponder_capability unknown = {.status = FLIGHT_STATUS_UNKNOWN};

    if (!report->has.capability) {
        report->has.capability = true;
        report->capability = track && track->has.capability ? track->capability : unknown;
    }
    if (!report->has.callsign && track && track->has.callsign) {
        report->has.callsign = true;
        memcpy(report->callsign, track->callsign, sizeof report->callsign);
    }
}

/* These items may be sent only when they have something to say. */
static void drop_empty_items(struct target_report *report)
{
    if (!report->warning_count)
        report->has.warnings = false;
    if (!report->mode_1_confidence)
        report->has.mode_1_confidence = false;
    if (!report->mode_2_confidence)
        report->has.mode_2_confidence = false;
    if (!report->mode_3a_confidence)
        report->has.mode_3a_confidence = false;
    if (report->has.level && !report->level.not_validated)
        report->has.mode_c = false;
    if (report->doppler.has.calculated)
        report->doppler.has.raw = false;
}

void report_rules_apply(struct target_report *report, const struct track *track)
{
    sort_registers(report);
    if (track)
        add_remembered_code(report, track);
    if (is_mode_s(report))
        add_mode_s_items(report, track);
    drop_empty_items(report);
}
