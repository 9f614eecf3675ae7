#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    HANG_LIMIT_S = 600
};

static int skipped;

TCase *suite_case(Suite *suite, const char *name)
{
    TCase *test_case = tcase_create(name);

    tcase_set_timeout(test_case, HANG_LIMIT_S);
    suite_add_tcase(suite, test_case);
    return test_case;
}

void suite_add_recording_test(TCase *test_case, const TTest *test, const char *name,
                              char path[PATH_MAX])
{
    const char *folder = getenv("MODESD_RECORDINGS");

    snprintf(path, PATH_MAX, "%s/%s", folder ? folder : "", name);
    if (folder && access(path, R_OK) == 0) {
        tcase_add_test(test_case, test);
        return;
    }
    printf("skipped %s: MODESD_RECORDINGS does not name a folder with %s\n", test->name, name);
    skipped++;
}

int main(void)
{
    SRunner *runner = srunner_create(test_suite());

    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    printf("result: passed=%d failed=%d skipped=%d\n", srunner_ntests_run(runner) - failed, failed,
           skipped);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
