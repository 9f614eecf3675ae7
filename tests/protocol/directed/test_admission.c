/* What is rejected, what is acknowledged as ambiguous, and what is dropped. */
#include "protocol/directed/mode_names.h"
#include "tests/protocol/directed/directed_rig.h"

enum {
    FIRST = 0x3c6586,
    SECOND = 0x4b1234,
};

static const struct polar_window east = {10, 100, 80, 100};

static void start(void)
{
    directed_add_aircraft(FIRST, 50, 90);
    directed_add_aircraft(SECOND, 50, 200);
    directed_start();
}

enum {
    FLAWS = 23
};

static struct cat007_message flawed_request(int flaw)
{
    struct cat007_message position = position_request(1, 50, 90);
    struct cat007_message window = window_request(1, east);
    struct cat007_message registers = register_request(1, FIRST, 0x40);
    struct cat007_message all_call = with_modes(window, CAT007_MODE_MS);

    switch (flaw) {
    case 0:
        return window_request(0, east);
    case 1:
        window.target.has.time = false;
        return window;
    case 2:
        window.has.window = false;
        return window;
    case 3:
        position.target.has.cartesian = false;
        return position;
    case 4:
        window.target.has.position = true;
        return window;
    case 5:
        registers.has.window = true;
        return registers;
    case 6:
        return track_request(1, 4000);
    case 7:
        return with_address(track_request(1, directed_track_number(FIRST)), SECOND);
    case 8:
        return register_request(1, 0xabcdef, 0x40);
    case 9:
        registers.bds_count = 0;
        return registers;
    case 10:
        window.has.bds_codes = true;
        window.bds_count = 1;
        return window;
    case 11:
        return position_request(1, RANGE_NM + 1, 90);
    case 12:
        return window_request(1, (struct polar_window){RANGE_NM + 1, 250, 80, 100});
    case 13:
        return window_request(1, (struct polar_window){100, 10, 80, 100});
    case 14:
        window.has.modes = true;
        return window;
    case 15:
        all_call.modes.has.mip_number = true;
        return all_call;
    case 16:
        window.has.modes = window.modes.has.mip_number = true;
        return window;
    case 17:
        return with_modes(window, 0);
    case 18:
        return with_modes(window, CAT007_MODE_M3A | CAT007_MODE_M4);
    case 19:
        return with_modes(window, CAT007_MODE_M5S);
    case 20:
        return register_request(1, FIRST, 0x00);
    case 21:
        registers.bds_codes[registers.bds_count++] = 0x00;
        return registers;
    default:
        all_call.modes.reply_probability = 5;
        return all_call;
    }
}

START_TEST(a_flawed_request_is_rejected_and_leaves_nothing_behind)
{
    start();
    ck_assert_str_eq(directed_first_answer(flawed_request(_i)), "reject 67");
    ck_assert_double_eq(
        rig_metric(directed.rig, "modesd_directed_rejected_total", "unable_to_process"), 1);
    directed_run(3 * SCAN_S);
    ck_assert_uint_eq(directed.answer_count, 1);
    ck_assert_str_eq(directed_first_answer(window_request(1, east)), "ack");
}
END_TEST

START_TEST(a_request_without_a_number_is_rejected_as_number_0)
{
    start();
    struct cat007_message request = window_request(0, east);
    request.has.request = false;
    ck_assert_str_eq(directed_first_answer(request), "reject 67");
}
END_TEST

START_TEST(a_request_without_a_destination_is_rejected)
{
    static const uint8_t block[] = {7, 0, 15, 0xb9, 0x80, 20, 210, 7, 0, 0, 0, 0, 9, 0, 1};

    start();
    directed_send_block(block, sizeof block);
    ck_assert_str_eq(directed_transcript(9), "R");
}
END_TEST

START_TEST(a_parameter_of_a_mode_that_is_not_asked_for_is_ignored)
{
    start();
    struct cat007_message request = with_modes(window_request(1, east), CAT007_MODE_M3A);
    request.modes.reply_probability = 7;
    request.modes.mode_4_code = 3;
    request.modes.mode_5_format = 31;
    ck_assert_str_eq(directed_interrogate(request), "AFTC");
}
END_TEST

