#include "daemon/monitor/prometheus.h"
#include "tests/support/suite.h"

#include <event2/buffer.h>
#include <math.h>
#include <string.h>

static struct evbuffer *out;
static struct prometheus writer;

static void set_up(void)
{
    out = evbuffer_new();
    writer = prometheus_writer(out);
}

static void tear_down(void)
{
    evbuffer_free(out);
}

static const char *written(void)
{
    evbuffer_add(out, "", 1);
    return (const char *)evbuffer_pullup(out, -1);
}

START_TEST(a_large_counter_keeps_every_digit)
{
    metric_counter(&writer.sink, "a_total", "Things.", 123456789012345);
    ck_assert_str_eq(written(),
                     "# HELP a_total Things.\n# TYPE a_total counter\na_total 123456789012345\n");
}
END_TEST

START_TEST(labels_and_help_stay_on_their_lines)
{
    const struct metric_label labels[] = {{"x", "a\"b\\c\nd"}, {"y", ""}};

    writer.sink.declare(&writer.sink, METRIC_GAUGE, "g", "\"One\"\ntwo.");
    writer.sink.sample(&writer.sink, NAN, labels, 2);
    ck_assert_str_eq(written(), "# HELP g \"One\"\\ntwo.\n# TYPE g gauge\n"
                                "g{x=\"a\\\"b\\\\c\\nd\",y=\"\"} NaN\n");
}
END_TEST

START_TEST(a_histogram_is_cumulative_and_includes_its_bounds)
{
    struct histogram histogram = {0};

    histogram_observe(&histogram, -1);
    histogram_observe(&histogram, 0.25);
    histogram_observe(&histogram, 100);
    prometheus_declare_histogram(&writer, "h", "Times.");
    prometheus_histogram(&writer, &histogram, &(struct metric_label){"f", "x"});

    const char *text = written();
    ck_assert(strstr(text, "h_bucket{f=\"x\",le=\"0.1\"} 1\nh_bucket{f=\"x\",le=\"0.25\"} 2\n"));
    ck_assert(strstr(text, "le=\"+Inf\"} 3\nh_sum{f=\"x\"} 100.25\nh_count{f=\"x\"} 3\n"));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("prometheus");
    TCase *text = suite_case(suite, "text format");

    tcase_add_checked_fixture(text, set_up, tear_down);
    tcase_add_test(text, a_large_counter_keeps_every_digit);
    tcase_add_test(text, labels_and_help_stay_on_their_lines);
    tcase_add_test(text, a_histogram_is_cumulative_and_includes_its_bounds);
    return suite;
}
