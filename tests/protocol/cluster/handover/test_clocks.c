/* A neighbour's clock, and the times in its track data. */
#include "tests/protocol/cluster/script.h"

#include <string.h>

static double east_clock_offset_s(void)
{
    return rig_metric(script.rig, "modesd_cluster_clock_offset_seconds", "20/3");
}

/* Of another aircraft, which we decline. */
static void send_fresh_records(int count)
{
    while (count-- > 0) {
        script_send(EAST, script_track_data(PLANE + 1, 200, 0));
        script_run(1);
    }
}

static const double small_offsets_s[] = {18, -18};

START_TEST(the_first_record_from_a_wrong_clock_finds_the_aircraft)
{
    script.east_clock_offset_s = small_offsets_s[_i];
    script_add_aircraft(PLANE, 80, -450)->locked_out = true;
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 79, -450));
    script_run(SCRIPT_SCAN_S);
    ck_assert(script_track(PLANE));
    ck_assert_str_eq(script_news(EAST), "22");
}
END_TEST

static const struct {
    double offset_s;
    const char *warning;
    bool is_used;
} offsets[] = {
    {1.5, "", true},
    {2.5, "clock offset: its clock is 2.5 s ahead of ours; its times are corrected", true},
    {-110,
     "clock offset: its clock is 110.0 s behind ours, or its data is late; its times are corrected",
     true},
    {3600, "clock offset: its clock is 3600.0 s ahead of ours; that is too much to correct", false},
    {-6 * 3600,
     "clock offset: its clock is 21600.0 s behind ours, or its data is late; that is too much to "
     "correct",
     false},
};

START_TEST(an_offset_is_measured_and_named_and_then_corrected_or_its_data_dropped)
{
    script.east_clock_offset_s = offsets[_i].offset_s;
    script_add_aircraft(PLANE, 80, -450)->locked_out = true;
    script_start_with_east();
    send_fresh_records(3);
    ck_assert_double_eq_tol(east_clock_offset_s(), offsets[_i].offset_s, 0.01);
    ck_assert_str_eq(script.rig->last_warning, offsets[_i].warning);

    script_send(EAST, script_track_data(PLANE, 80 - 11 / 8.0, -450));
    script_run(SCRIPT_SCAN_S);
    ck_assert(!script_track(PLANE) == !offsets[_i].is_used);
}
END_TEST

/* Answers to requests are as old as the neighbour's last update. */
START_TEST(old_records_among_fresh_ones_are_no_offset)
{
    script_start_with_east();
    send_fresh_records(1);
    script.east_clock_offset_s = -5;
    send_fresh_records(8);
    ck_assert_str_eq(script.rig->last_warning, "");
}
END_TEST

START_TEST(a_short_run_of_old_records_is_no_offset_and_a_long_one_is)
{
    script.east_clock_offset_s = -5;
    script_start_with_east();
    send_fresh_records(3);
    ck_assert_str_eq(script.rig->last_warning, "");
    send_fresh_records(1);
    ck_assert(strstr(script.rig->last_warning, "5.0 s behind"));
}
END_TEST

START_TEST(a_clock_that_is_put_right_is_followed)
{
    script.east_clock_offset_s = small_offsets_s[_i];
    script_start_with_east();
    send_fresh_records(20);
    script.east_clock_offset_s = 0;
    send_fresh_records(16);
    ck_assert_double_eq_tol(east_clock_offset_s(), 0, 0.01);
    ck_assert_str_eq(script.rig->last_log, "its clock is in step with ours again");
}
END_TEST

/* The script starts at noon. Taken modulo a day, the last but one would be right. */
static const double impossible_times_s[] = {6 * 3600, 43200 - 100, 43200 + 100, 86400 + 43211,
                                            0xffffff / 128.0};

/* The encoder knows only times of day. I017/140 follows the header, the FSPEC and four items. */
static void send_with_time(struct cat017_message data, double time_s)
{
    const size_t place = 3 + 2 + 2 + 2 + 1 + 3;
    uint32_t ticks = (uint32_t)(time_s * 128);
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    data.has.source = data.has.destination = data.has.type = true;
    data.source = ID(EAST);
    data.destination = ID(OURS);

    size_t size = cat017_encode(&data, block, sizeof block);
    memcpy(&block[place], (uint8_t[]){ticks >> 16, ticks >> 8, ticks}, 3);
    rig_receive(script.rig, PROTOCOL_CLUSTER, &(struct route){.port = 8617}, block, size);
}

START_TEST(data_with_an_impossible_time_is_dropped)
{
    script_add_aircraft(PLANE, 70, 0)->locked_out = true;
    script_start_with_east();
    send_fresh_records(3);
    script_forget();
    send_with_time(script_track_data(PLANE, 70, 0), impossible_times_s[_i]);
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert(!script_track(PLANE));
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert_double_eq(script_drops("invalid"), 1);
    ck_assert_double_eq_tol(east_clock_offset_s(), 0, 0.01);
}
END_TEST

START_TEST(data_is_used_at_once_when_a_clock_has_been_put_right)
{
    script_add_aircraft(PLANE, 70, 0)->locked_out = true;
    script_add_aircraft(PLANE + 1, 80, 0);
    script_start_with_east();
    script.east_clock_offset_s = 90;
    for (int scan = 0; scan < 5; scan++) {
        script_send(EAST, script_track_data(PLANE + 1, 80, 0));
        script_run(SCRIPT_SCAN_S);
    }
    script.east_clock_offset_s = 0;
    script_send(EAST, script_track_data(PLANE, 70, 0));
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_ptr_nonnull(script_track(PLANE));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: clocks");
    TCase *tests = script_case(suite, "clocks");

    tcase_add_loop_test(tests, the_first_record_from_a_wrong_clock_finds_the_aircraft, 0,
                        COUNT_OF(small_offsets_s));
    tcase_add_loop_test(tests,
                        an_offset_is_measured_and_named_and_then_corrected_or_its_data_dropped, 0,
                        COUNT_OF(offsets));
    tcase_add_test(tests, old_records_among_fresh_ones_are_no_offset);
    tcase_add_loop_test(tests, a_clock_that_is_put_right_is_followed, 0, COUNT_OF(small_offsets_s));
    tcase_add_loop_test(tests, data_with_an_impossible_time_is_dropped, 0,
                        COUNT_OF(impossible_times_s));
    tcase_add_test(tests, a_short_run_of_old_records_is_no_offset_and_a_long_one_is);
    tcase_add_test(tests, data_is_used_at_once_when_a_clock_has_been_put_right);
    return suite;
}