START_TEST(a_number_in_use_is_rejected_and_the_first_request_goes_on)
{
    start();
    ck_assert_str_eq(directed_first_answer(window_request(7, east)), "ack");
    ck_assert_str_eq(directed_first_answer(register_request(7, SECOND, 0x40)), "reject 69");
    ck_assert_str_eq(directed_first_answer(track_request(7, 4000)), "reject 69");
    directed_run(SCAN_S);
    ck_assert_str_eq(directed_transcript(7), "ARRFTC");
    ck_assert_uint_eq(directed_target(7)->address, FIRST);
    ck_assert_str_eq(directed_first_answer(window_request(7, east)), "ack");
}
END_TEST

START_TEST(each_client_has_its_own_numbers_and_gets_its_own_answers)
{
    start();
    ck_assert_str_eq(directed_first_answer(register_request(7, FIRST, 0x40)), "ack");
    directed.route.port = 6000;
    ck_assert_str_eq(directed_first_answer(from_other_client(register_request(7, SECOND, 0x40))),
                     "ack");
    directed_run(SCAN_S);
    ck_assert_str_eq(directed_transcript(7), "AAFTCFTC");
    for (size_t i = 0; i < directed.answer_count; i++) {
        const struct answer *answer = &directed.answers[i];
        bool is_first = answer->message.destination == CLIENT;

        ck_assert_uint_eq(answer->route.port, is_first ? 5000 : 6000);
        if (answer->message.type == CAT007_TARGET_REPORT)
            ck_assert_uint_eq(answer->message.target.address, is_first ? FIRST : SECOND);
    }
}
END_TEST

START_TEST(the_limit_slides_with_the_scan_and_counts_only_what_was_accepted)
{
    directed.settings.max_per_scan = 2;
    directed.settings.client_count = 1;
    start();
    directed_run(3);
    ck_assert_str_eq(directed_first_answer(position_request(1, 20, 10)), "ack");
    ck_assert_str_eq(directed_first_answer(track_request(2, 4000)), "reject 67");
    directed_run(0.5);
    ck_assert_str_eq(directed_first_answer(position_request(3, 40, 10)), "ack");
    ck_assert_str_eq(directed_first_answer(position_request(1, 60, 10)), "reject 69");
    ck_assert_str_eq(directed_first_answer(track_request(4, 4000)), "reject 67");
    ck_assert_str_eq(directed_first_answer(position_request(4, 60, 10)), "reject 68");
    directed_run(3.4);
    ck_assert_str_eq(directed_transcript(1), "ARFC");
    ck_assert_str_eq(directed_first_answer(position_request(4, 60, 10)), "reject 68");
    directed_run(0.2);
    ck_assert_str_eq(directed_first_answer(position_request(4, 60, 10)), "ack");
    ck_assert_str_eq(directed_first_answer(position_request(5, 80, 10)), "reject 68");
}
END_TEST

/* Each against an open window of 50 to 100 NM and 350 to 20 degrees, in Modes 2 and 3/A. */
static const struct {
    struct polar_window window;
    uint32_t modes;
    const char *answer;
} neighbours[] = {
    {{60, 70, 5, 6}, CAT007_MODE_M3A, "ack 64"},
    {{0, 200, 300, 60}, CAT007_MODE_M2 | CAT007_MODE_MC, "ack 64"},
    {{99, 120, 340, 351}, CAT007_MODE_M2, "ack 64"},
    {{100, 120, 340, 351}, CAT007_MODE_M2, "ack"},
    {{60, 70, 19, 349}, CAT007_MODE_M2, "ack 64"},
    {{60, 70, 5, 6}, CAT007_MODE_CM3A, "ack 64"},
    {{60, 70, 5, 6}, CAT007_MODE_M1 | CAT007_MODE_MC | CAT007_MODE_MS, "ack"},
    {{60, 70, 21, 349}, CAT007_MODE_M3A, "ack"},
    {{101, 120, 5, 6}, CAT007_MODE_M3A, "ack"},
    {{0, 49, 5, 6}, CAT007_MODE_M3A, "ack"},
};

START_TEST(windows_are_ambiguous_only_if_they_overlap_with_a_mode_in_common)
{
    start();
    directed_send(with_modes(window_request(1, (struct polar_window){50, 100, 350, 20}),
                             CAT007_MODE_M2 | CAT007_MODE_M3A));
    struct cat007_message second =
        with_modes(window_request(2, neighbours[_i].window), neighbours[_i].modes);
    ck_assert_str_eq(directed_first_answer(from_other_client(second)), neighbours[_i].answer);
}
END_TEST

