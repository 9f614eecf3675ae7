"""modesctl check-driver, on the built-in sensors and on a driver that can break each rule."""

import concurrent.futures
import json

from harness import ProcessTest, aircraft, free_port, modesctl, sensor, sim, station
from shared_objects import shared_object

# The fault, the one rule that it breaks, and a part of the explanation.
FAULTS = [
    ("sleeps", 1, "on_timer took 0."),
    ("emit-from-submit", 2, "emit was called from submit"),
    ("emit-from-thread threaded=yes", 2, "emit was called from a thread"),
    ("timer-from-thread threaded=yes", 2, "set_timer was called from a thread"),
    ("silent", 3, "no sector came"),
    ("skips-sector", 3, "sector 4 came after sector 2"),
    ("late-report", 3, "at 30.0 degrees came while the beam was in sector 8"),
    ("does-not-rotate", 3, "interrogates, but does not rotate"),
    ("no-outcome", 4, "had no outcome"),
    ("two-outcomes", 4, "had had its outcome"),
    ("unknown-job", 4, "never given"),
    ("answers-withdrawn", 4, "a read that had been withdrawn"),
    ("answers-refused", 4, "submit had refused"),
    ("late-reply", 4, "a reply came for an interrogation that had had its outcome"),
    ("report-after-outcome", 4, "came after a reply or outcome"),
    ("newest-first", 5, "overtook"),
    ("uplink-after-failure", 5, "the one before it was not delivered"),
    ("outlives-close", 6, "now was called after close"),
    ("no-budget", 7, "has no budget"),
    ("huge-range", 7, "impossible value"),
    ("no-position", 7, "without a position"),
    ("two-reports", 7, "two routine reports"),
    ("null-event", 7, "NULL"),
    ("opens-once", 8, "the second open failed: still no power"),
    ("leaks-descriptor", 8, "leaves descriptors open"),
]


def check_faulty(fault, *arguments):
    options = [f"--option={option}" for option in f"fault={fault}".split()]
    return modesctl("check-driver", shared_object("faulty_driver"), *options, *arguments)


def verdicts(done, verdict):
    return {rule["rule"]: rule["first_breach"] for rule in json.loads(done.stdout)["rules"]
            if rule["verdict"] == verdict}


class Sound(ProcessTest):
    def assert_keeps(self, done, rules=range(1, 9)):
        self.assertEqual((done.returncode, list(verdicts(done, "kept"))), (0, list(rules)), done)
        self.assertTrue(json.loads(done.stdout)["passed"])

    def check_config(self, config):
        path = self.folder() / "modesd.conf"
        path.write_text(config)
        return modesctl("check-driver", "--config", path, "--json", "--scans", 2)

    def test_the_simulator(self):
        self.assert_keeps(modesctl("check-driver", "sim", "--json", "--scans", 2))

    def test_the_simulator_with_lost_replies(self):
        self.assert_keeps(self.check_config(station() + sim(
            aircraft(), more="traffic = { count = 200; seed = 3; }; reply_loss = 0.3;")))

    def test_a_sensor_that_only_listens_and_does_not_rotate(self):
        done = self.check_config(station() + sensor(
            "surface", input=f"udp://127.0.0.1:{free_port()}", update_period_s=0.25))
        self.assertEqual(done.returncode, 0, done)
        self.assertLessEqual({3, 4, 5}, set(verdicts(done, "not tried")))

    def test_a_driver_that_posts_from_its_thread(self):
        self.assert_keeps(check_faulty("none threaded=yes", "--json"))

    def test_what_a_driver_prints_stays_out_of_the_report(self):
        done = check_faulty("prints", "--json")
        self.assert_keeps(done)
        self.assertIn("the driver prints this", done.stderr)

    def test_real_equipment_gets_uplinks_only_when_asked(self):
        self.assert_keeps(check_faulty("none real=yes", "--json"), [1, 2, 3, 4, 6, 7, 8])
        self.assert_keeps(check_faulty("none real=yes", "--json", "--uplinks"))


class Faulty(ProcessTest):
    def test_each_fault_breaks_its_rule_and_no_other(self):
        shared_object("faulty_driver")
        with concurrent.futures.ThreadPoolExecutor(6) as pool:
            results = list(pool.map(lambda case: check_faulty(case[0], "--json"), FAULTS))
        for (fault, rule, words), done in zip(FAULTS, results):
            with self.subTest(fault):
                broken = verdicts(done, "broken")
                self.assertEqual((done.returncode, list(broken)), (1, [rule]), broken)
                self.assertIn(words, broken[rule])

    def test_a_hang_is_ended_and_named(self):
        done = check_faulty("hang", "--timeout", 1.5)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stdout, r"rule 1 +broken.*\n +submit had not returned after 1.5 s")
        self.assertRegex(done.stdout, r"rule 8 +not tried")

    def test_a_crash_an_exit_and_a_failure_leave_the_check_unfinished(self):
        for fault, cause in [("crash", "crashed (Aborted) while in submit"),
                             ("exit", "ended the process with status 0 while in submit"),
                             ("fails", r"the sensor failed: no \x1B[1mpower")]:
            done = check_faulty(fault)
            self.assertEqual(done.returncode, 1)
            self.assertIn("the check is unfinished", done.stdout)
            self.assertIn(cause.lower(), done.stderr.lower())

    def test_a_crash_while_loading(self):
        source = "void abort(void); __attribute__((constructor)) void start(void) { abort(); }"
        done = modesctl("check-driver", shared_object("brittle", source), "--json")
        self.assertEqual(done.returncode, 1)
        self.assertIn("while in dlopen", json.loads(done.stdout)["unfinished"])

    def test_bad_usage_and_a_bad_config(self):
        for arguments in ([], ["a.so", "b.so"], ["a.so", "--config", "c"], ["sim", "--scans", 1],
                          ["a.so", "--option", "name"], ["sim", "--option", "a=b"], ["--colour"]):
            self.assertEqual(modesctl("check-driver", *arguments).returncode, 64, arguments)
        self.assertEqual(modesctl("check-driver", "--config", self.folder() / "no").returncode, 78)
