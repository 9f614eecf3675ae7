/* The scheduler, with work that belongs to no protocol. */
#include "protocol/beam/beam.h"
#include "protocol/beam/cost.h"
#include "protocol/geo/sectors.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/mock_sensor.h"
#include "tests/support/suite.h"

#include <string.h>

/* The targets are in sector 8, whose work is submitted as the beam enters sector 7. */
#define THETA_DEG 95.0

struct probe {
    struct work work;
    unsigned endings, replies;
    enum work_result result;
    bool truncated;
    struct sensor_outcome outcome;
};

static struct probe probes[16];

static struct core *core(void)
{
    return (struct core *)mock.rig->core;
}

static void ended(struct work *work, const struct work_outcome *outcome)
{
    struct probe *probe = CONTAINER_OF(work, struct probe, work);

    probe->endings++;
    probe->result = outcome->result;
    probe->truncated = outcome->truncated;
    probe->outcome = *outcome->sensor;
}

static void replied(struct work *work, const struct track *track,
                    const struct target_report *report)
{
    (void)track;
    (void)report;
    CONTAINER_OF(work, struct probe, work)->replies++;
}

static struct track *detect(uint32_t address)
{
    struct sensor_report report = mock_target(address, address, 50, THETA_DEG);

    mock_report(&report);
    return track_by_address(core(), address);
}

static void start(struct sensor_capabilities can)
{
    memset(probes, 0, sizeof probes);
    mock_start(can, 43200);
    mock_turn(10);
}

static void interrogate(void)
{
    start(mock_interrogator);
}

static void only_listen(void)
{
    start(mock_listener);
}

static void turn_until_submitted(void)
{
    do
        mock_turn(1);
    while (mock.sector != 7);
}

static void queue(size_t index, struct work work)
{
    probes[index].work = work;
    probes[index].work.ended = ended;
    probes[index].work.replied = replied;
    ck_assert(beam_queue(core(), &probes[index].work));
}

static struct work reading(struct track *track, uint8_t bds, unsigned priority)
{
    return (struct work){.job = {.kind = SENSOR_JOB_READ, .read.bds = bds},
                         .track = track,
                         .rank = RANK_DATALINK,
                         .priority = priority};
}

static struct work window(double from_deg, double to_deg, enum work_rank rank)
{
    return (struct work){
        .job = {.kind = SENSOR_JOB_INTERROGATE,
                .interrogation = {.modes = SENSOR_MODE_3A, .window = {0, 200, from_deg, to_deg}}},
        .rank = rank};
}

static void expect_ended(size_t index, enum work_result result)
{
    ck_assert_uint_eq(probes[index].endings, 1);
    ck_assert_int_eq(probes[index].result, result);
    ck_assert(!work_active(&probes[index].work));
}

START_TEST(an_overload_delays_the_lowest_priority)
{
    for (uint8_t i = 0; i < 10; i++)
        queue(i, reading(detect(1 + i), i, i % 2));
    queue(10, (struct work){.job = {.kind = SENSOR_JOB_ACQUIRE, .target.position = {50, THETA_DEG}},
                            .rank = RANK_ACQUISITION});
    turn_until_submitted();

    static const uint8_t order[] = {1, 3, 5, 7, 9, 0, 2, 4, 6, 8};
    ck_assert_uint_eq(mock.job_count, 9);
    ck_assert_int_eq(mock.jobs[0].kind, SENSOR_JOB_ACQUIRE);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_beam_delays_total", "datalink"), 2);
    turn_until_submitted();
    for (size_t i = 0; i < COUNT_OF(order); i++)
        ck_assert_uint_eq(mock.jobs[1 + i].read.bds, order[i]);
}

START_TEST(one_aircraft_cannot_take_the_whole_sector)
{
    struct track *greedy = detect(1);

    for (uint8_t i = 0; i < 8; i++)
        queue(i, reading(greedy, i, 1));
    queue(8, reading(detect(2), 8, 0));
    turn_until_submitted();
    ck_assert_uint_eq(mock.job_count, 5);
    ck_assert_uint_eq(mock.jobs[4].target.key, 2);
}

