/* Sensors that the simulator is not: one with Modes 4 and 5, an untidy one, one that listens. */
#include "codec/bds.h"
#include "tests/protocol/directed/directed_rig.h"

#include <string.h>

enum {
    ADDRESS = 0x3c6586,
    TARGET_SECTOR = 8,
};

static const struct polar_window east = {10, 100, 91, 101};

/* A rotating sensor that sees one aircraft, and answers a job as the test has set it up to. */
static struct {
    struct sensor_capabilities can;
    struct sensor_report routine, reply;
    struct sensor_outcome outcome;
    bool ignores_jobs, refuses_jobs;

    struct sensor_host *host;
    double opened_s;
    unsigned sectors_passed, jobs;
    struct sensor_job job; /* the latest; its id is 0 once it has been answered */
} fake;

static void *fake_open(struct sensor_host *host, const struct sensor_setup *setup,
                       struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    (void)setup;
    (void)error;
    (void)error_size;
    fake.host = host;
    fake.opened_s = host->now(host).monotonic_s;
    *capabilities = fake.can;
    host->set_timer(host, 0, fake.opened_s);
    return &fake;
}

static void fake_close(void *sensor)
{
    (void)sensor;
}

static bool fake_submit(void *sensor, const struct sensor_job *job)
{
    (void)sensor;
    if (fake.refuses_jobs)
        return false;
    fake.job = *job;
    fake.jobs++;
    return true;
}

static void emit(struct sensor_event event)
{
    fake.host->emit(fake.host, &event);
}

static void pass_target(void)
{
    emit((struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = &fake.routine});
    if (!fake.job.id || fake.ignores_jobs)
        return;
    fake.outcome.job = fake.job.id;
    fake.job.id = 0;
    if (fake.outcome.result == SENSOR_DONE)
        emit((struct sensor_event){
            .kind = SENSOR_EVENT_REPLY, .report = &fake.reply, .job = fake.outcome.job});
    emit((struct sensor_event){.kind = SENSOR_EVENT_OUTCOME, .outcome = &fake.outcome});
}

static void fake_turn(void *sensor, unsigned timer)
{
    unsigned sector = fake.sectors_passed++ % SENSOR_SECTORS;

    (void)sensor;
    if (sector == TARGET_SECTOR + 1)
        pass_target();
    emit((struct sensor_event){
        .kind = SENSOR_EVENT_SECTOR,
        .sector = {.number = sector, .time_of_day_s = fake.host->now(fake.host).time_of_day_s},
    });
    fake.host->set_timer(fake.host, timer,
                         fake.opened_s + fake.sectors_passed * SCAN_S / SENSOR_SECTORS);
}

static const struct sensor_driver fake_driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "fake",
    .open = fake_open,
    .close = fake_close,
    .on_timer = fake_turn,
    .submit = fake_submit,
};

static void start(bool interrogates)
{
    memset(&fake, 0, sizeof fake);
    fake.can = (struct sensor_capabilities){
        .interrogates = interrogates,
        .rotates = true,
        .modes = SENSOR_MODE_3A | (interrogates ? CAT007_MODE_M4 | CAT007_MODE_M5 : 0),
        .usual_modes = SENSOR_MODE_3A,
        .scan_period_s = SCAN_S,
        .sector_budget = 1000,
        .target_budget = 16,
    };
    fake.routine.target = (struct target_report){
        .has = {.descriptor = true, .position = true, .address = true},
        .descriptor.type = DETECTION_ROLL_CALL,
        .position = {50, 100},
        .address = ADDRESS,
    };
    fake.reply = fake.routine;
    directed_start_with(&fake_driver);
}

static void add_register(struct target_report *report, struct mode_s_register extracted)
{
    report->has.registers = true;
    report->registers[report->register_count++] = extracted;
}

START_TEST(modes_4_and_5_are_passed_to_a_sensor_that_offers_them)
{
    start(true);
    fake.outcome.tally = (struct sensor_tally){.mode_4 = 3, .mode_5 = 300};
    fake.reply.target.descriptor.mode_4 = 1;
    fake.reply.target.has.mode_5 = fake.reply.target.mode_5.has.summary = true;
    fake.reply.target.mode_5.summary.id = true;

    struct cat007_message request =
        with_modes(window_request(1, east), CAT007_MODE_M4 | CAT007_MODE_M5);
    request.modes.mode_4_code = 3;
    ck_assert_str_eq(directed_first_answer(request), "reject 67");
    request.modes.mode_4_code = 1;
    request.modes.mode_5_format = 12;
    ck_assert_str_eq(directed_first_answer(request), "reject 67");
    request.modes.mode_5_format = 17;
    ck_assert_str_eq(directed_interrogate(request), "RRAFTC");

    ck_assert_uint_eq(fake.jobs, 1);
    ck_assert_uint_eq(fake.job.interrogation.modes, CAT007_MODE_M4 | CAT007_MODE_M5);
    ck_assert_uint_eq(fake.job.interrogation.mode_4_code, 1);
    ck_assert_uint_eq(fake.job.interrogation.mode_5_format, 17);
    ck_assert_uint_eq(directed_result(1)->mode_4_count, 3);
    ck_assert_uint_eq(directed_result(1)->mode_5_count, 255);
    ck_assert(!directed_result(1)->has.mark_x);
    ck_assert_uint_eq(directed_target(1)->descriptor.mode_4, 1);
    ck_assert(directed_target(1)->mode_5.summary.id);
}
END_TEST

