#include "daemon/modesctl/peer/register_fields.h"

#include "codec/base.h"
#include "codec/bds.h"
#include "codec/text.h"

#include <math.h>
#include <string.h>

static void add_number(json_t *fields, const char *key, bool is_valid, double value)
{
    if (is_valid)
        json_object_set_new(fields, key,
                            value == round(value) ? json_integer(lround(value)) : json_real(value));
}

static void add_flag(json_t *fields, const char *key, bool value)
{
    json_object_set_new(fields, key, json_boolean(value));
}

static void add_text(json_t *fields, const char *key, const char *value)
{
    json_object_set_new(fields, key, json_string(value));
}

static bool add_data_link_capability(json_t *fields, const uint8_t *data)
{
    struct bds10 values;

    if (!bds10_decode(data, &values))
        return false;
    add_number(fields, "subnetwork_version", true, values.subnetwork_version);
    add_flag(fields, "enhanced_protocol", values.enhanced_protocol);
    add_flag(fields, "specific_services", values.specific_services);
    add_number(fields, "uplink_elm_class", true, values.uplink_elm);
    add_number(fields, "downlink_elm_class", true, values.downlink_elm);
    add_flag(fields, "identification", values.identification);
    add_flag(fields, "squitter", values.squitter);
    add_flag(fields, "si_codes", values.si_codes);
    add_flag(fields, "overlay_command", values.overlay_command);
    add_flag(fields, "acas_operating", values.acas_operating);
    add_number(fields, "acas_capability", true, values.acas_capability);
    add_flag(fields, "gicb_report_toggle", values.gicb_report_toggle);
    add_number(fields, "dte_status", true, values.dte_status);
    add_flag(fields, "continues", values.continues);
    return true;
}

static bool add_gicb_capability(json_t *fields, const uint8_t *data)
{
    json_t *registers = json_array();
    struct bds17 values;

    bds17_decode(data, &values);
    for (size_t i = 0; i < values.count; i++)
        json_array_append_new(registers, json_sprintf("%02X", values.registers[i]));
    json_object_set_new(fields, "registers", registers);
    return true;
}

static bool add_identification(json_t *fields, const uint8_t *data)
{
    struct bds20 values;

    if (!bds20_decode(data, &values))
        return false;
    add_text(fields, "callsign", values.callsign);
    return true;
}

static const char *advisory_name(const struct bds30 *values)
{
    bool downward = values->ara & BDS30_ARA_DOWNWARD;

    if (!(values->ara & BDS30_ARA_ONE_SENSE))
        return values->multiple_threats ? "pass between threats" : "none";
    if (values->ara & BDS30_ARA_POSITIVE)
        return downward ? "descend" : "climb";
    return downward ? "limit climb" : "limit descent";
}

static json_t *complements(uint8_t rac)
{
    static const char *const names[] = {"do not pass below", "do not pass above",
                                        "do not turn left", "do not turn right"};
    json_t *list = json_array();

    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (rac >> (COUNT_OF(names) - 1 - i) & 1)
            json_array_append_new(list, json_string(names[i]));
    return list;
}

static bool add_advisory(json_t *fields, const uint8_t *data)
{
    char address[ADDRESS_TEXT_SIZE];
    struct bds30 values;

    if (!bds30_decode(data, &values))
        return false;
    add_text(fields, "advisory", advisory_name(&values));
    if (values.ara & BDS30_ARA_ONE_SENSE) {
        add_flag(fields, "corrective", values.ara & BDS30_ARA_CORRECTIVE);
        add_flag(fields, "increased_rate", values.ara & BDS30_ARA_INCREASED_RATE);
        add_flag(fields, "sense_reversal", values.ara & BDS30_ARA_SENSE_REVERSAL);
        add_flag(fields, "altitude_crossing", values.ara & BDS30_ARA_ALTITUDE_CROSSING);
    }
    json_object_set_new(fields, "complements", complements(values.rac));
    add_flag(fields, "terminated", values.terminated);
    add_flag(fields, "multiple_threats", values.multiple_threats);
    if (values.threat == BDS30_THREAT_BY_ADDRESS)
        add_text(fields, "threat_address", text_from_address(values.threat_address, address));
    add_number(fields, "threat_altitude_ft", values.has.threat_altitude, values.threat_altitude_ft);
    add_number(fields, "threat_range_nm", values.has.threat_range, values.threat_range_nm);
    add_number(fields, "threat_bearing_deg", values.has.threat_bearing, values.threat_bearing_deg);
    return true;
}

