#include "daemon/config/keys/sim.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/traffic.h"
#include "daemon/sensors/sim/flight.h"

#include <string.h>

#define TIME_RANGE .min = 0, .max = SIM_MAX_TIME_S
#define LEVEL_RANGE .min = -12, .max = 1267
#define SEED .preset = "0", .min = 0, .max = INT32_MAX
#define SCRIPT .list = SIM_MAX_SCRIPT

/* Comm-B carries four segments; a downlink ELM needs level 4. */
#define COMM_B_MAX_OCTETS 28
#define DOWNLINK_ELM_LEVEL 4

/* clang-format off */
const struct key interval_keys[] = {
    {"from_s", KEY_NUMBER, "When it starts.", .required = true, TIME_RANGE,
     FIELD(struct sim_interval, from_s)},
    {"to_s", KEY_NUMBER, "When it ends.", .required = true, TIME_RANGE,
     FIELD(struct sim_interval, to_s)},
    {0},
};

static const struct key turn_keys[] = {
    {"from_s", KEY_NUMBER, "The turn starts at this time.", .required = true, TIME_RANGE,
     FIELD(struct sim_turn, from_s)},
    {"to_s", KEY_NUMBER, "The turn ends at this time.", .required = true, TIME_RANGE,
     FIELD(struct sim_turn, to_s)},
    {"rate_deg_s", KEY_NUMBER, "The track changes at this rate, to the right if it is positive. "
     "The standard rate is 3.", .required = true, .min = -15, .max = 15,
     FIELD(struct sim_turn, rate_deg_s)},
    {0},
};

static const struct key register_keys[] = {
    {"bds", KEY_TEXT, "The register's number.", .required = true, .format = &bds_format,
     FIELD(struct sim_register, bds)},
    {"value", KEY_TEXT, "Its contents.", .required = true, .format = &register_format,
     FIELD(struct sim_register, value)},
    {0},
};

static const struct key downlink_keys[] = {
    {"at_s", KEY_NUMBER, "When the aircraft announces it.", .required = true, TIME_RANGE,
     FIELD(struct sim_downlink, at_s)},
    {"data", KEY_TEXT, "The packet. Over 28 octets need a level 4 transponder.", .required = true,
     .format = &packet_format, FIELD(struct sim_downlink, packet.octets)},
    {"invalid_lv", KEY_BOOLEAN, "Whether it comes with an invalid LV field.", .preset = "false",
     FIELD(struct sim_downlink, invalid_lv)},
    {0},
};

static const struct key broadcast_keys[] = {
    {"at_s", KEY_NUMBER, "When the aircraft announces it.", .required = true, TIME_RANGE,
     FIELD(struct sim_broadcast, at_s)},
    {"message", KEY_TEXT, "The MB field.", .required = true, .format = &register_format,
     FIELD(struct sim_broadcast, message)},
    {0},
};

static const struct key callsign_change_keys[] = {
    {"at_s", KEY_NUMBER, "When it changes.", .required = true, TIME_RANGE,
     FIELD(struct sim_callsign_change, at_s)},
    {"callsign", KEY_TEXT, "The new call sign.", .required = true, .format = &callsign_format,
     FIELD(struct sim_callsign_change, callsign)},
    {0},
};

static const struct key advisory_keys[] = {
    {"from_s", KEY_NUMBER, "When it starts.", .required = true, TIME_RANGE,
     FIELD(struct sim_advisory, from_s)},
    {"to_s", KEY_NUMBER, "When it ends.", .required = true, TIME_RANGE,
     FIELD(struct sim_advisory, to_s)},
    {"descend", KEY_BOOLEAN, "Whether it says to descend, and not to climb.", .preset = "false",
     FIELD(struct sim_advisory, descend)},
    {"threat", KEY_TEXT, "The intruder's address, if it is known.", .format = &address_format,
     FIELD(struct sim_advisory, threat)},
    {0},
};

