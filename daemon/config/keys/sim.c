#include "daemon/config/keys/sim.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/traffic.h"
#include "daemon/sensors/sim/flight.h"

#include <string.h>

#define TIME_RANGE .min = 0, .max = SIM_MAX_TIME_S
#define LEVEL_RANGE .min = -12, .max = 1267
#define SEED .default_text = "0", .min = 0, .max = INT32_MAX
#define SCRIPT .list = SIM_MAX_SCRIPT

/* clang-format off */
const struct key interval_keys[] = {
    {"from_s", KEY_NUMBER,
     "This sets when the interval begins, counted from the start of the simulation.",
     .required = true, TIME_RANGE, FIELD(struct sim_interval, from_s)},
    {"to_s", KEY_NUMBER,
     "This sets when the interval ends, which must be later than from_s.",
     .required = true, TIME_RANGE, FIELD(struct sim_interval, to_s)},
    {0},
};

static const struct key turn_keys[] = {
    {"from_s", KEY_NUMBER,
     "This sets when the turn begins.",
     .required = true, TIME_RANGE, FIELD(struct sim_turn, from_s)},
    {"to_s", KEY_NUMBER,
     "This sets when the turn ends, which must be later than from_s.",
     .required = true, TIME_RANGE, FIELD(struct sim_turn, to_s)},
    {"rate_deg_s", KEY_NUMBER,
     "This sets the rate of turn, which is to the right if it is positive. The standard rate is 3 "
     "degrees a second.",
     .required = true, .min = -15, .max = 15, FIELD(struct sim_turn, rate_deg_s)},
    {0},
};

static const struct key register_keys[] = {
    {"bds", KEY_TEXT,
     "This gives the number of the register, such as \"40\" for BDS 4,0.",
     .required = true, .format = &bds_format, FIELD(struct sim_register, bds)},
    {"value", KEY_TEXT,
     "This gives the 56 bits that the register holds.",
     .required = true, .format = &register_format, FIELD(struct sim_register, value)},
    {0},
};

static const struct key downlink_keys[] = {
    {"at_s", KEY_NUMBER,
     "This sets when the aircraft announces the packet.",
     .required = true, TIME_RANGE, FIELD(struct sim_downlink, at_s)},
    {"data", KEY_TEXT,
     "This gives the contents of the packet. A packet of over 28 octets needs a transponder_level "
     "of 4 or 5.",
     .required = true, .format = &packet_format, FIELD(struct sim_downlink, packet.octets)},
    {"invalid_lv", KEY_BOOLEAN,
     "This says whether the packet comes with an invalid length (LV) field, which tests how a "
     "user copes with one.",
     .default_text = "false", FIELD(struct sim_downlink, invalid_lv)},
    {0},
};

static const struct key broadcast_keys[] = {
    {"at_s", KEY_NUMBER,
     "This sets when the aircraft announces the broadcast.",
     .required = true, TIME_RANGE, FIELD(struct sim_broadcast, at_s)},
    {"message", KEY_TEXT,
     "This gives the 56 bits of the broadcast, which are its MB field.",
     .required = true, .format = &register_format, FIELD(struct sim_broadcast, message)},
    {0},
};

static const struct key callsign_change_keys[] = {
    {"at_s", KEY_NUMBER,
     "This sets when the call sign changes.",
     .required = true, TIME_RANGE, FIELD(struct sim_callsign_change, at_s)},
    {"callsign", KEY_TEXT,
     "This gives the new call sign.",
     .required = true, .format = &callsign_format, FIELD(struct sim_callsign_change, callsign)},
    {0},
};

static const struct key advisory_keys[] = {
    {"from_s", KEY_NUMBER,
     "This sets when the advisory begins.",
     .required = true, TIME_RANGE, FIELD(struct sim_advisory, from_s)},
    {"to_s", KEY_NUMBER,
     "This sets when the advisory ends, which must be later than from_s.",
     .required = true, TIME_RANGE, FIELD(struct sim_advisory, to_s)},
    {"descend", KEY_BOOLEAN,
     "This says whether the advisory is to descend. Otherwise it is to climb.",
     .default_text = "false", FIELD(struct sim_advisory, descend)},
    {"threat", KEY_TEXT,
     "This gives the Mode S address of the intruder. Without this key, the advisory identifies "
     "none.",
     .format = &address_format, FIELD(struct sim_advisory, threat)},
    {0},
};

