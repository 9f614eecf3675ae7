#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    HANG_LIMIT_S = 600
};

TCase *suite_case(Suite *suite, const char *name)
{
    TCase *test_case = tcase_create(name);

    tcase_set_timeout(test_case, HANG_LIMIT_S);
    suite_add_tcase(suite, test_case);
    return test_case;
}

int main(void)
{
    SRunner *runner = srunner_create(test_suite());

    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    printf("result: passed=%d failed=%d skipped=0\n", srunner_ntests_run(runner) - failed, failed);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