START_TEST(an_untidy_reply_is_made_to_obey_the_encoding_rules)
{
    struct target_report *reply = &fake.reply.target;
    struct mode_s_register identification = {.bds = BDS_IDENTIFICATION};

    start(true);
    bds20_encode(&(struct bds20){"DLH4AB"}, identification.data);
    add_register(reply, identification);
    add_register(reply, (struct mode_s_register){BDS_ADVISORY, {0x30, 0xc0}});
    reply->has.warnings = reply->has.mode_3a_confidence = true;
    reply->has.mode_1_confidence = reply->has.mode_2_confidence = true;
    reply->has.level = reply->has.mode_c = true;
    reply->has.doppler = reply->doppler.has.calculated = reply->doppler.has.raw = true;
    ck_assert_str_eq(directed_interrogate(register_request(1, ADDRESS, 0x20)), "AFTC");

    const struct target_report *target = directed_target(1);
    ck_assert_str_eq(target->callsign, "DLH4AB");
    ck_assert_uint_eq(target->advisory[1], 0xc0);
    ck_assert(!target->has.registers && !target->has.warnings && !target->has.mode_c);
    ck_assert(!target->has.mode_1_confidence && !target->has.mode_2_confidence);
    ck_assert(!target->has.mode_3a_confidence && !target->doppler.has.raw);
    ck_assert(target->has.capability);
    ck_assert_uint_eq(target->capability.com, 0);
}
END_TEST

START_TEST(what_only_the_sensor_knows_is_passed_on_but_not_an_impossible_level)
{
    struct target_report *reply = &fake.reply.target;

    start(true);
    reply->has.level = reply->has.mode_c = reply->has.height_3d = true;
    reply->level.flight_level = _i ? 1268 : -13;
    reply->height_3d_ft = 12500;
    reply->has.mode_1_confidence = reply->has.mode_2_confidence = true;
    reply->has.mode_3a_confidence = true;
    reply->mode_1_confidence = 1;
    reply->mode_2_confidence = 2;
    reply->mode_3a_confidence = 3;
    ck_assert_str_eq(directed_interrogate(window_request(1, east)), "AFTC");

    const struct target_report *target = directed_target(1);
    ck_assert(!target->has.level && target->has.mode_c);
    ck_assert_double_eq(target->height_3d_ft, 12500);
    ck_assert_uint_eq(target->mode_1_confidence, 1);
    ck_assert_uint_eq(target->mode_2_confidence, 2);
    ck_assert_uint_eq(target->mode_3a_confidence, 3);
}
END_TEST

static const struct {
    enum sensor_result result;
    const char *flags;
} outcomes[] = {{SENSOR_NOT_TRIED, "N"}, {SENSOR_NO_REPLY, "AC"}, {SENSOR_UNKNOWN, ""}};

START_TEST(the_result_claims_no_more_than_the_sensor_knows)
{
    start(true);
    fake.outcome.result = outcomes[_i].result;
    ck_assert_str_eq(directed_interrogate(register_request(1, ADDRESS, 0x40)), "AFC");
    ck_assert_str_eq(directed_flags(1), outcomes[_i].flags);
    ck_assert_uint_eq(fake.jobs, 1);
}
END_TEST

START_TEST(a_job_that_the_sensor_never_answers_still_ends)
{
    start(true);
    fake.ignores_jobs = true;
    directed_send(window_request(1, east));
    directed_run(6 * SCAN_S);
    ck_assert_str_eq(directed_transcript(1), "AFC");
    ck_assert_str_eq(directed_flags(1), "");
}
END_TEST

START_TEST(a_request_that_never_gets_room_is_given_up)
{
    start(true);
    fake.refuses_jobs = true;
    ck_assert_str_eq(directed_interrogate(window_request(1, east)), "A");
    directed_run(2.1 * SCAN_S);
    ck_assert_str_eq(directed_transcript(1), "AFC");
    ck_assert_str_eq(directed_flags(1), "N");
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_overdue_total", NULL), 1);
}
END_TEST