static bool add_vertical_intention(json_t *fields, const uint8_t *data)
{
    static const char *const sources[] = {"unknown", "present altitude", "MCP", "FMS"};
    struct bds40 values;

    bds40_decode(data, &values);
    add_number(fields, "selected_altitude_ft", values.has.mcp_altitude, values.mcp_altitude_ft);
    add_number(fields, "fms_altitude_ft", values.has.fms_altitude, values.fms_altitude_ft);
    add_number(fields, "pressure_setting_hpa", values.has.pressure_setting,
               values.pressure_setting_hpa);
    if (values.has.modes) {
        add_flag(fields, "vnav", values.vnav);
        add_flag(fields, "altitude_hold", values.altitude_hold);
        add_flag(fields, "approach", values.approach);
    }
    if (values.has.target_source)
        add_text(fields, "target_source", sources[values.target_source]);
    return true;
}

static bool add_track_and_turn(json_t *fields, const uint8_t *data)
{
    struct bds50 values;

    bds50_decode(data, &values);
    add_number(fields, "roll_deg", values.has.roll, values.roll_deg);
    add_number(fields, "true_track_deg", values.has.track, values.track_deg);
    add_number(fields, "ground_speed_kt", values.has.ground_speed, values.ground_speed_kt);
    add_number(fields, "track_rate_deg_s", values.has.track_rate, values.track_rate_deg_s);
    add_number(fields, "true_airspeed_kt", values.has.true_airspeed, values.true_airspeed_kt);
    return true;
}

static bool add_heading_and_speed(json_t *fields, const uint8_t *data)
{
    struct bds60 values;

    bds60_decode(data, &values);
    add_number(fields, "magnetic_heading_deg", values.has.heading, values.heading_deg);
    add_number(fields, "indicated_airspeed_kt", values.has.indicated_airspeed,
               values.indicated_airspeed_kt);
    add_number(fields, "mach", values.has.mach, values.mach);
    add_number(fields, "barometric_rate_ft_min", values.has.barometric_rate,
               values.barometric_rate_ft_min);
    add_number(fields, "inertial_rate_ft_min", values.has.inertial_rate,
               values.inertial_rate_ft_min);
    return true;
}

json_t *register_fields(uint8_t bds, const uint8_t data[MODE_S_REGISTER_SIZE])
{
    static bool (*const readers[UINT8_MAX + 1])(json_t *, const uint8_t *) = {
        [BDS_DATA_LINK_CAPABILITY] = add_data_link_capability,
        [BDS_GICB_CAPABILITY] = add_gicb_capability,
        [BDS_IDENTIFICATION] = add_identification,
        [BDS_ADVISORY] = add_advisory,
        [BDS_VERTICAL_INTENTION] = add_vertical_intention,
        [BDS_TRACK_AND_TURN] = add_track_and_turn,
        [BDS_HEADING_AND_SPEED] = add_heading_and_speed,
    };
    json_t *fields = json_object();

    if (readers[bds] && readers[bds](fields, data))
        return fields;
    json_decref(fields);
    return NULL;
}

/* ---- In words ---- */

/* The unit that `key` ends in, or ""; and the length of the name before it. */
static const char *unit_of(const char *key, size_t *name_length)
{
    static const struct {
        const char *suffix, *unit;
    } units[] = {{"_ft", " ft"},   {"_ft_min", " ft/min"}, {"_nm", " NM"},      {"_kt", " kt"},
                 {"_hpa", " hPa"}, {"_deg", " deg"},       {"_deg_s", " deg/s"}};

    *name_length = strlen(key);
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const char *suffix = strstr(key, units[i].suffix);

        if (suffix && strcmp(suffix, units[i].suffix) == 0) {
            *name_length = (size_t)(suffix - key);
            return units[i].unit;
        }
    }
    return "";
}

static void print_value(FILE *stream, const json_t *value)
{
    if (json_is_number(value))
        fprintf(stream, "%.5g", json_number_value(value));
    else if (json_is_boolean(value))
        fputs(json_is_true(value) ? "yes" : "no", stream);
    else if (json_is_string(value))
        fputs(json_string_value(value), stream);
    else if (json_array_size(value) == 0)
        fputs("none", stream);
    for (size_t i = 0; i < json_array_size(value); i++)
        fprintf(stream, "%s%s", i ? ", " : "", json_string_value(json_array_get(value, i)));
}

void register_fields_print(FILE *stream, json_t *fields)
{
    const char *key;
    json_t *value;

    json_object_foreach(fields, key, value) {
        size_t name_length;
        const char *unit = unit_of(key, &name_length);

        fputs("    ", stream);
        for (size_t i = 0; i < name_length; i++)
            fputc(key[i] == '_' ? ' ' : key[i], stream);
        fputs(": ", stream);
        print_value(stream, value);
        fprintf(stream, "%s\n", unit);
    }
}
