/* The air is the standard atmosphere, without wind, and magnetic north is true north. */
#include "daemon/sensors/sim/registers.h"

#include "codec/base.h"
#include "codec/bds.h"

#include <math.h>
#include <string.h>

#define STANDARD_PRESSURE_HPA 1013.25
#define SEA_LEVEL_SOUND_KT 661.479
#define SEA_LEVEL_KELVIN 288.15
#define LAPSE_KELVIN_M 0.0065
#define TROPOPAUSE_M 11000.0
#define TROPOSPHERE_EXPONENT 5.25588
#define STRATOSPHERE_SCALE_M 6341.62

enum {
    SUBNETWORK_VERSION = 4,
    ELM_THROUGHPUT_CLASS = 3,
    TARGET_SOURCE_MCP = 2,
};

/* The last reading by `at_s`. Before a register's first reading, it is taken to have held that. */
static const uint8_t *recorded_contents(const struct sim_aircraft *plan, uint8_t bds, double at_s)
{
    const struct sim_reading *readings = plan->readings;
    float after_s = (float)(at_s - plan->start_s);
    size_t low = 0, high = plan->reading_count;

    while (low < high) {
        size_t middle = (low + high) / 2;
        uint8_t its_bds = readings[middle].contents.bds;

        if (its_bds < bds || (its_bds == bds && readings[middle].after_s <= after_s))
            low = middle + 1;
        else
            high = middle;
    }
    if (low > 0 && readings[low - 1].contents.bds == bds)
        return readings[low - 1].contents.value;
    return low < plan->reading_count && readings[low].contents.bds == bds
               ? readings[low].contents.value
               : NULL;
}

static const uint8_t *given_contents(const struct flight *flight, uint8_t bds, double at_s)
{
    const struct sim_aircraft *plan = flight->plan;

    for (size_t i = 0; i < plan->register_count; i++)
        if (plan->registers[i].bds == bds)
            return plan->registers[i].value;
    /* A radar reads an advisory only while there is one. */
    if (bds == BDS_ADVISORY && !flight_advisory(flight, at_s - ANNOUNCEMENT_S, at_s))
        return NULL;
    return recorded_contents(plan, bds, at_s);
}

static struct bds10 data_link_capability(const struct sim_aircraft *plan)
{
    unsigned level = transponder_level(plan);

    return (struct bds10){
        .acas_operating = true,
        .subnetwork_version = SUBNETWORK_VERSION,
        .enhanced_protocol = level >= LEVEL_ENHANCED,
        .specific_services = true,
        .uplink_elm = level >= LEVEL_UPLINK_ELM ? ELM_THROUGHPUT_CLASS : 0,
        .downlink_elm = level >= LEVEL_DOWNLINK_ELM ? ELM_THROUGHPUT_CLASS : 0,
        .identification = true,
        .si_codes = true,
    };
}

struct transponder_capability flight_capability(const struct flight *flight, double at_s)
{
    const struct sim_aircraft *plan = flight->plan;
    const struct sim_status *status = flight_status(flight, at_s);

    if (status && status->has_capability)
        return status->capability;
    const uint8_t *given = given_contents(flight, BDS_DATA_LINK_CAPABILITY, at_s);
    unsigned level = transponder_level(plan);
    struct bds10 values = {0};

    if (level >= LEVEL_COMM_A_B && !(given && bds10_decode(given, &values)))
        values = data_link_capability(plan);
    return (struct transponder_capability){
        .com = (uint8_t)(level - 1),
        .status = plan->on_ground ? FLIGHT_STATUS_ON_GROUND : FLIGHT_STATUS_AIRBORNE,
        .specific_services = values.specific_services,
        .altitude_25_ft = true,
        .identification = values.identification,
        .b1a = values.acas_operating,
        .b1b = values.acas_capability,
    };
}

bool capability_on_ground(struct transponder_capability capability)
{
    return capability.status == FLIGHT_STATUS_ON_GROUND ||
           capability.status == FLIGHT_STATUS_ALERT_ON_GROUND;
}

static void read_gicb_capability(const struct sim_aircraft *plan, uint8_t *data)
{
    struct bds17 usual = {
        4, {BDS_IDENTIFICATION, BDS_VERTICAL_INTENTION, BDS_TRACK_AND_TURN, BDS_HEADING_AND_SPEED}};

    bds17_encode(&usual, data);
    for (size_t i = 0; i < plan->register_count; i++) {
        uint8_t bit[MODE_S_REGISTER_SIZE];

        bds17_encode(&(struct bds17){1, {plan->registers[i].bds}}, bit);
        for (size_t octet = 0; octet < sizeof bit; octet++)
            data[octet] |= bit[octet];
    }
}

static void read_identification(const struct sim_aircraft *plan, double at_s, uint8_t *data)
{
    const struct sim_callsign_change *latest = NULL;
    struct bds20 values;

    for (size_t i = 0; i < plan->callsign_change_count; i++) {
        const struct sim_callsign_change *change = &plan->callsign_changes[i];

        if (change->at_s <= at_s && (!latest || change->at_s >= latest->at_s))
            latest = change;
    }
    memcpy(values.callsign, latest ? latest->callsign : plan->callsign, CALLSIGN_SIZE);
    bds20_encode(&values, data);
}

