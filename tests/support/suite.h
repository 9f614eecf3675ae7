/* What every Check program includes. It defines test_suite(); main() is shared. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>
#include <limits.h>

Suite *test_suite(void);

/* Adds a test case to `suite`, with a time limit that only a hang can reach. */
TCase *suite_case(Suite *suite, const char *name);

/*
 * Adds a test that reads the recording `name` in the folder MODESD_RECORDINGS, and writes that
 * file's `path`. Without the file, the test is reported and counted as skipped.
 */
void suite_add_recording_test(TCase *test_case, const TTest *test, const char *name,
                              char path[PATH_MAX]);

#endif