#define AIRCRAFT(member) FIELD(struct sim_aircraft, member)
static const struct key aircraft_keys[] = {
    {"address", KEY_TEXT,
     "This gives the aircraft's 24-bit Mode S address. It is required unless mode_s is false. Two "
     "aircraft may share an address.",
     .format = &address_format, AIRCRAFT(address)},
    {"callsign", KEY_TEXT,
     "This gives the call sign with which the aircraft identifies itself.",
     .format = &callsign_format, AIRCRAFT(callsign)},
    {"mode_a", KEY_TEXT,
     "This gives the aircraft's Mode 3/A code.",
     .default_text = "0000", .format = &code_format, AIRCRAFT(mode_a)},
    {"mode_1", KEY_TEXT,
     "This gives the aircraft's Mode 1 code. Without this key, the aircraft does not answer Mode "
     "1.",
     .format = &mode_1_format, AIRCRAFT(mode_1)},
    {"mode_2", KEY_TEXT,
     "This gives the aircraft's Mode 2 code. Without this key, the aircraft does not answer Mode "
     "2.",
     .format = &code_format, AIRCRAFT(mode_2)},
    {"latitude", KEY_NUMBER,
     "This gives the aircraft's latitude at start_s, in degrees north.",
     .required = true, LATITUDE_RANGE, AIRCRAFT(latitude_deg)},
    {"longitude", KEY_NUMBER,
     "This gives the aircraft's longitude at start_s, in degrees east.",
     .required = true, LONGITUDE_RANGE, AIRCRAFT(longitude_deg)},
    {"flight_level", KEY_NUMBER,
     "This gives the aircraft's flight level at start_s, in hundreds of feet.",
     .default_text = "0", LEVEL_RANGE, AIRCRAFT(flight_level)},
    {"speed_kt", KEY_NUMBER,
     "This gives the aircraft's speed over the ground.",
     .default_text = "0", .min = 0, .max = 4000, AIRCRAFT(speed_kt)},
    {"heading_deg", KEY_NUMBER,
     "This gives the aircraft's true track at start_s, clockwise from north.",
     .default_text = "0", .min = 0, .max = 360, AIRCRAFT(heading_deg)},
    {"turns", KEY_GROUP,
     "This lists the turns that the aircraft makes, in order of time. Between them it flies "
     "straight on.",
     SCRIPT, .keys = turn_keys},
    {"climb_ft_min", KEY_NUMBER,
     "This gives the aircraft's rate of climb, which is negative for a descent.",
     .default_text = "0", .min = -20000, .max = 20000, AIRCRAFT(climb_ft_min)},
    {"cleared_level", KEY_NUMBER,
     "This sets the flight level at which the aircraft levels off. Without this key, it climbs to "
     "FL 600 or descends to FL 0.",
     LEVEL_RANGE, AIRCRAFT(cleared_level)},
    {"on_ground", KEY_BOOLEAN,
     "This says whether the transponder reports that the aircraft is on the ground.",
     .default_text = "false", AIRCRAFT(on_ground)},
    {"start_s", KEY_NUMBER,
     "This sets when the aircraft appears. Like its other times, it counts from the start of the "
     "simulation.",
     .default_text = "0", TIME_RANGE, AIRCRAFT(start_s)},
    {"end_s", KEY_NUMBER,
     "This sets when the aircraft disappears. Without this key, it flies on for ever.",
     TIME_RANGE, AIRCRAFT(end_s)},
    {"mode_s", KEY_BOOLEAN,
     "This says whether the transponder has Mode S. One without it has no address and no data "
     "link.",
     .default_text = "true"},
    {"transponder_level", KEY_INTEGER,
     "This sets what the transponder's data link can do. Level 2 adds registers and packets of up "
     "to 28 octets, level 3 longer uplinks, and level 4 longer downlinks.",
     .default_text = "4", .min = 1, .max = 5, AIRCRAFT(transponder_level)},
    {"echo", KEY_BOOLEAN,
     "This says whether the aircraft sends each uplinked packet back down.",
     .default_text = "false", AIRCRAFT(echo)},
    {"locked_out", KEY_BOOLEAN,
     "This says whether the aircraft is always locked out, so that it ignores all-calls and a "
     "roll-call must find it.",
     .default_text = "false", AIRCRAFT(locked_out)},
    {"registers", KEY_GROUP,
     "This lists the registers that have fixed contents, in place of those that the simulator "
     "works out from the flight.",
     SCRIPT, .distinct = true, .keys = register_keys},
    {"silent", KEY_GROUP,
     "This lists the intervals in which the aircraft does not reply at all.",
     SCRIPT, .keys = interval_keys},
    {"downlinks", KEY_GROUP,
     "This lists the packets that the aircraft sends to the ground.",
     SCRIPT, .keys = downlink_keys},
    {"broadcasts", KEY_GROUP,
     "This lists the Comm-B broadcasts that the aircraft sends.",
     SCRIPT, .keys = broadcast_keys},
    {"callsign_changes", KEY_GROUP,
     "This lists the changes of the aircraft's call sign. The aircraft announces each by a "
     "broadcast.",
     SCRIPT, .keys = callsign_change_keys},
    {"advisories", KEY_GROUP,
     "This lists the resolution advisories that the aircraft's collision avoidance system (ACAS) "
     "reports. The flight does not follow them.",
     SCRIPT, .keys = advisory_keys},
    {0},
};

