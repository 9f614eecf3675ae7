/* The registers, against contents that were worked out bit by bit from their layouts. */
#include "codec/bds.h"
#include "codec/text.h"
#include "tests/support/suite.h"

#include <math.h>

static const uint8_t *contents(const char *hex)
{
    static uint8_t data[MODE_S_REGISTER_SIZE];
    size_t size;

    ck_assert(text_to_hex(hex, data, sizeof data, &size) && size == sizeof data);
    return data;
}

#define assert_encodes(encode, values, hex)                            \
    do {                                                               \
        uint8_t data[MODE_S_REGISTER_SIZE];                            \
        char text[HEX_TEXT_SIZE(sizeof data)];                         \
        encode(values, data);                                          \
        ck_assert_str_eq(text_from_hex(data, sizeof data, text), hex); \
    } while (0)

START_TEST(data_link_capability)
{
    struct bds10 values;

    ck_assert(bds10_decode(contents("10030ab2ed8001"), &values));
    ck_assert(values.overlay_command && values.acas_operating && values.specific_services);
    ck_assert(values.identification && values.squitter && values.si_codes);
    ck_assert(!values.continues && !values.enhanced_protocol && !values.gicb_report_toggle);
    ck_assert_uint_eq(values.subnetwork_version, 5);
    ck_assert_uint_eq(values.uplink_elm, 3);
    ck_assert_uint_eq(values.downlink_elm, 2);
    ck_assert_uint_eq(values.acas_capability, 13);
    ck_assert_uint_eq(values.dte_status, 0x8001);
    assert_encodes(bds10_encode, &values, "10030ab2ed8001");
    ck_assert(!bds10_decode(contents("00000000000000"), &values));
}
END_TEST

START_TEST(gicb_capability)
{
    struct bds17 values = {6, {0x60, 0x20, 0x10, 0x40, 0x50, 0}};

    assert_encodes(bds17_encode, &values, "02810100000000");
    bds17_decode(contents("02810100000000"), &values);
    ck_assert_uint_eq(values.count, 4);
    ck_assert_mem_eq(values.registers, "\x20\x40\x50\x60", 4);
    bds17_decode(contents("ffffffffffffff"), &values);
    ck_assert_uint_eq(values.count, BDS17_MAX_REGISTERS);
}
END_TEST

START_TEST(identification)
{
    struct bds20 values;

    ck_assert(bds20_decode(contents("205054d4d32820"), &values));
    ck_assert_str_eq(values.callsign, "TEST42");
    assert_encodes(bds20_encode, &values, "205054d4d32820");
}
END_TEST

START_TEST(advisory_against_an_address)
{
    struct bds30 values;

    ck_assert(bds30_decode(contents("30e20124f19618"), &values));
    ck_assert_uint_eq(values.ara, BDS30_ARA_ONE_SENSE | BDS30_ARA_CORRECTIVE | BDS30_ARA_DOWNWARD |
                                      BDS30_ARA_POSITIVE);
    ck_assert_uint_eq(values.rac, 4);
    ck_assert(values.terminated && !values.multiple_threats);
    ck_assert_uint_eq(values.threat_address, 0x3C6586);
    assert_encodes(bds30_encode, &values, "30e20124f19618");
}
END_TEST

START_TEST(advisory_against_a_position)
{
    struct bds30 values;

    /* Pulses C2, B2 and B4 stand for 0 ft. */
    ck_assert(bds30_decode(contents("30000008814690"), &values));
    ck_assert(values.has.threat_altitude && values.has.threat_range && values.has.threat_bearing);
    ck_assert_double_eq(values.threat_altitude_ft, 0);
    ck_assert_double_eq(values.threat_range_nm, 2.5);
    ck_assert_double_eq(values.threat_bearing_deg, 93);
    assert_encodes(bds30_encode, &values, "30000008814690");

    values.threat_range_nm = 40;
    values.threat_bearing_deg = -1;
    assert_encodes(bds30_encode, &values, "30000008815ffc");
    bds30_decode(contents("3000000800003f"), &values);
    ck_assert(!values.has.threat_altitude && !values.has.threat_range);
    ck_assert(!values.has.threat_bearing);
}
END_TEST

