/* Bits are numbered as in a transponder: from 1 at the top of the 56. */
#include "codec/bds.h"

#include "codec/base.h"
#include "codec/field.h"

#include <math.h>

enum {
    REGISTER_BITS = 8 * MODE_S_REGISTER_SIZE
};

static uint64_t load(const uint8_t *data)
{
    return word_load(data, MODE_S_REGISTER_SIZE);
}

static void store(uint8_t *data, uint64_t word)
{
    word_store(data, word, MODE_S_REGISTER_SIZE);
}

static uint64_t get(uint64_t word, unsigned first, unsigned last)
{
    return word >> (REGISTER_BITS - last) & low_bits(last - first + 1);
}

static uint64_t put(uint64_t value, unsigned first, unsigned last)
{
    uint64_t highest = low_bits(last - first + 1);

    return (value < highest ? value : highest) << (REGISTER_BITS - last);
}

static bool get_flag(uint64_t word, unsigned bit)
{
    return get(word, bit, bit);
}

static uint64_t put_flag(bool value, unsigned bit)
{
    return put(value, bit, bit);
}

static long round_within(double value, double lowest, double highest)
{
    return lround(fmin(fmax(isnan(value) ? 0 : value, lowest), highest));
}

/* A status bit, followed by a count of steps that ends at bit `last`. */
struct quantity {
    unsigned status, last;
    enum field_kind kind;
    double step, origin;
};

static const struct quantity mcp_altitude = {1, 13, FIELD_UNSIGNED, 16, 0};
static const struct quantity fms_altitude = {14, 26, FIELD_UNSIGNED, 16, 0};
static const struct quantity pressure_setting = {27, 39, FIELD_UNSIGNED, 0.1, 800};

static const struct quantity roll = {1, 11, FIELD_SIGNED, 45.0 / 256, 0};
static const struct quantity track = {12, 23, FIELD_AZIMUTH, 90.0 / 512, 0};
static const struct quantity ground_speed = {24, 34, FIELD_UNSIGNED, 2, 0};
static const struct quantity track_rate = {35, 45, FIELD_SIGNED, 8.0 / 256, 0};
static const struct quantity true_airspeed = {46, 56, FIELD_UNSIGNED, 2, 0};

static const struct quantity heading = {1, 12, FIELD_AZIMUTH, 90.0 / 512, 0};
static const struct quantity indicated_airspeed = {13, 23, FIELD_UNSIGNED, 1, 0};
static const struct quantity mach = {24, 34, FIELD_UNSIGNED, 0.004, 0};
static const struct quantity barometric_rate = {35, 45, FIELD_SIGNED, 32, 0};
static const struct quantity inertial_rate = {46, 56, FIELD_SIGNED, 32, 0};

/* Lends a quantity the signs, wrapping and saturation of an ASTERIX field whose step is 1. */
static struct asterix_field as_field(const struct quantity *quantity)
{
    return (struct asterix_field){
        .kind = quantity->kind,
        .width = (uint8_t)(quantity->last - quantity->status),
        .multiplier = 1,
    };
}

static double get_quantity(uint64_t word, const struct quantity *quantity, bool *has)
{
    struct asterix_field field = as_field(quantity);
    int64_t steps = field_steps(&field, get(word, quantity->status + 1, quantity->last));

    *has = get_flag(word, quantity->status);
    return *has ? quantity->origin + (double)steps * quantity->step : 0;
}

static uint64_t put_quantity(double value, const struct quantity *quantity, bool has)
{
    if (!has)
        return 0;

    struct asterix_field field = as_field(quantity);
    uint64_t bits = field_bits_of_value(&field, (value - quantity->origin) / quantity->step);
    return put_flag(true, quantity->status) | put(bits, quantity->status + 1, quantity->last);
}