const struct key sky_keys[] = {
    {"traffic", KEY_GROUP,
     "This fills the sky with flights that are generated, or taken from a recording.",
     .default_text = "", .keys = traffic_keys, FIELDS_IN(struct sim_settings, traffic)},
    {"aircraft", KEY_GROUP,
     "This lists scripted flights, which fly beside those of traffic.",
     .list = SIM_MAX_AIRCRAFT, .keys = aircraft_keys},
    {0},
};

#define SIM(member) FIELD(struct sim_settings, member)
const struct key sim_keys[] = {
    {"scan_period_s", KEY_NUMBER,
     "This sets the time that the simulated antenna takes for one turn.",
     .default_text = "4", SCAN_PERIOD_RANGE, SIM(scan_period_s)},
    {"beam_width_deg", KEY_NUMBER,
     "This sets the width of the beam. A roll-call reaches only an aircraft that is within half "
     "this width of its aim.",
     .default_text = "2.4", .min = 0.1, .max = 10, SIM(beam_width_deg)},
    {"reply_loss", KEY_NUMBER,
     "This sets the chance that any one reply is lost.",
     .default_text = "0", .min = 0, .max = 1, SIM(reply_loss)},
    {"fade_share", KEY_NUMBER,
     "This sets the share of the time for which each flight is in a fade, in which it and the "
     "sensor cannot hear each other.",
     .default_text = "0", .min = 0, .max = 0.5, SIM(fade_share)},
    {"fade_scans", KEY_INTEGER,
     "This sets for how many scans a fade lasts.",
     .default_text = "4", .min = 1, .max = 100, SIM(fade_scans)},
    {"range_noise_nm", KEY_NUMBER,
     "This sets the standard deviation of the error in a measured range.",
     .default_text = "0", .min = 0, .max = 1, SIM(range_noise_nm)},
    {"azimuth_noise_deg", KEY_NUMBER,
     "This sets the standard deviation of the error in a measured azimuth.",
     .default_text = "0", .min = 0, .max = 2, SIM(azimuth_noise_deg)},
    {"seed", KEY_INTEGER,
     "This seeds the random numbers that decide lost replies, fades, noise and which all-calls "
     "are answered.",
     SEED, SIM(seed)},
    {"sector_budget", KEY_INTEGER,
     "This limits how many interrogations the sensor makes in one sector, which is 1/32 of a "
     "turn, besides those of routine surveillance.",
     .default_text = "4096", .min = 1, .max = 65536, SIM(sector_budget)},
    {"target_budget", KEY_INTEGER,
     "This limits how many interrogations the sensor makes for one aircraft's data link in one "
     "pass of the beam.",
     .default_text = "64", .min = 1, .max = 1024, SIM(target_budget)},
    {"failures", KEY_GROUP,
     "This lists the intervals in which the sensor reports a failure and cannot be opened again.",
     SCRIPT, .keys = interval_keys},
    {"stalls", KEY_GROUP,
     "This lists the intervals in which the sensor sends nothing at all, without reporting a "
     "failure.",
     SCRIPT, .keys = interval_keys},
    {0},
};
/* clang-format on */

static bool check_later(struct document *document, const struct value *group, const char *start,
                        const char *end)
{
    const struct value *later = value_get(group, end);

    return !later || later->number > value_number(group, start) ||
           value_fail(document, later, "must be later than %s", start);
}

bool intervals_check(struct document *document, const struct value *list)
{
    VALUE_FOREACH(interval, list)
        if (!check_later(document, interval, "from_s", "to_s"))
            return false;
    return true;
}