START_TEST(an_uplink_waits_for_the_outcome_of_the_one_before)
{
    static const struct sensor_packet large = {.size = 152};
    struct work uplink = {.job = {.kind = SENSOR_JOB_UPLINK, .uplink = &large},
                          .track = detect(1),
                          .rank = RANK_DATALINK};

    ck_assert_uint_eq(uplink_segments(28), 4);
    ck_assert_uint_eq(uplink_segments(152), 16);
    queue(0, uplink);
    queue(1, uplink);
    turn_until_submitted();
    turn_until_submitted();
    ck_assert_uint_eq(mock.job_count, 1);
    mock_outcome(0, SENSOR_DONE);
    expect_ended(0, WORK_DONE);
    turn_until_submitted();
    ck_assert_uint_eq(mock.job_count, 2);
    mock_outcome(1, SENSOR_DONE);
    expect_ended(1, WORK_DONE);
}

START_TEST(work_waits_for_its_time_and_for_room)
{
    struct work work = reading(detect(1), 0x40, 0);
    struct monotonic now = core()->air_clock.now;

    work.not_before = monotonic_after(now, 5);
    ck_assert_double_eq_tol(
        monotonic_between(now, beam_next_pass(core(), THETA_DEG, work.not_before)),
        2 * MOCK_SCAN_S - (9 * SECTOR_DEG - THETA_DEG) / 90, 1e-6);
    queue(0, work);
    turn_until_submitted();
    mock.refuses_jobs = true;
    turn_until_submitted();
    ck_assert_uint_eq(mock.job_count, 0);
    mock.refuses_jobs = false;
    turn_until_submitted();
    ck_assert_uint_eq(mock.job_count, 1);
}

START_TEST(a_window_across_north_is_swept_once)
{
    queue(0, window(350, 15, RANK_DIRECTED));
    mock_turn(2 * SENSOR_SECTORS);
    ck_assert_uint_eq(mock.job_count, 3);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_uint_eq(mock.jobs[i].sector, (31 + i) % SENSOR_SECTORS);
        ck_assert_uint_eq(probes[0].endings, 0);
        mock_outcome(i, _i && i == 1 ? SENSOR_NOT_TRIED : SENSOR_DONE);
    }
    expect_ended(0, WORK_DONE);
    ck_assert_int_eq(probes[0].truncated, _i);
    ck_assert_uint_eq(probes[0].outcome.tally.mark_x, _i ? 8 : 12);
}

START_TEST(a_priority_request_truncates_a_normal_one)
{
    queue(0, window(80, 100, RANK_DIRECTED));
    queue(1, window(91, 92, RANK_DIRECTED_PRIORITY));
    queue(2, window(93, 94, RANK_DIRECTED_PRIORITY));
    while (mock.sector != 6)
        mock_turn(1);
    mock_outcome(0, SENSOR_DONE);
    ck_assert(!beam_try_cancel(core(), &probes[0].work));
    mock_turn(1);
    ck_assert_uint_eq(mock.job_count, 3);
    expect_ended(0, WORK_DONE);
    ck_assert(probes[0].truncated);
}

START_TEST(a_busy_data_link_cannot_starve_a_directed_request)
{
    for (uint8_t i = 0; i < 8; i++)
        queue(i, reading(detect(1 + i), i, 0));
    queue(8, window(91, 92, RANK_DIRECTED));
    turn_until_submitted();
    ck_assert(work_is_with_sensor(&probes[8].work));
}

START_TEST(owners_share_a_sector_however_many_aircraft_they_ask)
{
    for (uint8_t i = 0; i < 16; i++) {
        struct work work = reading(detect(1 + i), i, i < 12);

        work.owner = i < 12 ? 1 : 2;
        queue(i, work);
    }
    turn_until_submitted();
    for (size_t i = 0; i < 16; i++)
        ck_assert_int_eq(work_is_with_sensor(&probes[i].work), i < 4 || i >= 12);
}

START_TEST(owners_take_turns_in_a_sector_that_has_room_for_one)
{
    static const struct sensor_packet large = {.size = 152};
    struct work uplink = {
        .job = {.kind = SENSOR_JOB_UPLINK, .uplink = &large}, .owner = 1, .rank = RANK_DATALINK};

    for (uint8_t i = 0; i < 8; i++) {
        uplink.track = detect(1 + i);
        queue(i, uplink);
    }
    turn_until_submitted();
    uplink.track = detect(9);
    uplink.owner = 2;
    queue(8, uplink);
    for (int scan = 0; scan < 2; scan++) {
        mock_turn(2);
        for (uint32_t address = 1; address <= 9; address++)
            detect(address);
        turn_until_submitted();
    }
    ck_assert(work_is_with_sensor(&probes[8].work));
}

