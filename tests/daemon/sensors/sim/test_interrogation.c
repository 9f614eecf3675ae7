/* Directed interrogations. */
#include "tests/daemon/sensors/sim/sim_host.h"
#include "tests/support/suite.h"

#include <stdio.h>

#define ROLL_CALLS (SENSOR_MODE_ROLL_CALL_A | SENSOR_MODE_ROLL_CALL_C)

/* Around 100 NM and 95 degrees, within one sector. */
static struct sensor_job window_job(uint32_t modes)
{
    return (struct sensor_job){
        .kind = SENSOR_JOB_INTERROGATE,
        .target.position = {100, 95},
        .interrogation = {.modes = modes,
                          .repeats = 1,
                          .has_window = true,
                          .window = {90, 110, 92, 98}},
    };
}

/* TYP, then 1, 2, A, C for those modes' items and S for the address; empty without a reply. */
static const char *answer_to(struct sim_host *host, struct sensor_job job, char text[8])
{
    uint64_t id = sim_host_submit(host, job);

    sim_host_run(host, 4);
    ck_assert_int_eq(sim_host_outcome(host, id)->result, SENSOR_DONE);
    if (sim_host_count(host, SENSOR_EVENT_REPLY) == 0)
        return "";
    const struct kept_event *reply = sim_host_only(host, SENSOR_EVENT_REPLY);
    const struct target_report *target = &reply->report.target;

    ck_assert(reply->job == id && target->has.position && target->has.time);
    ck_assert(target->has.capability == target->has.address);
    snprintf(text, 8, "%d%s%s%s%s%s", target->descriptor.type & 7, target->has.mode_1 ? "1" : "",
             target->has.mode_2 ? "2" : "", target->has.mode_3a ? "A" : "",
             target->has.level ? "C" : "", target->has.address ? "S" : "");
    return text;
}

/* "Tracked" is locked out by this sensor's own surveillance; "hidden" by somebody else. */
static const struct {
    uint32_t modes;
    bool override;
    const char *without_mode_s, *tracked, *hidden;
} answers[] = {
    {SENSOR_MODE_1, false, "21", "21", "21"},
    {SENSOR_MODE_2, false, "22", "22", "22"},
    {SENSOR_MODE_3A, false, "2A", "2A", "2A"},
    {SENSOR_MODE_C, false, "2C", "2C", "2C"},
    {SENSOR_MODE_3A_ONLY | SENSOR_MODE_C_ONLY, true, "2AC", "", ""},
    {SENSOR_MODE_3A_S, false, "2A", "", ""},
    {SENSOR_MODE_C_S, true, "2C", "4S", "4S"},
    {SENSOR_MODE_S_ALL_CALL, false, "", "", ""},
    {SENSOR_MODE_S_ALL_CALL, true, "", "4S", "4S"},
    {SENSOR_MODE_COMBINED_3A, true, "2A", "4S", "4S"},
    {SENSOR_MODE_COMBINED_C, false, "2C", "", ""},
    {SENSOR_MODE_ROLL_CALL_A, false, "", "5AS", ""},
    {SENSOR_MODE_ROLL_CALL_C, false, "", "5CS", ""},
    {SENSOR_MODE_S_ALL_CALL | ROLL_CALLS | SENSOR_MODE_1, true, "21", "51ACS", "51ACS"},
};

START_TEST(each_mode_gives_only_its_own_items)
{
    const char *expected[] = {answers[_i].without_mode_s, answers[_i].tracked, answers[_i].hidden};
    struct sensor_job job = window_job(answers[_i].modes);

    job.interrogation.lockout_override = answers[_i].override;
    for (size_t kind = 0; kind < COUNT_OF(expected); kind++) {
        struct sim_aircraft aircraft = aircraft_at(100, 95);

        aircraft.has_mode_1 = aircraft.has_mode_2 = true;
        aircraft.without_mode_s = kind == 0;
        aircraft.locked_out = kind == 2;
        struct sim_host *host = sim_host_with(&aircraft);
        char text[8];

        ck_assert_uint_eq(host->can.modes & answers[_i].modes, answers[_i].modes);
        sim_host_run(host, 4);
        ck_assert_str_eq(answer_to(host, job, text), expected[kind]);
        sim_host_close(host);
    }
}
END_TEST

