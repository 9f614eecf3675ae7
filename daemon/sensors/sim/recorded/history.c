#include "daemon/sensors/sim/recorded/history.h"

#include "codec/bds.h"
#include "daemon/sensors/sim/registers.h"

/* An advisory is taken to last this long after the last report of it. */
#define ADVISORY_LINGER_S 1.0

#define CALLSIGN_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 "

enum {
    BDS_BROADCAST = 0
};

/* ---- Codes and capability ---- */

static bool is_valid_code(bool present, const struct reply_code *code)
{
    return present && !code->garbled && !code->not_validated;
}

static bool same_capability(const struct transponder_capability *a,
                            const struct transponder_capability *b)
{
    return a->com == b->com && a->status == b->status && a->ii_only == b->ii_only &&
           a->specific_services == b->specific_services && a->altitude_25_ft == b->altitude_25_ft &&
           a->identification == b->identification && a->b1a == b->b1a && a->b1b == b->b1b;
}

static bool add_status(struct history *history, const struct target_report *report, double at_s)
{
    const struct sim_status *last = ARRAY_LAST(history->statuses);
    struct sim_status status = last ? *last : (struct sim_status){0};

    status.from_s = at_s;
    if (is_valid_code(report->has.mode_3a, &report->mode_3a)) {
        status.mode_a = report->mode_3a.code;
        /* It had that code before the radar could read it. */
        for (size_t i = 0; last && !history->has_mode_a && i < history->statuses.count; i++)
            history->statuses.items[i].mode_a = status.mode_a;
        history->has_mode_a = true;
    }
    if (report->has.capability) {
        status.has_capability = true;
        status.capability = report->capability;
    }
    return (last && last->mode_a == status.mode_a &&
            last->has_capability == status.has_capability &&
            same_capability(&last->capability, &status.capability)) ||
           ARRAY_ADD(history->statuses, status);
}

/* The highest that it claims or shows. */
static void note_level(struct history *history, const struct target_report *report)
{
    unsigned level = report->has.capability ? report->capability.com + 1U : 0;

    if (level < LEVEL_COMM_A_B && (report->has.registers || report->has.callsign))
        level = LEVEL_COMM_A_B;
    if (level > history->transponder_level && level <= LEVEL_ENHANCED)
        history->transponder_level = level;
}

/* ---- Registers. Each pass of a beam walks the scripts, so none outgrows SIM_MAX_SCRIPT. ---- */

static bool add_callsign(struct history *history, const char callsign[CALLSIGN_SIZE], double at_s)
{
    const struct sim_callsign_change *last = ARRAY_LAST(history->callsigns);
    struct sim_callsign_change change = {.at_s = at_s};

    if (!callsign[0] || callsign[strspn(callsign, CALLSIGN_CHARACTERS)] ||
        (last && strcmp(last->callsign, callsign) == 0) ||
        history->callsigns.count == SIM_MAX_SCRIPT)
        return true;
    memcpy(change.callsign, callsign, CALLSIGN_SIZE);
    return ARRAY_ADD(history->callsigns, change);
}

/* A radar may read one broadcast at each pass for as long as it is announced. */
static bool add_broadcast(struct history *history, const uint8_t *message, double at_s)
{
    const struct sim_broadcast *last = ARRAY_LAST(history->broadcasts);
    struct sim_broadcast broadcast = {.at_s = at_s};

    if ((last && at_s - last->at_s <= ANNOUNCEMENT_S &&
         memcmp(last->message, message, MODE_S_REGISTER_SIZE) == 0) ||
        history->broadcasts.count == SIM_MAX_SCRIPT)
        return true;
    memcpy(broadcast.message, message, MODE_S_REGISTER_SIZE);
    return ARRAY_ADD(history->broadcasts, broadcast);
}

static bool add_advisory(struct history *history, const uint8_t *data, double at_s)
{
    struct sim_advisory *last = ARRAY_LAST(history->advisories);
    struct sim_advisory advisory = {.from_s = at_s, .to_s = at_s + ADVISORY_LINGER_S};
    struct bds30 values;

    if (!bds30_decode(data, &values) ||
        !(values.ara || values.multiple_threats || values.terminated))
        return true;
    if (last && at_s - last->to_s < ANNOUNCEMENT_S) {
        last->to_s = advisory.to_s;
        return true;
    }
    return history->advisories.count == SIM_MAX_SCRIPT || ARRAY_ADD(history->advisories, advisory);
}