bool bds10_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds10 *values)
{
    uint64_t word = load(data);

    *values = (struct bds10){
        .continues = get_flag(word, 9),
        .overlay_command = get_flag(word, 15),
        .acas_operating = get_flag(word, 16),
        .subnetwork_version = (uint8_t)get(word, 17, 23),
        .enhanced_protocol = get_flag(word, 24),
        .specific_services = get_flag(word, 25),
        .uplink_elm = (uint8_t)get(word, 26, 28),
        .downlink_elm = (uint8_t)get(word, 29, 32),
        .identification = get_flag(word, 33),
        .squitter = get_flag(word, 34),
        .si_codes = get_flag(word, 35),
        .gicb_report_toggle = get_flag(word, 36),
        .acas_capability = (uint8_t)get(word, 37, 40),
        .dte_status = (uint16_t)get(word, 41, 56),
    };
    return data[0] == BDS_DATA_LINK_CAPABILITY;
}

void bds10_encode(const struct bds10 *values, uint8_t data[MODE_S_REGISTER_SIZE])
{
    uint64_t word = put(BDS_DATA_LINK_CAPABILITY, 1, 8);

    word |= put_flag(values->continues, 9);
    word |= put_flag(values->overlay_command, 15);
    word |= put_flag(values->acas_operating, 16);
    word |= put(values->subnetwork_version, 17, 23);
    word |= put_flag(values->enhanced_protocol, 24);
    word |= put_flag(values->specific_services, 25);
    word |= put(values->uplink_elm, 26, 28);
    word |= put(values->downlink_elm, 29, 32);
    word |= put_flag(values->identification, 33);
    word |= put_flag(values->squitter, 34);
    word |= put_flag(values->si_codes, 35);
    word |= put_flag(values->gicb_report_toggle, 36);
    word |= put(values->acas_capability, 37, 40);
    word |= put(values->dte_status, 41, 56);
    store(data, word);
}

/* The register for each bit of register 17, from bit 1 on; 0 for a reserved bit. */
static const uint8_t common_registers[] = {
    0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x20, 0x21, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x48,
    0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x5F, 0x60, 0,    0,    0xE1, 0xE2, 0xF1,
};

void bds17_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds17 *values)
{
    uint64_t word = load(data);

    *values = (struct bds17){0};
    for (unsigned i = 0; i < COUNT_OF(common_registers); i++)
        if (common_registers[i] && get_flag(word, i + 1))
            values->registers[values->count++] = common_registers[i];
}

void bds17_encode(const struct bds17 *values, uint8_t data[MODE_S_REGISTER_SIZE])
{
    uint64_t word = 0;

    for (size_t listed = 0; listed < values->count && listed < BDS17_MAX_REGISTERS; listed++)
        for (unsigned i = 0; i < COUNT_OF(common_registers); i++)
            if (common_registers[i] && common_registers[i] == values->registers[listed])
                word |= put_flag(true, i + 1);
    store(data, word);
}

bool bds20_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds20 *values)
{
    callsign_from_bits(get(load(data), 9, 56), values->callsign);
    return data[0] == BDS_IDENTIFICATION;
}

void bds20_encode(const struct bds20 *values, uint8_t data[MODE_S_REGISTER_SIZE])
{
    store(data, put(BDS_IDENTIFICATION, 1, 8) | put(callsign_to_bits(values->callsign), 9, 56));
}

/*
 * A threat's altitude is a Mode C code: two Gray codes, with their pulses shuffled. One counts
 * bands of 500 ft. The other counts 100 ft within a band, as 1, 2, 3, 4 and 7, and backwards in
 * every other band.
 */
static const uint8_t band_pulses[] = {41, 43, 32, 34, 36, 38, 40, 42}; /* D2 D4 A1 A2 A4 B1 B2 B4 */
static const uint8_t step_pulses[] = {31, 33, 35};                     /* C1 C2 C4 */

enum {
    LOWEST_ALTITUDE_FT = -1200,
    HIGHEST_ALTITUDE_FT = 126700,
    STEPS_PER_BAND = 5,
    LAST_STEP_CODE = 7,
    BEARING_SECTORS = 60,
    FARTHEST_RANGE_CODE = 127,
};

static unsigned get_gray(uint64_t word, const uint8_t *pulses, size_t count)
{
    unsigned number = 0;

    for (size_t i = 0; i < count; i++)
        number = number << 1 | ((number & 1) ^ get_flag(word, pulses[i]));
    return number;
}