START_TEST(only_what_is_aimed_at_answers)
{
    struct sim_aircraft aircraft = aircraft_at(100, 95);
    struct sensor_job job = window_job(ROLL_CALLS);
    char text[8];

    aircraft.locked_out = true;
    struct sim_host *host = sim_host_with(&aircraft);

    job.target.has_address = true;
    job.target.address = aircraft.address;
    ck_assert_str_eq(answer_to(host, job, text), "5ACS");
    job.interrogation.window.rho_end_nm = 99.9;
    ck_assert_str_eq(answer_to(host, job, text), "");
    job.interrogation.has_window = false;
    ck_assert_str_eq(answer_to(host, job, text), "5ACS");
    job.target.address++;
    ck_assert_str_eq(answer_to(host, job, text), "");
    ck_assert_str_eq(answer_to(host, window_job(SENSOR_MODE_1 | SENSOR_MODE_2), text), "");
    sim_host_close(host);
}
END_TEST

START_TEST(an_all_call_is_answered_with_the_asked_probability)
{
    struct sim_aircraft aircraft = aircraft_at(100, 95);
    struct sim_host *host = sim_host_with(&aircraft);
    struct sensor_job job = window_job(SENSOR_MODE_S_ALL_CALL);
    double replies = 0, chance = 1.0 / (1 << _i);
    char text[8];

    host->state.lockout = NULL;
    sim_driver.set_state(host->sensor, &host->state);
    job.interrogation.reply_probability = (uint8_t)_i;
    for (int i = 0; i < 1000; i++)
        replies += answer_to(host, job, text)[0] != '\0';
    ck_assert_double_eq_tol(replies, 1000 * chance, 1 + 4 * sqrt(1000 * chance * (1 - chance)));
    ck_assert_uint_eq(sim_host_outcome(host, host->last_job)->tally.lockout, 0);
    sim_host_close(host);
}
END_TEST

START_TEST(the_tally_counts_what_was_sent_and_registers_go_in_both_reports)
{
    struct sim_aircraft aircraft = aircraft_at(100, 95);
    struct sim_host *host = sim_host_with(&aircraft);
    struct sensor_job job =
        window_job(SENSOR_MODE_3A | SENSOR_MODE_COMBINED_C | SENSOR_MODE_ROLL_CALL_A);
    char text[8];

    sim_host_scan(host);
    job.target = sim_host_target(host);
    job.interrogation.has_window = _i;
    job.interrogation.repeats = 4;
    job.interrogation.lockout_override = _i;
    job.interrogation.registers = (const uint8_t[]){0x17, 0x20, 0x30};
    job.interrogation.register_count = 3;
    ck_assert_str_eq(answer_to(host, job, text), "5AS");

    const struct sensor_tally *tally = &host->events[2].outcome.tally;
    const struct sensor_report *routine = &host->events[0].report, *reply = &host->events[1].report;

    ck_assert_uint_eq(tally->mark_x, 8);
    ck_assert_uint_eq(tally->all_calls, 4);
    ck_assert_uint_eq(tally->roll_calls, 4);
    ck_assert_uint_eq(tally->lockout, _i ? 2 : 1);
    ck_assert_int_eq(host->events[1].kind, SENSOR_EVENT_REPLY);
    ck_assert_uint_eq(reply->key, routine->key);
    ck_assert(reply->target.register_count == 1 && reply->target.has.advisory);
    ck_assert_str_eq(reply->target.callsign, "TEST42");
    ck_assert_mem_eq(reported_register(routine, 0x17), reported_register(reply, 0x17), 7);
    sim_host_close(host);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sim interrogation");
    TCase *tests = suite_case(suite, "interrogation");

    tcase_add_loop_test(tests, each_mode_gives_only_its_own_items, 0, COUNT_OF(answers));
    tcase_add_test(tests, only_what_is_aimed_at_answers);
    tcase_add_loop_test(tests, an_all_call_is_answered_with_the_asked_probability, 0, 5);
    tcase_add_loop_test(tests, the_tally_counts_what_was_sent_and_registers_go_in_both_reports, 0,
                        2);
    return suite;
}