static bool add_register(struct history *history, uint8_t bds, const uint8_t *data, double at_s)
{
    struct sim_reading reading = {(float)(at_s - history->start_s), {.bds = bds}};
    struct bds20 identification;

    /* The simulator makes the broadcast of a new call sign itself. */
    if (bds == BDS_IDENTIFICATION || (bds == BDS_BROADCAST && data[0] == BDS_IDENTIFICATION))
        return !bds20_decode(data, &identification) ||
               add_callsign(history, identification.callsign, at_s);
    if (bds == BDS_BROADCAST)
        return add_broadcast(history, data, at_s);
    memcpy(reading.contents.value, data, MODE_S_REGISTER_SIZE);
    return (bds != BDS_ADVISORY || add_advisory(history, data, at_s)) &&
           ARRAY_ADD(history->readings, reading);
}

bool history_add(struct history *history, const struct target_report *report, double at_s)
{
    if (!history->started)
        history->start_s = at_s;
    history->started = true;
    if (report->has.velocity) {
        history->has_velocity = true;
        history->velocity = report->velocity;
    }
    if (is_valid_code(report->has.mode_1, &report->mode_1)) {
        history->has_mode_1 = true;
        history->mode_1 = (uint8_t)report->mode_1.code;
    }
    if (is_valid_code(report->has.mode_2, &report->mode_2)) {
        history->has_mode_2 = true;
        history->mode_2 = report->mode_2.code;
    }
    note_level(history, report);
    for (size_t i = 0; report->has.registers && i < report->register_count; i++)
        if (!add_register(history, report->registers[i].bds, report->registers[i].data, at_s))
            return false;
    return add_status(history, report, at_s) &&
           (!report->has.callsign || add_callsign(history, report->callsign, at_s)) &&
           (!report->has.advisory || add_register(history, BDS_ADVISORY, report->advisory, at_s));
}

/* ---- The plan ---- */

static int by_register_and_time(const void *one, const void *other)
{
    const struct sim_reading *a = one, *b = other;

    if (a->contents.bds != b->contents.bds)
        return a->contents.bds - b->contents.bds;
    return (a->after_s > b->after_s) - (a->after_s < b->after_s);
}

/* Keeps only the readings that differ from the one before, timed from `start_s`. */
static void sort_readings(struct history *history, double start_s)
{
    struct sim_reading *readings = history->readings.items;
    size_t kept = 0;

    if (!readings)
        return;
    qsort(readings, history->readings.count, sizeof *readings, by_register_and_time);
    for (size_t i = 0; i < history->readings.count; i++) {
        readings[i].after_s += (float)(history->start_s - start_s);
        if (!kept || memcmp(&readings[kept - 1].contents, &readings[i].contents,
                            sizeof readings[i].contents) != 0)
            readings[kept++] = readings[i];
    }
    history->readings.count = kept;
}

void history_hand_over(struct history *history, struct sim_aircraft *plan)
{
    struct sim_callsign_change *callsigns = history->callsigns.items;

    /* The first call sign is no change. */
    if (callsigns) {
        memcpy(plan->callsign, callsigns[0].callsign, CALLSIGN_SIZE);
        memmove(callsigns, callsigns + 1, --history->callsigns.count * sizeof *callsigns);
    }
    if (history->statuses.count) {
        plan->mode_a = history->statuses.items[0].mode_a;
        plan->on_ground = capability_on_ground(history->statuses.items[0].capability);
    }
    plan->has_mode_1 = history->has_mode_1;
    plan->mode_1 = history->mode_1;
    plan->has_mode_2 = history->has_mode_2;
    plan->mode_2 = history->mode_2;
    plan->transponder_level = history->transponder_level;
    sort_readings(history, plan->start_s);
    plan->statuses = ARRAY_TAKE(history->statuses, plan->status_count);
    plan->readings = ARRAY_TAKE(history->readings, plan->reading_count);
    plan->callsign_changes = ARRAY_TAKE(history->callsigns, plan->callsign_change_count);
    plan->broadcasts = ARRAY_TAKE(history->broadcasts, plan->broadcast_count);
    plan->advisories = ARRAY_TAKE(history->advisories, plan->advisory_count);
}

void history_release(struct history *history)
{
    free(history->statuses.items);
    free(history->readings.items);
    free(history->callsigns.items);
    free(history->broadcasts.items);
    free(history->advisories.items);
}