START_TEST(an_acknowledge_lists_every_code_that_fits)
{
    directed.settings.client_count = 1;
    start();
    uint16_t track = directed_track_number(FIRST);

    ck_assert_str_eq(directed_first_answer(track_request(1, track)), "ack");
    ck_assert_str_eq(directed_first_answer(track_request(2, track)), "ack 66");
    ck_assert_str_eq(directed_first_answer(register_request(3, FIRST, 0x40)), "ack 65");
    ck_assert_str_eq(directed_first_answer(track_request(4, track)), "ack 65 66");
    ck_assert_str_eq(directed_first_answer(window_request(5, east)), "ack 64");
    ck_assert_str_eq(directed_first_answer(with_address(position_request(6, 50, 90), FIRST)),
                     "ack 64 65");
    ck_assert_str_eq(directed_first_answer(register_request(7, SECOND, 0x40)), "ack");
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_ambiguous_total", "same_address"),
                        3);

    directed_run(SCAN_S);
    for (uint16_t number = 1; number <= 7; number++)
        ck_assert_str_eq(directed_transcript(number), "AFTC");
    ck_assert_str_eq(directed_first_answer(with_address(track_request(8, track), FIRST)), "ack");
    ck_assert_str_eq(directed_first_answer(position_request(9, 60, 90)), "ack");
}
END_TEST

START_TEST(what_is_not_a_clients_request_is_counted_and_not_answered)
{
    static const uint8_t cut_off[] = {7, 0, 7, 0xf8, 20, 210, 20};

    start();
    struct cat007_message stranger = window_request(1, east), misaddressed = stranger;
    struct cat007_message answer = stranger, unknown = stranger;
    stranger.source = 20 << 8 | 99;
    misaddressed.destination++;
    answer.type = CAT007_REJECT;
    unknown.type = (enum cat007_type)9;

    directed_send(stranger);
    directed_send(misaddressed);
    directed_send(answer);
    directed_send(unknown);
    directed_send_block(cut_off, sizeof cut_off);
    directed.route.port = RIG_FOREIGN_PORT;
    directed_send(window_request(1, east));
    directed_run(2 * SCAN_S);
    ck_assert_uint_eq(directed.answer_count, 0);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_records_dropped_total", NULL), 6);
}
END_TEST

START_TEST(modes_have_the_standards_names)
{
    ck_assert_uint_eq(directed_mode_from_name("M1"), CAT007_MODE_M1);
    ck_assert_uint_eq(directed_mode_from_name("M3o"), CAT007_MODE_M3O);
    ck_assert_uint_eq(directed_mode_from_name("rcma"), CAT007_MODE_RCMA);
    ck_assert_uint_eq(directed_mode_from_name("M5S"), CAT007_MODE_M5S);
    ck_assert_uint_eq(directed_mode_from_name("M3"), 0);
    ck_assert_uint_eq(directed_mode_from_name("M3AX"), 0);
    ck_assert_uint_eq(directed_mode_from_name(""), 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed admission");
    TCase *tests = directed_case(suite, "admission");

    tcase_add_loop_test(tests, a_flawed_request_is_rejected_and_leaves_nothing_behind, 0, FLAWS);
    tcase_add_test(tests, a_request_without_a_number_is_rejected_as_number_0);
    tcase_add_test(tests, a_request_without_a_destination_is_rejected);
    tcase_add_test(tests, a_parameter_of_a_mode_that_is_not_asked_for_is_ignored);
    tcase_add_test(tests, a_number_in_use_is_rejected_and_the_first_request_goes_on);
    tcase_add_test(tests, each_client_has_its_own_numbers_and_gets_its_own_answers);
    tcase_add_test(tests, the_limit_slides_with_the_scan_and_counts_only_what_was_accepted);
    tcase_add_loop_test(tests, windows_are_ambiguous_only_if_they_overlap_with_a_mode_in_common, 0,
                        COUNT_OF(neighbours));
    tcase_add_test(tests, an_acknowledge_lists_every_code_that_fits);
    tcase_add_test(tests, what_is_not_a_clients_request_is_counted_and_not_answered);
    tcase_add_test(tests, modes_have_the_standards_names);
    return suite;
}