START_TEST(priority_requests_go_first_but_not_twice_running)
{
    queue(8, reading(detect(1), 0x40, 0));
    for (size_t i = 0; i < 8; i++)
        queue(i, window(91, 92, RANK_DIRECTED_PRIORITY));
    turn_until_submitted();
    ck_assert(!work_is_with_sensor(&probes[8].work));
    turn_until_submitted();
    ck_assert(work_is_with_sensor(&probes[8].work));
}

START_TEST(try_cancel_is_sure_and_cancel_is_final)
{
    queue(0, reading(detect(1), 0x40, 0));
    queue(1, reading(detect(2), 0x50, 0));
    turn_until_submitted();
    ck_assert(beam_try_cancel(core(), &probes[0].work));
    mock.keeps_jobs = true;
    ck_assert(!beam_try_cancel(core(), &probes[1].work));
    beam_cancel(core(), &probes[1].work);
    mock_outcome(1, SENSOR_DONE);
    ck_assert_uint_eq(probes[0].endings + probes[1].endings, 0);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_sensor_bad_events_total", NULL), 0);
    mock_outcome(1, SENSOR_DONE);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_sensor_bad_events_total", NULL), 1);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_beam_queue_depth", NULL), 0);
}

START_TEST(a_job_without_an_outcome_is_given_up)
{
    mock.keeps_jobs = true;
    queue(0, window(91, 92, RANK_DIRECTED));
    mock_turn(5 * SENSOR_SECTORS);
    expect_ended(0, WORK_UNKNOWN);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_beam_unanswered_total", NULL), 1);
}

START_TEST(a_job_does_not_age_while_the_antenna_stalls)
{
    queue(0, window(91, 92, RANK_DIRECTED));
    turn_until_submitted();
    rig_run(mock.rig, 2.5 * MOCK_SCAN_S);
    mock_turn(SENSOR_SECTORS);
    mock_outcome(0, SENSOR_DONE);
    expect_ended(0, WORK_DONE);
}

START_TEST(a_silent_sensor_may_yet_do_the_jobs_that_it_keeps)
{
    mock.keeps_jobs = true;
    queue(0, (struct work){
                 .job.kind = SENSOR_JOB_DOWNLINK, .track = detect(1), .rank = RANK_DATALINK});
    queue(1, window(91, 92, RANK_DIRECTED));
    turn_until_submitted();
    rig_run(mock.rig, 5 * MOCK_SCAN_S);
    expect_ended(1, WORK_UNKNOWN);
    mock_turn(1);
    mock_outcome(0, SENSOR_DONE);
    expect_ended(0, WORK_DONE);
}

START_TEST(work_ends_with_its_track)
{
    struct work work = reading(detect(1), 0x40, 0);

    work.not_before = monotonic_after(core()->air_clock.now, 100);
    queue(0, work);
    mock_turn(4 * SENSOR_SECTORS);
    expect_ended(0, WORK_TRACK_ENDED);
}

START_TEST(all_work_ends_when_the_sensor_fails)
{
    queue(0, reading(detect(1), 0x40, 0));
    turn_until_submitted();
    queue(1, window(200, 210, RANK_DIRECTED));
    virtual_station_fail_sensor(&mock.rig->virtual, mock.rig->now);
    expect_ended(0, WORK_SENSOR_DOWN);
    expect_ended(1, WORK_SENSOR_DOWN);
    ck_assert_uint_eq(mock.withdrawals, 0);
    ck_assert(!beam_queue(core(), &probes[1].work));
}