START_TEST(a_mode_s_reply_gets_the_identity_that_its_track_has)
{
    struct target_report *routine = &fake.routine.target;

    start(true);
    routine->has.callsign = routine->has.capability = routine->has.mode_3a = true;
    strcpy(routine->callsign, "DLH4AB");
    routine->capability.com = 2;
    routine->mode_3a.code = 07700;
    fake.reply.target.has.address = false;
    fake.routine.key = fake.reply.key = 1;
    ck_assert_str_eq(directed_interrogate(window_request(1, east)), "AFTC");
    ck_assert_str_eq(directed_target(1)->callsign, "DLH4AB");
    ck_assert_uint_eq(directed_target(1)->address, ADDRESS);
    ck_assert_uint_eq(directed_target(1)->capability.com, 2);
    ck_assert_uint_eq(directed_target(1)->mode_3a.code, 07700);
    ck_assert(directed_target(1)->mode_3a.not_extracted);
}
END_TEST

START_TEST(a_listening_sensor_answers_from_the_next_report_and_sets_n)
{
    start(false);
    add_register(&fake.routine.target, (struct mode_s_register){0x40, {1}});
    directed_run(SCAN_S);
    const struct cat007_message requests[] = {position_request(1, 50, 100), window_request(1, east),
                                              track_request(1, directed_track_number(ADDRESS)),
                                              register_request(1, ADDRESS, 0x40)};
    fake.routine.target.registers[0].data[0] = 2;
    ck_assert_str_eq(directed_interrogate(requests[_i]), "AFTC");

    const struct cat007_result *result = directed_result(1);
    ck_assert_str_eq(directed_flags(1), "N");
    ck_assert(!result->has.mark_x && !result->has.all_call && !result->has.selective);
    ck_assert_uint_eq(directed_target(1)->address, ADDRESS);
    ck_assert_uint_eq(directed_target(1)->registers[0].data[0], 2);
    ck_assert_uint_eq(fake.jobs, 0);
}
END_TEST

START_TEST(a_feeds_advisory_of_zeros_is_not_passed_on)
{
    start(false);
    fake.routine.target.has.advisory = true;
    fake.routine.target.advisory[0] = _i ? 0x30 : 0;
    ck_assert_str_eq(directed_interrogate(window_request(1, east)), "AFTC");
    ck_assert(!directed_target(1)->has.advisory && !directed.last_published.has.advisory);
    fake.routine.target.advisory[1] = 0x80;
    ck_assert_str_eq(directed_interrogate(window_request(2, east)), "AFTC");
    ck_assert(directed_target(2)->has.advisory && directed.last_published.has.advisory);
}
END_TEST

START_TEST(a_listening_sensor_serves_no_old_register_and_no_empty_window)
{
    start(false);
    add_register(&fake.routine.target, (struct mode_s_register){0x40, {1}});
    directed_run(SCAN_S);
    fake.routine.target.has.registers = false;
    ck_assert_str_eq(directed_interrogate(register_request(1, ADDRESS, 0x40)), "AFTC");
    ck_assert(!directed_target(1)->has.registers);
    ck_assert_str_eq(directed_interrogate(position_request(2, 80, 100)), "AFC");
    ck_assert_str_eq(directed_flags(2), "N");
    ck_assert_str_eq(directed_first_answer(with_modes(window_request(3, east), CAT007_MODE_M4)),
                     "reject 67");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed with other sensors");
    TCase *tests = directed_case(suite, "sensors");

    tcase_add_test(tests, modes_4_and_5_are_passed_to_a_sensor_that_offers_them);
    tcase_add_test(tests, an_untidy_reply_is_made_to_obey_the_encoding_rules);
    tcase_add_loop_test(tests, what_only_the_sensor_knows_is_passed_on_but_not_an_impossible_level,
                        0, 2);
    tcase_add_loop_test(tests, the_result_claims_no_more_than_the_sensor_knows, 0,
                        COUNT_OF(outcomes));
    tcase_add_test(tests, a_job_that_the_sensor_never_answers_still_ends);
    tcase_add_test(tests, a_request_that_never_gets_room_is_given_up);
    tcase_add_test(tests, a_mode_s_reply_gets_the_identity_that_its_track_has);
    tcase_add_loop_test(tests, a_listening_sensor_answers_from_the_next_report_and_sets_n, 0, 4);
    tcase_add_loop_test(tests, a_feeds_advisory_of_zeros_is_not_passed_on, 0, 2);
    tcase_add_test(tests, a_listening_sensor_serves_no_old_register_and_no_empty_window);
    return suite;
}
