#include "daemon/sensors/sim/replies.h"

#include "codec/bds.h"
#include "daemon/sensors/sim/registers.h"
#include "protocol/base/clock.h"

#include <math.h>
#include <string.h>

/* CA of an all-call reply. */
enum {
    CA_LEVEL_1 = 0,
    CA_ON_GROUND = 4,
    CA_AIRBORNE = 5,
};

bool sim_is_exact(const struct sim *sim)
{
    return sim->settings.range_noise_nm == 0 && sim->settings.azimuth_noise_deg == 0;
}

double sim_time_of_day(const struct sim *sim, double at_s)
{
    return time_of_day_from(at_s - sim->midnight_s).s;
}

struct lockout sim_lockout(const struct sim *sim)
{
    return (struct lockout){.si = sim->state.si, .code = sim->state.code, .by = sim->id};
}

bool reply_arrives(const struct pass *pass)
{
    return pass->detectable && !random_chance(&pass->sim->random, pass->sim->settings.reply_loss);
}

bool pass_has_level(const struct pass *pass, unsigned level)
{
    return transponder_level(pass->flight->plan) >= level;
}

bool pass_locked_out(const struct pass *pass)
{
    return transponder_locked_out(&pass->flight->transponder, sim_lockout(pass->sim), pass->at_s);
}

void reply_add_plot(const struct pass *pass, struct sensor_report *report)
{
    struct target_report *target = &report->target;

    target->has.position = true;
    target->position = pass->plot.polar;
    /* An exact sensor measures the velocity too. From a noisy one the station works it out. */
    target->has.velocity = sim_is_exact(pass->sim);
    if (target->has.velocity)
        target->velocity = pass->contact->state.velocity;
}

void reply_add_code(const struct pass *pass, struct sensor_report *report)
{
    report->target.has.mode_3a = true;
    report->target.mode_3a.code = flight_mode_a(pass->flight, pass->at_s);
}

void reply_add_level(const struct pass *pass, struct sensor_report *report, bool by_mode_s)
{
    double steps = by_mode_s ? 4 : 1; /* in 100 ft */
    double level = pass->contact->state.position.height_m / METRES_PER_FLIGHT_LEVEL;

    report->target.has.level = true;
    report->target.level.flight_level = round(level * steps) / steps;
}

void reply_add_address(const struct pass *pass, struct sensor_report *report)
{
    struct target_report *target = &report->target;

    target->has.address = target->has.capability = true;
    target->address = pass->flight->plan->address;
    target->capability = flight_capability(pass->flight, pass->at_s);
}

void reply_add_all_call(const struct pass *pass, struct sensor_report *report)
{
    report->has_ca = true;
    if (!pass_has_level(pass, LEVEL_COMM_A_B))
        report->ca = CA_LEVEL_1;
    else if (capability_on_ground(flight_capability(pass->flight, pass->at_s)))
        report->ca = CA_ON_GROUND;
    else
        report->ca = CA_AIRBORNE;
}

void reply_add_callsign(const struct pass *pass, struct sensor_report *report)
{
    uint8_t data[MODE_S_REGISTER_SIZE];
    struct bds20 values;

    register_read(pass->flight, &pass->contact->state, BDS_IDENTIFICATION, data);
    report->target.has.callsign = bds20_decode(data, &values);
    if (report->target.has.callsign)
        memcpy(report->target.callsign, values.callsign, CALLSIGN_SIZE);
}

/* Where to put the contents; NULL if the report is full. */
static uint8_t *append_register(struct target_report *target, uint8_t bds)
{
    if (target->register_count == ASTERIX_MAX_REPEATS)
        return NULL;
    target->has.registers = true;
    target->registers[target->register_count].bds = bds;
    return target->registers[target->register_count++].data;
}

static bool holds_register(const struct target_report *target, uint8_t bds)
{
    for (size_t i = 0; i < target->register_count; i++)
        if (target->registers[i].bds == bds)
            return true;
    return false;
}

void reply_add_register(const struct pass *pass, struct sensor_report *report, uint8_t bds)
{
    struct target_report *target = &report->target;
    uint8_t *data = NULL;

    if (bds == BDS_IDENTIFICATION) {
        reply_add_callsign(pass, report);
        report->identity_read = target->has.callsign;
    } else if (bds == BDS_ADVISORY) {
        target->has.advisory = true;
        data = target->advisory;
    } else if (bds != 0 && !holds_register(target, bds)) { /* 00 would pass for a broadcast */
        data = append_register(target, bds);
    }
    if (data)
        register_read(pass->flight, &pass->contact->state, bds, data);
}

void reply_add_broadcast(struct sensor_report *report, const uint8_t *message)
{
    uint8_t *data = append_register(&report->target, 0);

    if (data)
        memcpy(data, message, MODE_S_REGISTER_SIZE);
}