START_TEST(neighbouring_threat_altitudes_differ_in_one_pulse)
{
    struct bds30 sent = {.threat = BDS30_THREAT_BY_POSITION, .has.threat_altitude = true}, read;
    uint8_t data[2][MODE_S_REGISTER_SIZE] = {0};

    for (int hundreds = -12; hundreds <= 1267; hundreds++) {
        int changed = 0;

        sent.threat_altitude_ft = 100.0 * hundreds;
        bds30_encode(&sent, data[hundreds & 1]);
        bds30_decode(data[hundreds & 1], &read);
        for (size_t i = 0; i < MODE_S_REGISTER_SIZE; i++)
            changed += __builtin_popcount(data[0][i] ^ data[1][i]);
        ck_assert(read.threat_altitude_ft == sent.threat_altitude_ft &&
                  (hundreds == -12 || changed == 1));
    }
}
END_TEST

START_TEST(vertical_intention)
{
    struct bds40 values;

    bds40_decode(contents("c4600030aa0146"), &values);
    ck_assert(values.has.mcp_altitude && !values.has.fms_altitude && values.has.pressure_setting);
    ck_assert_double_eq(values.mcp_altitude_ft, 35008);
    ck_assert_double_eq_tol(values.pressure_setting_hpa, 1013.3, 1e-9);
    ck_assert(values.has.modes && !values.vnav && values.altitude_hold && !values.approach);
    ck_assert_uint_eq(values.target_source, 2);
    assert_encodes(bds40_encode, &values, "c4600030aa0146");
}
END_TEST

START_TEST(track_and_turn)
{
    struct bds50 values;

    bds50_decode(contents("f81801387f04c8"), &values);
    ck_assert_double_eq(values.roll_deg, -11.25);
    ck_assert_double_eq(values.track_deg, 180);
    ck_assert_double_eq(values.ground_speed_kt, 450);
    ck_assert_double_eq(values.track_rate_deg_s, -1);
    ck_assert_double_eq(values.true_airspeed_kt, 400);
    assert_encodes(bds50_encode, &values, "f81801387f04c8");
}
END_TEST

START_TEST(heading_and_speed)
{
    struct bds60 values;

    bds60_decode(contents("e009f5323f0420"), &values);
    ck_assert_double_eq(values.heading_deg, 270);
    ck_assert_double_eq(values.indicated_airspeed_kt, 250);
    ck_assert_double_eq_tol(values.mach, 0.8, 1e-9);
    ck_assert_double_eq(values.barometric_rate_ft_min, -1024);
    ck_assert_double_eq(values.inertial_rate_ft_min, 1024);
    assert_encodes(bds60_encode, &values, "e009f5323f0420");
}
END_TEST

START_TEST(directions_wrap_and_the_rest_saturates)
{
    struct bds60 values = {{true, true, true, true, false}, -90, 5000, NAN, -1e9, 1024};

    assert_encodes(bds60_encode, &values, "e00fff00300000");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("bds");
    TCase *tests = suite_case(suite, "bds");

    tcase_add_test(tests, data_link_capability);
    tcase_add_test(tests, gicb_capability);
    tcase_add_test(tests, identification);
    tcase_add_test(tests, advisory_against_an_address);
    tcase_add_test(tests, advisory_against_a_position);
    tcase_add_test(tests, neighbouring_threat_altitudes_differ_in_one_pulse);
    tcase_add_test(tests, vertical_intention);
    tcase_add_test(tests, track_and_turn);
    tcase_add_test(tests, heading_and_speed);
    tcase_add_test(tests, directions_wrap_and_the_rest_saturates);
    return suite;
}
