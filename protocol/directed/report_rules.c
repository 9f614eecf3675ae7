/*
 * A sensor gives what the replies held. The rules add what must go with it from the track, and take
 * out what must not be sent.
 */
#include "protocol/directed/report_rules.h"

#include "codec/bds.h"
#include "protocol/directed/extractions.h"

#include <string.h>

/* All that an altitude code of ICAO Annex 10 can say. */
#define LOWEST_LEVEL (-12.0)
#define HIGHEST_LEVEL 1267.5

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

/* There may be several broadcasts, which all have the number 00. */
static bool holds(const struct target_report *report, const struct mode_s_register *extracted)
{
    for (size_t i = 0; i < report->register_count; i++) {
        const struct mode_s_register *held = &report->registers[i];

        if (held->bds == extracted->bds &&
            (held->bds != 0 || memcmp(held->data, extracted->data, sizeof held->data) == 0))
            return true;
    }
    return false;
}

/* Sections 5.2.27 and 5.2.28 ask for all that the pass has brought, whoever asked for it. */
static void add_extractions(struct target_report *report, const struct extractions *routine)
{
    if (routine->has_advisory && !report->has.advisory) {
        report->has.advisory = true;
        memcpy(report->advisory, routine->advisory, sizeof report->advisory);
    }
    if (!is_mode_s(report))
        return;
    if (!report->has.registers)
        report->register_count = 0;
    report->has.registers = true;
    for (size_t i = 0; i < routine->register_count; i++) {
        if (report->register_count < ASTERIX_MAX_REPEATS && !holds(report, &routine->registers[i]))
            report->registers[report->register_count++] = routine->registers[i];
    }
}

/* I007/260 without an advisory would raise a false alarm, unless it answers a read of register 30.
 */
static void drop_idle_advisory(struct target_report *report,
                               const struct sensor_interrogation *asked)
{
    if (report->has.advisory && !bds30_holds_advisory(report->advisory) &&
        !memchr(asked->registers, BDS_ADVISORY, asked->register_count))
        report->has.advisory = false;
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

    if (!report->has.address && track && track->has.address) {
        report->has.address = true;
        report->address = track->address;
    }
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
    if (report->level.flight_level < LOWEST_LEVEL || report->level.flight_level > HIGHEST_LEVEL)
        report->has.level = false;
    if (report->has.level && !report->level.not_validated)
        report->has.mode_c = false;
    if (report->doppler.has.calculated)
        report->doppler.has.raw = false;
}

void report_rules_apply(struct target_report *report, const struct track *track,
                        const struct sensor_interrogation *asked)
{
    const struct extractions *routine = extractions_of(track);

    if (routine)
        add_extractions(report, routine);
    sort_registers(report);
    drop_idle_advisory(report, asked);
    if (track)
        add_remembered_code(report, track);
    if (is_mode_s(report))
        add_mode_s_items(report, track);
    drop_empty_items(report);
}
