/* How the clients share `max_per_scan`, which is 16 here. */
#include "tests/protocol/directed/directed_rig.h"

static uint16_t last_number;

static void start(size_t client_count)
{
    static struct directed_client_settings clients[32];

    for (size_t i = 0; i < client_count; i++)
        clients[i].id = (uint16_t)(CLIENT + i);
    directed.settings.clients = clients;
    directed.settings.client_count = client_count;
    directed_start();
}

/* Asks until the first Reject, which must be 68, and returns how many were accepted. */
static unsigned fill(size_t client, bool priority)
{
    for (unsigned accepted = 0;; accepted++) {
        struct cat007_message request = position_request(++last_number, 50, 180);

        request.source = (uint16_t)(CLIENT + client);
        request.request.priority = priority;
        directed.answer_count = 0;
        const char *answer = directed_first_answer(request);
        if (answer[0] == 'r') {
            ck_assert_str_eq(answer, "reject 68");
            return accepted;
        }
    }
}

START_TEST(a_lone_client_has_the_whole_limit_and_room_for_priority)
{
    start(1);
    ck_assert_uint_eq(fill(0, false), 16);
    ck_assert_uint_eq(fill(0, true), 4);
    directed_run(SCAN_S + 0.01);
    ck_assert_uint_eq(fill(0, true), 20);
}
END_TEST

static const size_t client_counts[] = {2, 3, 5, 8, 16, 20};

START_TEST(no_client_can_shut_another_out)
{
    size_t count = client_counts[_i], ordinary = 0, urgent = 0;

    start(count);
    for (size_t client = 0; client < count; client++) {
        unsigned without = fill(client, false), with = fill(client, true);

        ck_assert_uint_ge(without, count < 8 ? 8 / count : 1);
        ck_assert_uint_ge(with, 1);
        ordinary += without;
        urgent += with;
    }
    ck_assert_uint_eq(ordinary, count > 16 ? count : 16);
    ck_assert_uint_eq(urgent, count > 4 ? count : 4);
}
END_TEST

START_TEST(a_client_that_asks_gets_its_whole_share_within_a_scan_and_lends_half_when_it_stops)
{
    static const unsigned first[] = {12, 8, 8, 8, 12}, second[] = {4, 8, 8};

    start(2);
    for (size_t scan = 0; scan < COUNT_OF(first); scan++) {
        ck_assert_uint_eq(fill(0, false), first[scan]);
        if (scan < COUNT_OF(second))
            ck_assert_uint_eq(fill(1, false), second[scan]);
        directed_run(SCAN_S + 0.01);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed shares");
    TCase *tests = directed_case(suite, "shares");

    tcase_add_test(tests, a_lone_client_has_the_whole_limit_and_room_for_priority);
    tcase_add_loop_test(tests, no_client_can_shut_another_out, 0, COUNT_OF(client_counts));
    tcase_add_test(
        tests, a_client_that_asks_gets_its_whole_share_within_a_scan_and_lends_half_when_it_stops);
    return suite;
}