static bool read_downlinks(struct document *document, const struct value *group,
                           struct sim_aircraft *aircraft)
{
    const struct value *list = value_get(group, "downlinks");
    struct sim_downlink *downlink = value_store_list(document, list, sizeof *downlink);

    if (!downlink)
        return false;
    aircraft->downlinks = downlink;
    aircraft->downlink_count = value_count(list);
    VALUE_FOREACH(item, list) {
        const struct value *data = value_get(item, "data");
        size_t size = strlen(data->text) / 2;

        if (aircraft->without_mode_s || aircraft->transponder_level == 1)
            return value_fail(document, list, "needs a Mode S transponder_level of 2 or more");
        if (size > COMM_A_B_MAX_OCTETS && aircraft->transponder_level < LEVEL_DOWNLINK_ELM)
            return value_fail(document, data, "over %d octets need a transponder_level of %d or 5",
                              COMM_A_B_MAX_OCTETS, LEVEL_DOWNLINK_ELM);
        (downlink++)->packet.size = (uint8_t)size;
    }
    return true;
}

static bool read_turns(struct document *document, const struct value *group,
                       struct sim_aircraft *aircraft)
{
    const struct value *list = value_get(group, "turns");
    struct sim_leg *legs =
        document_alloc(document, value_count(list) * LEGS_PER_TURN, sizeof *legs);
    struct sim_turn turn = {.to_s = aircraft->start_s};

    if (!legs || !intervals_check(document, list))
        return false;
    VALUE_FOREACH(item, list) {
        const struct value *from = value_get(item, "from_s");

        if (from->number < turn.to_s)
            return value_fail(document, from, "must not be earlier than %s",
                              item == value_first(list)
                                  ? "the aircraft's start_s"
                                  : "to_s of the turn before: turns are listed in order, and "
                                    "cannot overlap");
        value_store(item, &turn);
        flight_add_turn(aircraft, legs, turn);
    }
    return true;
}

static bool read_aircraft(struct document *document, const struct value *group,
                          struct sim_aircraft *aircraft)
{
    aircraft->without_mode_s = value_number(group, "mode_s") == 0;
    aircraft->has_mode_1 = value_get(group, "mode_1");
    aircraft->has_mode_2 = value_get(group, "mode_2");
    return (aircraft->without_mode_s || value_require(document, group, "address")) &&
           check_later(document, group, "start_s", "end_s") &&
           intervals_check(document, value_get(group, "silent")) &&
           intervals_check(document, value_get(group, "advisories")) &&
           read_turns(document, group, aircraft) && read_downlinks(document, group, aircraft) &&
           VALUE_STORE_LIST(document, group, "registers", aircraft->registers,
                            aircraft->register_count) &&
           VALUE_STORE_LIST(document, group, "silent", aircraft->silent, aircraft->silent_count) &&
           VALUE_STORE_LIST(document, group, "broadcasts", aircraft->broadcasts,
                            aircraft->broadcast_count) &&
           VALUE_STORE_LIST(document, group, "callsign_changes", aircraft->callsign_changes,
                            aircraft->callsign_change_count) &&
           VALUE_STORE_LIST(document, group, "advisories", aircraft->advisories,
                            aircraft->advisory_count);
}

bool sky_read(struct document *document, const struct value *group, struct sim_settings *settings)
{
    const struct value *list = value_get(group, "aircraft");
    struct sim_aircraft *aircraft = value_store_list(document, list, sizeof *aircraft);

    if (!aircraft)
        return false;
    value_store_keys(group, sky_keys, settings);
    settings->aircraft = aircraft;
    settings->aircraft_count = value_count(list);
    VALUE_FOREACH(item, list)
        if (!read_aircraft(document, item, aircraft++))
            return false;
    if (!traffic_read(document, value_get(group, "traffic"), &settings->traffic))
        return false;
    return settings->aircraft_count + settings->traffic.recorded_count <= SIM_MAX_AIRCRAFT ||
           value_fail(document, list, "these and the recording's %zu flights are more than %d",
                      settings->traffic.recorded_count, SIM_MAX_AIRCRAFT);
}

bool sim_read(struct document *document, const struct value *group, struct sim_settings *settings)
{
    value_store_keys(group, sim_keys, settings);
    return intervals_check(document, value_get(group, "failures")) &&
           intervals_check(document, value_get(group, "stalls")) &&
           VALUE_STORE_LIST(document, group, "failures", settings->failures,
                            settings->failure_count) &&
           VALUE_STORE_LIST(document, group, "stalls", settings->stalls, settings->stall_count);
}
