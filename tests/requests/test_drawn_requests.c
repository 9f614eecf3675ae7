/*
 * Users and clients send drawn requests through stalls, failures, fades, small budgets, reloads and
 * dropped connections. Each success that they hear of must have happened in the air, and each wait
 * must keep its bound. SEEDS=first-last in the environment chooses other seeds.
 */
#include "tests/requests/air.h"
#include "tests/requests/clients.h"
#include "tests/requests/datalink_checks.h"
#include "tests/requests/hearing.h"
#include "tests/requests/ledger.h"
#include "tests/requests/setup.h"
#include "tests/requests/upsets.h"
#include "tests/requests/users.h"
#include "tests/requests/waits.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

#define USUAL_SEEDS "1-200"

/* For each peer or for the trial, in a scan. */
#define USER_ACTS 1.5
#define CLIENT_ACTS 0.5
#define UPSETS 0.2

#define FINDING_TEXT(name, text) text,

static const char *const check_texts[] = {EACH_CHECK(FINDING_TEXT)};
static const char *const event_texts[] = {EACH_EVENT(FINDING_TEXT)};

static bool happens(struct trial *trial, double times_a_scan)
{
    return random_chance(&trial->random, times_a_scan / SENSOR_SECTORS);
}

static void act(struct trial *trial)
{
    for (unsigned peer = 0; peer < PEERS; peer++) {
        if (!trial->peers[peer].is_connected)
            continue;
        if (peer < USERS && happens(trial, USER_ACTS))
            user_act(trial, peer);
        if (peer >= USERS && happens(trial, CLIENT_ACTS))
            client_act(trial, peer);
    }
    if (happens(trial, UPSETS))
        upset(trial);
}

/* The peers act at a drawn moment of each sector. */
static void run_scans(struct trial *trial, unsigned scans, bool is_busy)
{
    for (unsigned sector = 1; sector <= scans * SENSOR_SECTORS; sector++) {
        double early_s = random_between(&trial->random, 0, trial_sector_s(trial));

        rig_run(trial->rig, early_s);
        hear_station(trial);
        upsets_recover(trial);
        if (is_busy)
            act(trial);
        rig_run(trial->rig, trial_sector_s(trial) - early_s);
        hear_station(trial);
        if (sector % SENSOR_SECTORS == 0)
            waits_count_scan(trial);
    }
}

static void run_trial(unsigned seed, struct findings *findings)
{
    struct trial *trial = calloc(1, sizeof *trial);
    struct sim_observer observer = air_observer(trial);

    trial->seed = seed;
    trial->random.state = seed;
    trial->findings = findings;
    for (unsigned peer = 0; peer < PEERS; peer++)
        trial->peers[peer].is_listed = true;
    setup_draw_sky(trial);
    setup_draw_settings(trial);
    trial->sky.sim.observer = &observer;
    trial->rig = rig_start(&trial->settings->station, &trial->sky.driver, &trial->sky.sim,
                           trial->start_time_of_day_s);

    run_scans(trial, BUSY_SCANS, true);
    run_scans(trial, 1, false);
    users_wind_down(trial);
    run_scans(trial, QUIET_SCANS, false);
    FOR_EACH_ENTRY(entry, trial)
        expect(trial, CHECK_ONE_END, entry, entry->state >= ENTRY_ENDED, "it has never ended");
    check_datalink_at_end(trial);

    rig_finish(trial->rig);
    setup_free_sky(trial);
    free(trial);
}

static unsigned print_failures(const struct findings *findings)
{
    unsigned count = 0;

    for (size_t check = 0; check < CHECKS; check++) {
        const struct failures *failures = &findings->failed[check];

        if (failures->seeds > 0) {
            printf("untrue for %u seeds: %s\n    %s\n", failures->seeds, check_texts[check],
                   failures->first);
            count++;
        }
    }
    fflush(stdout);
    return count;
}

START_TEST(every_success_is_true_and_every_wait_is_bounded)
{
    const char *chosen = getenv("SEEDS"), *seeds = chosen ? chosen : USUAL_SEEDS;
    char *rest;
    unsigned long first = strtoul(seeds, &rest, 10);
    unsigned long last = *rest == '-' ? strtoul(rest + 1, &rest, 10) : first;
    struct findings findings = {0};

    ck_assert_msg(!*rest && first >= 1 && first <= last && last <= UINT_MAX,
                  "SEEDS is \"%s\", and must be like 7 or 1-2000", seeds);
    for (unsigned long seed = first; seed <= last; seed++)
        run_trial((unsigned)seed, &findings);
    ck_assert_msg(print_failures(&findings) == 0, "checks have failed for seeds %s", seeds);
    for (size_t event = 0; !chosen && event < EVENTS; event++)
        ck_assert_msg(findings.reached[event] > 0, "no seed has reached %s", event_texts[event]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("drawn requests");

    tcase_add_test(suite_case(suite, "trials"), every_success_is_true_and_every_wait_is_bounded);
    return suite;
}