static uint64_t put_gray(unsigned number, const uint8_t *pulses, size_t count)
{
    unsigned gray = number ^ number >> 1;
    uint64_t word = 0;

    for (size_t i = count; i-- > 0; gray >>= 1)
        word |= put_flag(gray & 1, pulses[i]);
    return word;
}

static bool get_threat_altitude(uint64_t word, double *altitude_ft)
{
    unsigned band = get_gray(word, band_pulses, COUNT_OF(band_pulses));
    unsigned code = get_gray(word, step_pulses, COUNT_OF(step_pulses));

    if (code == 0 || (code >= STEPS_PER_BAND && code != LAST_STEP_CODE))
        return false;

    unsigned step = (code == LAST_STEP_CODE ? STEPS_PER_BAND : code) - 1;
    if (band % 2)
        step = STEPS_PER_BAND - 1 - step;
    *altitude_ft = LOWEST_ALTITUDE_FT + 100.0 * (band * STEPS_PER_BAND + step);
    return true;
}

static uint64_t put_threat_altitude(double altitude_ft)
{
    unsigned steps = (unsigned)round_within((altitude_ft - LOWEST_ALTITUDE_FT) / 100, 0,
                                            (HIGHEST_ALTITUDE_FT - LOWEST_ALTITUDE_FT) / 100.0);
    unsigned band = steps / STEPS_PER_BAND, step = steps % STEPS_PER_BAND;
    unsigned code = band % 2 ? STEPS_PER_BAND - step : step + 1;

    return put_gray(band, band_pulses, COUNT_OF(band_pulses)) |
           put_gray(code == STEPS_PER_BAND ? LAST_STEP_CODE : code, step_pulses,
                    COUNT_OF(step_pulses));
}

static void get_threat_position(uint64_t word, struct bds30 *values)
{
    unsigned range = (unsigned)get(word, 44, 50), sector = (unsigned)get(word, 51, 56);

    values->has.threat_altitude = get_threat_altitude(word, &values->threat_altitude_ft);
    values->has.threat_range = range > 0;
    if (values->has.threat_range)
        values->threat_range_nm = (range - 1) / 10.0;
    values->has.threat_bearing = sector > 0 && sector <= BEARING_SECTORS;
    if (values->has.threat_bearing)
        values->threat_bearing_deg = (sector - 0.5) * 360 / BEARING_SECTORS;
}

static uint64_t put_threat_position(const struct bds30 *values)
{
    uint64_t word = 0;

    if (values->has.threat_altitude)
        word |= put_threat_altitude(values->threat_altitude_ft);
    if (values->has.threat_range)
        word |= put(1 + round_within(10 * values->threat_range_nm, 0, FARTHEST_RANGE_CODE), 44, 50);
    if (values->has.threat_bearing) {
        double turns = values->threat_bearing_deg / 360;
        double sector = floor((turns - floor(turns)) * BEARING_SECTORS);

        word |= put(1 + round_within(sector, 0, BEARING_SECTORS - 1), 51, 56);
    }
    return word;
}

bool bds30_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds30 *values)
{
    uint64_t word = load(data);

    *values = (struct bds30){
        .ara = (uint16_t)get(word, 9, 22),
        .rac = (uint8_t)get(word, 23, 26),
        .terminated = get_flag(word, 27),
        .multiple_threats = get_flag(word, 28),
        .threat = (enum bds30_threat)get(word, 29, 30),
    };
    if (values->threat == BDS30_THREAT_BY_ADDRESS)
        values->threat_address = (uint32_t)get(word, 31, 54);
    else if (values->threat == BDS30_THREAT_BY_POSITION)
        get_threat_position(word, values);
    return data[0] == BDS_ADVISORY;
}

bool bds30_holds_advisory(const uint8_t data[MODE_S_REGISTER_SIZE])
{
    struct bds30 values;

    bds30_decode(data, &values);
    return values.ara != 0 || values.multiple_threats || values.terminated;
}

void bds30_encode(const struct bds30 *values, uint8_t data[MODE_S_REGISTER_SIZE])
{
    uint64_t word = put(BDS_ADVISORY, 1, 8);

    word |= put(values->ara, 9, 22);
    word |= put(values->rac, 23, 26);
    word |= put_flag(values->terminated, 27);
    word |= put_flag(values->multiple_threats, 28);
    word |= put(values->threat, 29, 30);
    if (values->threat == BDS30_THREAT_BY_ADDRESS)
        word |= put(values->threat_address, 31, 54);
    else if (values->threat == BDS30_THREAT_BY_POSITION)
        word |= put_threat_position(values);
    store(data, word);
}

