/* What every Check program includes. It defines test_suite(); main() is shared. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>

Suite *test_suite(void);

/* Adds a test case to `suite`, with a time limit that only a hang can reach. */
TCase *suite_case(Suite *suite, const char *name);

#endif
