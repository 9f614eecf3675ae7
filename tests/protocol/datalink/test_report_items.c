/* Which items an Aircraft_report has, and what they hold when the last pass gave none. */
#include "tests/protocol/datalink/datalink_rig.h"

#include <stddef.h>

#define FLAG(name)                                                                \
    {                                                                             \
        offsetof(struct cat018_report_request, name), offsetof(MESSAGE, has.name) \
    }
#define MESSAGE struct cat018_message

static const struct {
    size_t in_request, in_report;
} flags[] = {FLAG(com),      FLAG(eca),       FLAG(cqf),      FLAG(cqf_method),
             FLAG(position), FLAG(cartesian), FLAG(callsign), FLAG(mode_3a),
             FLAG(speed),    FLAG(level),     FLAG(heading)};

static struct cat018_message report_on(uint32_t address, struct cat018_report_request items)
{
    struct cat018_message command = dl_command(address, (struct cat018_command){0});

    command.report_request = items;
    dl_forget();
    dl_send(GDLP, command);
    return *dl_must_take(GDLP, CAT018_AIRCRAFT_REPORT);
}

START_TEST(each_flag_selects_its_item_alone)
{
    dl_start();
    for (size_t asked = 0; asked < COUNT_OF(flags); asked++) {
        struct cat018_report_request items = {0};

        *(bool *)((char *)&items + flags[asked].in_request) = true;

        struct cat018_message report = report_on(JET, items);
        ck_assert(report.has.status);
        for (size_t i = 0; i < COUNT_OF(flags); i++)
            ck_assert_int_eq(*(bool *)((char *)&report + flags[i].in_report), i == asked);
    }
}
END_TEST

/* JET flies east at 0.1 NM a second. */
START_TEST(a_missed_aircraft_has_its_coasted_position_and_a_smoothed_code)
{
    static const struct sim_interval silence = {STARTED_S, STARTED_S + SCAN_S};
    const struct cat018_report_request items = {
        .position = true, .cartesian = true, .mode_3a = true};

    dl.aircraft[0].silent = &silence;
    dl.aircraft[0].silent_count = 1;
    dl_start();

    struct cat018_message measured = report_on(JET, items);
    dl_run(SCAN_S);

    struct cat018_message coasted = report_on(JET, items);
    ck_assert_double_eq_tol(coasted.position.rho_nm - measured.position.rho_nm, 0.4, 0.02);
    ck_assert_double_eq_tol(coasted.cartesian.x_nm - measured.cartesian.x_nm, 0.4, 0.02);
    ck_assert(!measured.mode_3a.not_extracted && coasted.mode_3a.not_extracted);
    ck_assert_uint_eq(coasted.mode_3a.code, 01000);
}
END_TEST

static const struct {
    double flight_level;
    bool is_possible;
} levels[] = {{-12, true}, {1267.5, true}, {-13, false}, {1268, false}};

START_TEST(a_level_that_no_transponder_can_give_is_not_passed_on)
{
    const struct sensor_report detection = {
        .target = {.has = {.position = true, .address = true, .level = true},
                   .position = {30, 200},
                   .address = PROP,
                   .level.flight_level = levels[_i].flight_level}};

    dl_start();
    station_sensor_event(dl.rig->station, dl.rig->now,
                         &(struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = &detection});

    struct cat018_message report = report_on(PROP, (struct cat018_report_request){.level = true});
    ck_assert(report.has.level && report.level.not_validated != levels[_i].is_possible);
    ck_assert_double_eq(report.level.flight_level,
                        levels[_i].is_possible ? levels[_i].flight_level : 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("data link report items");
    TCase *tests = dl_case(suite, "items");

    tcase_add_test(tests, each_flag_selects_its_item_alone);
    tcase_add_test(tests, a_missed_aircraft_has_its_coasted_position_and_a_smoothed_code);
    tcase_add_loop_test(tests, a_level_that_no_transponder_can_give_is_not_passed_on, 0,
                        COUNT_OF(levels));
    return suite;
}