const struct sim_advisory *flight_advisory(const struct flight *flight, double since_s, double at_s)
{
    const struct sim_advisory *latest = NULL;

    for (size_t i = 0; i < flight->plan->advisory_count; i++) {
        const struct sim_advisory *advisory = &flight->plan->advisories[i];

        if (advisory->from_s <= at_s && advisory->to_s > since_s &&
            (!latest || advisory->from_s > latest->from_s))
            latest = advisory;
    }
    return latest;
}

static void read_advisory(const struct flight *flight, double at_s, uint8_t *data)
{
    const struct sim_advisory *advisory = flight_advisory(flight, at_s, at_s);
    struct bds30 values = {0};

    if (!advisory)
        advisory = flight_advisory(flight, at_s - ANNOUNCEMENT_S, at_s);
    if (advisory) {
        values.ara = BDS30_ARA_ONE_SENSE | BDS30_ARA_CORRECTIVE | BDS30_ARA_POSITIVE |
                     (advisory->descend ? BDS30_ARA_DOWNWARD : 0);
        values.terminated = at_s >= advisory->to_s;
        values.threat = advisory->threat ? BDS30_THREAT_BY_ADDRESS : BDS30_THREAT_UNIDENTIFIED;
        values.threat_address = advisory->threat;
    }
    bds30_encode(&values, data);
}

static void read_vertical_intention(const struct flight_state *state, uint8_t *data)
{
    struct bds40 values = {
        .has.mcp_altitude = true,
        .has.pressure_setting = true,
        .has.modes = true,
        .has.target_source = true,
        .mcp_altitude_ft = state->cleared_level * FEET_PER_FLIGHT_LEVEL,
        .pressure_setting_hpa = STANDARD_PRESSURE_HPA,
        .altitude_hold = state->climb_ft_min == 0,
        .target_source = TARGET_SOURCE_MCP,
    };

    bds40_encode(&values, data);
}

static void read_track_and_turn(const struct flight_state *state, uint8_t *data)
{
    double speed_kt = state->velocity.speed_nm_s * KNOTS_PER_NM_S;
    double sideways_nm_s2 = state->velocity.speed_nm_s * to_radians(state->turn_deg_s);
    struct bds50 values = {
        .has = {true, true, true, true, true},
        .roll_deg = to_degrees(atan(sideways_nm_s2 / GRAVITY_NM_S2)),
        .track_deg = state->velocity.heading_deg,
        .ground_speed_kt = speed_kt,
        .track_rate_deg_s = state->turn_deg_s,
        .true_airspeed_kt = speed_kt,
    };

    bds50_encode(&values, data);
}

/* These two are shares of the values at sea level. */
static double temperature_ratio(double height_m)
{
    return 1 - LAPSE_KELVIN_M * fmin(height_m, TROPOPAUSE_M) / SEA_LEVEL_KELVIN;
}

static double pressure_ratio(double height_m)
{
    return exp(TROPOSPHERE_EXPONENT * log(temperature_ratio(height_m)) -
               fmax(height_m - TROPOPAUSE_M, 0) / STRATOSPHERE_SCALE_M);
}

/* The speed at sea level that gives the same impact pressure, in subsonic flow. */
static double indicated_airspeed_kt(double mach, double height_m)
{
    double impact = pressure_ratio(height_m) * (pow(1 + mach * mach / 5, 3.5) - 1);

    return SEA_LEVEL_SOUND_KT * sqrt(5 * (pow(impact + 1, 1 / 3.5) - 1));
}

static void read_heading_and_speed(const struct flight_state *state, uint8_t *data)
{
    double height_m = state->position.height_m;
    double sound_kt = SEA_LEVEL_SOUND_KT * sqrt(temperature_ratio(height_m));
    double mach = state->velocity.speed_nm_s * KNOTS_PER_NM_S / sound_kt;
    struct bds60 values = {
        .has = {true, true, true, true, true},
        .heading_deg = state->velocity.heading_deg,
        .indicated_airspeed_kt = indicated_airspeed_kt(mach, height_m),
        .mach = mach,
        .barometric_rate_ft_min = state->climb_ft_min,
        .inertial_rate_ft_min = state->climb_ft_min,
    };

    bds60_encode(&values, data);
}

void register_read(const struct flight *flight, const struct flight_state *state, uint8_t bds,
                   uint8_t data[MODE_S_REGISTER_SIZE])
{
    const uint8_t *given = given_contents(flight, bds, state->at_s);
    struct bds10 capability;

    if (given) {
        memcpy(data, given, MODE_S_REGISTER_SIZE);
        return;
    }
    switch (bds) {
    case BDS_DATA_LINK_CAPABILITY:
        capability = data_link_capability(flight->plan);
        bds10_encode(&capability, data);
        break;
    case BDS_GICB_CAPABILITY:
        read_gicb_capability(flight->plan, data);
        break;
    case BDS_IDENTIFICATION:
        read_identification(flight->plan, state->at_s, data);
        break;
    case BDS_ADVISORY:
        read_advisory(flight, state->at_s, data);
        break;
    case BDS_VERTICAL_INTENTION:
        read_vertical_intention(state, data);
        break;
    case BDS_TRACK_AND_TURN:
        read_track_and_turn(state, data);
        break;
    case BDS_HEADING_AND_SPEED:
        read_heading_and_speed(state, data);
        break;
    default:
        memset(data, 0, MODE_S_REGISTER_SIZE);
    }
}
