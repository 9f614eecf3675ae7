/* Registers in engineering units. The contents are put together here, bit by bit. */
#include "codec/base.h"
#include "daemon/modesctl/peer/register_fields.h"
#include "tests/support/suite.h"

#include <stdlib.h>

/* `value` in the field that ends at this bit, counted from 1 at the top. */
#define AT(last_bit, value) ((uint64_t)(value) << (56 - (last_bit)))

static const struct {
    uint8_t bds;
    uint64_t bits;
    const char *json;
} cases[] = {
    {0x10, AT(8, 0x10) | AT(16, 1) | AT(23, 5) | AT(28, 2) | AT(35, 1),
     "{'subnetwork_version':5,'enhanced_protocol':false,'specific_services':false,"
     "'uplink_elm_class':2,'downlink_elm_class':0,'identification':false,'squitter':false,"
     "'si_codes':true,'overlay_command':false,'acas_operating':true,'acas_capability':0,"
     "'gicb_report_toggle':false,'dte_status':0,'continues':false}"},
    {0x17, AT(7, 1) | AT(9, 1) | AT(16, 1) | AT(24, 1), "{'registers':['20','40','50','60']}"},
    {0x20, 0x20042820820820, "{'callsign':'AB'}"},
    {0x30, AT(8, 0x30),
     "{'advisory':'none','complements':[],'terminated':false,"
     "'multiple_threats':false}"},
    {0x30, AT(8, 0x30) | AT(11, 7) | AT(15, 1) | AT(24, 1) | AT(30, 1) | AT(54, 0x4CA123),
     "{'advisory':'descend','corrective':true,'increased_rate':false,'sense_reversal':false,"
     "'altitude_crossing':false,'complements':['do not pass above'],'terminated':false,"
     "'multiple_threats':false,'threat_address':'4CA123'}"},
    {0x30, AT(8, 0x30) | AT(9, 1) | AT(27, 1) | AT(30, 2) | AT(50, 26) | AT(56, 16),
     "{'advisory':'limit descent','corrective':false,'increased_rate':false,'sense_reversal':false,"
     "'altitude_crossing':false,'complements':[],'terminated':true,'multiple_threats':false,"
     "'threat_range_nm':2.5,'threat_bearing_deg':93}"},
    {0x40, AT(1, 1) | AT(13, 2000) | AT(27, 1) | AT(39, 2132) | AT(51, 0xA) | AT(56, 6),
     "{'selected_altitude_ft':32000,'pressure_setting_hpa':1013.2,'vnav':false,"
     "'altitude_hold':true,'approach':false,'target_source':'MCP'}"},
    {0x50, AT(1, 1) | AT(11, 1024 - 128) | AT(12, 1) | AT(23, 1536) | AT(24, 1) | AT(34, 225),
     "{'roll_deg':-22.5,'true_track_deg':270,'ground_speed_kt':450}"},
    {0x60, AT(13, 1) | AT(23, 280) | AT(24, 1) | AT(34, 200) | AT(35, 1) | AT(45, 1024 - 10),
     "{'indicated_airspeed_kt':280,'mach':0.8,'barometric_rate_ft_min':-320}"},
    {0x50, 0, "{}"},
    {0x10, 0, NULL},
    {0x20, 0, NULL},
    {0x30, 0, NULL},
    {0x44, 1, NULL},
};

static json_t *fields_of(uint8_t bds, uint64_t bits)
{
    uint8_t data[MODE_S_REGISTER_SIZE];

    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)(bits >> 8 * (sizeof data - 1 - i));
    return register_fields(bds, data);
}

START_TEST(valid_fields_are_given_in_their_units)
{
    json_t *fields = fields_of(cases[_i].bds, cases[_i].bits);
    char *json = json_dumps(fields, JSON_COMPACT | JSON_REAL_PRECISION(12));

    for (char *character = json; character && *character; character++)
        if (*character == '"')
            *character = '\'';
    ck_assert_pstr_eq(json, cases[_i].json);
    free(json);
    json_decref(fields);
}
END_TEST

START_TEST(in_words_each_value_has_its_name_and_unit)
{
    json_t *fields = json_pack("{s:f, s:i, s:f, s:b, s:s, s:[], s:[ss]}", "track_rate_deg_s",
                               -0.03125, "inertial_rate_ft_min", 64, "mach", 0.8, "altitude_hold",
                               true, "callsign", "AB", "complements", "registers", "40", "50");
    char words[256];
    FILE *stream = fmemopen(words, sizeof words, "w");

    register_fields_print(stream, fields);
    fclose(stream);
    ck_assert_str_eq(words, "    track rate: -0.03125 deg/s\n"
                            "    inertial rate: 64 ft/min\n"
                            "    mach: 0.8\n"
                            "    altitude hold: yes\n"
                            "    callsign: AB\n"
                            "    complements: none\n"
                            "    registers: 40, 50\n");
    json_decref(fields);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("register fields");
    TCase *tests = suite_case(suite, "fields");

    tcase_add_loop_test(tests, valid_fields_are_given_in_their_units, 0, COUNT_OF(cases));
    tcase_add_test(tests, in_words_each_value_has_its_name_and_unit);
    return suite;
}