#define AIRCRAFT(member) FIELD(struct sim_aircraft, member)
static const struct key aircraft_keys[] = {
    {"address", KEY_TEXT, "Required with Mode S. Two aircraft may share one.",
     .format = &address_format, AIRCRAFT(address)},
    {"callsign", KEY_TEXT, "The aircraft's identification.", .format = &callsign_format,
     AIRCRAFT(callsign)},
    {"mode_a", KEY_TEXT, "The Mode 3/A code.", .preset = "0000", .format = &code_format,
     AIRCRAFT(mode_a)},
    {"mode_1", KEY_TEXT, "Without it, Mode 1 is not answered.", .format = &mode_1_format,
     AIRCRAFT(mode_1)},
    {"mode_2", KEY_TEXT, "Without it, Mode 2 is not answered.", .format = &code_format,
     AIRCRAFT(mode_2)},
    {"latitude", KEY_NUMBER, "Where it is at start_s, in degrees north.", .required = true,
     LATITUDE_RANGE, AIRCRAFT(latitude_deg)},
    {"longitude", KEY_NUMBER, "The same, in degrees east.", .required = true, LONGITUDE_RANGE,
     AIRCRAFT(longitude_deg)},
    {"flight_level", KEY_NUMBER, "Its level at start_s.", .preset = "0", LEVEL_RANGE,
     AIRCRAFT(flight_level)},
    {"speed_kt", KEY_NUMBER, "Its ground speed.", .preset = "0", .min = 0, .max = 4000,
     AIRCRAFT(speed_kt)},
    {"heading_deg", KEY_NUMBER, "Its true track at start_s.", .preset = "0",
     .min = 0, .max = 360, AIRCRAFT(heading_deg)},
    {"turns", KEY_GROUP, "The flight makes these turns, which are listed in order of time. Between "
     "them it flies straight on.", SCRIPT, .keys = turn_keys},
    {"climb_ft_min", KEY_NUMBER, "Its rate of climb.", .preset = "0", .min = -20000, .max = 20000,
     AIRCRAFT(climb_ft_min)},
    {"cleared_level", KEY_NUMBER, "Where it levels off. Without it, at FL 600 or FL 0.",
     LEVEL_RANGE, AIRCRAFT(cleared_level)},
    {"on_ground", KEY_BOOLEAN, "Whether it reports being on the ground.", .preset = "false",
     AIRCRAFT(on_ground)},
    {"start_s", KEY_NUMBER, "When it appears. All times count from the start.", .preset = "0",
     TIME_RANGE, AIRCRAFT(start_s)},
    {"end_s", KEY_NUMBER, "When it is gone. Without it, never.", TIME_RANGE, AIRCRAFT(end_s)},
    {"mode_s", KEY_BOOLEAN, "False for a transponder without Mode S.", .preset = "true"},
    {"transponder_level", KEY_INTEGER, "Decides which data link services it has.", .preset = "4",
     .min = 1, .max = 5, AIRCRAFT(transponder_level)},
    {"echo", KEY_BOOLEAN, "True sends each uplinked packet back down.", .preset = "false",
     AIRCRAFT(echo)},
    {"locked_out", KEY_BOOLEAN, "True answers no all-call, only a roll-call.", .preset = "false",
     AIRCRAFT(locked_out)},
    {"registers", KEY_GROUP, "Registers with fixed contents.", SCRIPT, .distinct = true,
     .keys = register_keys},
    {"silent", KEY_GROUP, "Times without any reply.", SCRIPT, .keys = interval_keys},
    {"downlinks", KEY_GROUP, "Packets that it sends.", SCRIPT, .keys = downlink_keys},
    {"broadcasts", KEY_GROUP, "Comm-B broadcasts that it sends.", SCRIPT, .keys = broadcast_keys},
    {"callsign_changes", KEY_GROUP, "Changes of call sign, each announced by a broadcast.", SCRIPT,
     .keys = callsign_change_keys},
    {"advisories", KEY_GROUP, "ACAS resolution advisories, which the flight does not follow.",
     SCRIPT, .keys = advisory_keys},
    {0},
};

const struct key sky_keys[] = {
    {"traffic", KEY_GROUP, "These flights are generated, or taken from a recording.", .preset = "", .keys = traffic_keys,
     FIELDS_IN(struct sim_settings, traffic)},
    {"aircraft", KEY_GROUP, "Scripted flights.", .list = SIM_MAX_AIRCRAFT, .keys = aircraft_keys},
    {0},
};

#define SIM(member) FIELD(struct sim_settings, member)
const struct key sim_keys[] = {
    {"scan_period_s", KEY_NUMBER, "One turn of the antenna.", .preset = "4", SCAN_PERIOD_RANGE,
     SIM(scan_period_s)},
    {"beam_width_deg", KEY_NUMBER, "The width of the beam. A roll-call reaches only an aircraft "
     "that is within half of it from its aim.", .preset = "2.4", .min = 0.1, .max = 10,
     SIM(beam_width_deg)},
    {"reply_loss", KEY_NUMBER, "The chance that any one reply is lost.", .preset = "0",
     .min = 0, .max = 1, SIM(reply_loss)},
    {"fade_share", KEY_NUMBER, "The share of the time for which each flight is in a fade, in which "
     "it and the sensor cannot hear each other.", .preset = "0", .min = 0, .max = 0.5,
     SIM(fade_share)},
    {"fade_scans", KEY_INTEGER, "For how many scans a fade lasts.", .preset = "4",
     .min = 1, .max = 100, SIM(fade_scans)},
    {"range_noise_nm", KEY_NUMBER, "The standard deviation of a range.", .preset = "0",
     .min = 0, .max = 1, SIM(range_noise_nm)},
    {"azimuth_noise_deg", KEY_NUMBER, "The standard deviation of an azimuth.", .preset = "0",
     .min = 0, .max = 2, SIM(azimuth_noise_deg)},
    {"seed", KEY_INTEGER, "Decides loss, noise and reply probability.", SEED, SIM(seed)},
    {"sector_budget", KEY_INTEGER, "Interrogations in 1/32 of a turn, besides surveillance.",
     .preset = "4096", .min = 1, .max = 65536, SIM(sector_budget)},
    {"target_budget", KEY_INTEGER, "Interrogations for one aircraft's data link in one pass.",
     .preset = "64", .min = 1, .max = 1024, SIM(target_budget)},
    {"failures", KEY_GROUP, "Times at which the sensor reports a failure.", SCRIPT,
     .keys = interval_keys},
    {"stalls", KEY_GROUP, "Times at which it says nothing at all.", SCRIPT, .keys = interval_keys},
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
        if (size > COMM_B_MAX_OCTETS && aircraft->transponder_level < DOWNLINK_ELM_LEVEL)
            return value_fail(document, data, "over %d octets need a transponder_level of %d or 5",
                              COMM_B_MAX_OCTETS, DOWNLINK_ELM_LEVEL);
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