void bds40_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds40 *values)
{
    uint64_t word = load(data);

    values->mcp_altitude_ft = get_quantity(word, &mcp_altitude, &values->has.mcp_altitude);
    values->fms_altitude_ft = get_quantity(word, &fms_altitude, &values->has.fms_altitude);
    values->pressure_setting_hpa =
        get_quantity(word, &pressure_setting, &values->has.pressure_setting);
    values->has.modes = get_flag(word, 48);
    values->vnav = values->has.modes && get_flag(word, 49);
    values->altitude_hold = values->has.modes && get_flag(word, 50);
    values->approach = values->has.modes && get_flag(word, 51);
    values->has.target_source = get_flag(word, 54);
    values->target_source = values->has.target_source ? (uint8_t)get(word, 55, 56) : 0;
}

void bds40_encode(const struct bds40 *values, uint8_t data[MODE_S_REGISTER_SIZE])
{
    uint64_t word = put_quantity(values->mcp_altitude_ft, &mcp_altitude, values->has.mcp_altitude);

    word |= put_quantity(values->fms_altitude_ft, &fms_altitude, values->has.fms_altitude);
    word |=
        put_quantity(values->pressure_setting_hpa, &pressure_setting, values->has.pressure_setting);
    if (values->has.modes)
        word |= put_flag(true, 48) | put_flag(values->vnav, 49) |
                put_flag(values->altitude_hold, 50) | put_flag(values->approach, 51);
    if (values->has.target_source)
        word |= put_flag(true, 54) | put(values->target_source, 55, 56);
    store(data, word);
}

void bds50_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds50 *values)
{
    uint64_t word = load(data);

    values->roll_deg = get_quantity(word, &roll, &values->has.roll);
    values->track_deg = get_quantity(word, &track, &values->has.track);
    values->ground_speed_kt = get_quantity(word, &ground_speed, &values->has.ground_speed);
    values->track_rate_deg_s = get_quantity(word, &track_rate, &values->has.track_rate);
    values->true_airspeed_kt = get_quantity(word, &true_airspeed, &values->has.true_airspeed);
}

void bds50_encode(const struct bds50 *values, uint8_t data[MODE_S_REGISTER_SIZE])
{
    uint64_t word = put_quantity(values->roll_deg, &roll, values->has.roll);

    word |= put_quantity(values->track_deg, &track, values->has.track);
    word |= put_quantity(values->ground_speed_kt, &ground_speed, values->has.ground_speed);
    word |= put_quantity(values->track_rate_deg_s, &track_rate, values->has.track_rate);
    word |= put_quantity(values->true_airspeed_kt, &true_airspeed, values->has.true_airspeed);
    store(data, word);
}

void bds60_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds60 *values)
{
    uint64_t word = load(data);

    values->heading_deg = get_quantity(word, &heading, &values->has.heading);
    values->indicated_airspeed_kt =
        get_quantity(word, &indicated_airspeed, &values->has.indicated_airspeed);
    values->mach = get_quantity(word, &mach, &values->has.mach);
    values->barometric_rate_ft_min =
        get_quantity(word, &barometric_rate, &values->has.barometric_rate);
    values->inertial_rate_ft_min = get_quantity(word, &inertial_rate, &values->has.inertial_rate);
}

void bds60_encode(const struct bds60 *values, uint8_t data[MODE_S_REGISTER_SIZE])
{
    uint64_t word = put_quantity(values->heading_deg, &heading, values->has.heading);

    word |= put_quantity(values->indicated_airspeed_kt, &indicated_airspeed,
                         values->has.indicated_airspeed);
    word |= put_quantity(values->mach, &mach, values->has.mach);
    word |=
        put_quantity(values->barometric_rate_ft_min, &barometric_rate, values->has.barometric_rate);
    word |= put_quantity(values->inertial_rate_ft_min, &inertial_rate, values->has.inertial_rate);
    store(data, word);
}