START_TEST(a_listener_serves_only_the_next_report)
{
    struct sensor_report report = mock_target(1, 1, 50, THETA_DEG);

    report.target.has.registers = true;
    report.target.register_count = 1;
    report.target.registers[0] = (struct mode_s_register){0x40, {0xc4}};
    mock_report(&report);
    queue(0, reading(detect(1), 0x40, 0));
    mock_turn(SENSOR_SECTORS);
    queue(1, reading(detect(1), 0x40, 0));
    expect_ended(0, WORK_NO_REPLY);
    mock_report(&report);
    expect_ended(1, WORK_DONE);
    ck_assert_uint_eq(probes[1].outcome.data[0], 0xc4);
    ck_assert(!beam_can(core(), SENSOR_JOB_UPLINK) && !beam_can(core(), SENSOR_JOB_ACQUIRE));
}

START_TEST(a_listener_reports_each_aircraft_in_a_window_once)
{
    struct work one_address = window(90, 100, RANK_DIRECTED);

    one_address.job.target = (struct sensor_target){.has_address = true, .address = 2};
    queue(0, window(90, 100, RANK_DIRECTED));
    queue(1, window(100, 90, RANK_DIRECTED));
    queue(2, one_address);
    mock_turn(1);
    for (int scan = 0; scan < 2; scan++) {
        detect(1);
        detect(2);
        expect_ended(2, WORK_DONE);
        mock_turn(SENSOR_SECTORS);
    }
    expect_ended(0, WORK_DONE);
    ck_assert_uint_eq(probes[0].replies, 2);
    ck_assert_uint_eq(probes[1].replies, 0);
    ck_assert_uint_eq(probes[2].replies, 1);
}

START_TEST(an_aircraft_that_comes_at_the_instant_of_the_request_is_reported_once_too)
{
    detect(1);
    queue(0, window(90, 100, RANK_DIRECTED));
    detect(2);
    mock_turn(SENSOR_SECTORS);
    detect(1);
    detect(2);
    ck_assert_uint_eq(probes[0].replies, 2);
}

START_TEST(a_listeners_window_follows_a_period_that_is_learnt_later)
{
    queue(0, window(90, 100, RANK_DIRECTED));
    mock_emit((struct sensor_event){.kind = SENSOR_EVENT_PERIOD, .scan_period_s = 1});
    rig_run(mock.rig, 1.2);
    ck_assert(probes[0].work.active);
    rig_run(mock.rig, 0.1);
    expect_ended(0, WORK_DONE);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("beam");
    TCase *interrogating = suite_case(suite, "interrogating");
    TCase *listening = suite_case(suite, "listening");

    tcase_add_checked_fixture(interrogating, interrogate, mock_finish);
    tcase_add_test(interrogating, an_overload_delays_the_lowest_priority);
    tcase_add_test(interrogating, one_aircraft_cannot_take_the_whole_sector);
    tcase_add_test(interrogating, an_uplink_waits_for_the_outcome_of_the_one_before);
    tcase_add_test(interrogating, work_waits_for_its_time_and_for_room);
    tcase_add_loop_test(interrogating, a_window_across_north_is_swept_once, 0, 2);
    tcase_add_test(interrogating, a_priority_request_truncates_a_normal_one);
    tcase_add_test(interrogating, a_busy_data_link_cannot_starve_a_directed_request);
    tcase_add_test(interrogating, owners_share_a_sector_however_many_aircraft_they_ask);
    tcase_add_test(interrogating, owners_take_turns_in_a_sector_that_has_room_for_one);
    tcase_add_test(interrogating, priority_requests_go_first_but_not_twice_running);
    tcase_add_test(interrogating, try_cancel_is_sure_and_cancel_is_final);
    tcase_add_test(interrogating, a_job_without_an_outcome_is_given_up);
    tcase_add_test(interrogating, a_job_does_not_age_while_the_antenna_stalls);
    tcase_add_test(interrogating, a_silent_sensor_may_yet_do_the_jobs_that_it_keeps);
    tcase_add_test(interrogating, work_ends_with_its_track);
    tcase_add_test(interrogating, all_work_ends_when_the_sensor_fails);
    tcase_add_checked_fixture(listening, only_listen, mock_finish);
    tcase_add_test(listening, a_listener_serves_only_the_next_report);
    tcase_add_test(listening, a_listener_reports_each_aircraft_in_a_window_once);
    tcase_add_test(listening,
                   an_aircraft_that_comes_at_the_instant_of_the_request_is_reported_once_too);
    tcase_add_test(listening, a_listeners_window_follows_a_period_that_is_learnt_later);
    return suite;
}
