"""modesctl simulate: the gaps in its text, and many seeds at once."""

import collections
import contextlib
import json
import os
import pathlib
import pty
import re
import select
import shlex
import signal
import subprocess

from harness import MODESCTL, PATIENCE_S, modesctl, wait_for
from scenarios import EMPTY_SKY, PAIR, ScenarioTest

ADDED = ["handovers", "handovers_late", "handovers_missed", "detections", "gaps"]
GREATEST = ["longest_gap_s", "longest_gap_scans"]
A_YEAR_S = 365 * 86400


def rows(text, heading):
    """The words of each line of the table under `heading`, without its titles."""
    return [line.split() for line in text.split(heading)[1].split("\n\n")[0].splitlines()[2:]]


def badness(run):
    return run["handovers_missed"], run["longest_gap_s"], run["gaps"]


def is_running(process):
    try:
        return pathlib.Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def end_if_running(descriptor):
    with contextlib.suppress(ProcessLookupError):
        signal.pidfd_send_signal(descriptor, signal.SIGKILL)
    os.close(descriptor)


class Text(ScenarioTest):
    def test_it_shows_the_gaps_of_the_results(self):
        for options in [], ["--seeds", "1-3"]:
            arguments = self.scenario(), "--no-coordination", *options
            text, results = self.output(*arguments), self.results(*arguments)
            self.assertIn(f"Gaps        {results['gaps']}, of up to "
                          f"{results['longest_gap_s']:.1f} s and {results['longest_gap_scans']} ",
                          text)
            self.assertEqual([{"scans": int(scans.rstrip("+")), "count": int(count)}
                              for scans, count, *bar in rows(text, "Gaps by length") if bar],
                             results["gap_histogram"])
            self.assertIn(" 16+ ", text)
            for words, gap in zip(rows(text, "The worst gaps"), results["worst_gaps"], strict=True):
                self.assertIn(f"{gap['station']} {gap['address']} {gap['at_s']:.1f} "
                              f"{gap['duration_s']:.1f} {gap['scans']} {gap['cause']} "
                              f"{gap['locked_by'] or '-'} {'yes' if gap['missed'] else 'no'}",
                              " ".join(words))

    def test_without_gaps_it_has_no_tables_of_them(self):
        text = self.output(self.scenario(EMPTY_SKY))
        self.assertEqual(re.findall(r".*gap.*", text, re.IGNORECASE), ["Gaps        0"])


class Sum(ScenarioTest):
    def check(self, total, parts, added, greatest=()):
        for key in added:
            self.assertEqual(total[key], sum(part[key] for part in parts), key)
        for key in greatest:
            self.assertEqual(total[key], max(part[key] for part in parts), key)

    def check_rows(self, total, runs, name, keys, added, greatest=()):
        alike = collections.defaultdict(list)
        for row in (row for run in runs for row in run[name]):
            alike[tuple(row[key] for key in keys)].append(row)
        self.assertGreater(len(alike), 1, name)
        self.assertEqual(len(total[name]), len(alike), name)
        for row in total[name]:
            self.check(row, alike[tuple(row[key] for key in keys)], added, greatest)

    def test_it_is_that_of_the_single_runs(self):
        path = self.scenario(PAIR.replace("reply_loss = 0.5;", "reply_loss = 0.5; fade_share = 0.3;"
                                          " range_noise_nm = 1;"))
        total = self.results(path, "--seeds", "3-8")
        runs = [self.results(path, "--seed", seed) for seed in range(3, 9)]
        self.assertEqual((total["seeds"], total["stations"]), (6, 2))
        self.assertEqual(total["runs"], [{key: run[key] for key in
                                          ["seed", "aircraft", *ADDED, *GREATEST]} for run in runs])
        self.check(total, runs, ADDED + ["aircraft", "simulated_s", "datagrams", "datagrams_lost"],
                   GREATEST + ["link_mean_bit_s", "link_peak_bit_s"])
        self.check_rows(total, runs, "nodes", ["id"], ADDED + ["state_changes"], GREATEST)
        self.check_rows(total, runs, "links", ["from", "to"], ["datagrams", "lost", "octets"],
                        ["mean_bit_s", "peak_bit_s"])
        self.check_rows(total, runs, "gap_histogram", ["scans"], ["count"])
        self.check_rows(total, runs, "gap_causes", ["cause"],
                        ["gaps", "over_three_scans", "handovers_missed"])
        scans = [row["scans"] for row in total["gap_histogram"]]
        self.assertEqual(scans, sorted(scans))
        gaps = [{"seed": run["seed"], **gap} for run in runs for gap in run["worst_gaps"]]
        self.assertEqual(total["worst_gaps"], sorted(gaps, key=lambda gap: -gap["duration_s"])[:20])
        self.assertEqual(total["worst_seed"], max(runs, key=badness)["seed"])

    def test_the_time_to_settle_is_the_longest_or_unknown(self):
        path = self.scenario()
        self.check(self.results(path, "--seeds", "1-3"),
                   [self.results(path, "--seed", seed) for seed in (1, 2, 3)], [], ["settle_s"])
        self.assertIsNone(self.results(path, "--seeds", "1-3", "--duration", 61)["settle_s"])

    def test_one_core_gives_the_same_as_all(self):
        arguments = self.scenario(), "--seeds", "1-24", "--duration", 30, "--json"
        one = {min(os.sched_getaffinity(0))}
        self.assertEqual(self.output(*arguments, preexec_fn=lambda: os.sched_setaffinity(0, one)),
                         self.output(*arguments))

    def test_its_last_line_repeats_the_worst_seed(self):
        arguments = (self.scenario(name="Ann's $plan.conf"), "--seeds", "1-12", "--duration", 50.5,
                     "--no-coordination")
        text, total = self.output(*arguments), self.results(*arguments)
        ranked = sorted(total["runs"], key=badness, reverse=True)
        self.assertEqual([int(words[0]) for words in rows(text, "The worst seeds")],
                         [run["seed"] for run in ranked[:10]])
        self.assertEqual(text.splitlines()[-1].strip(), total["repeat_worst"])
        again = json.loads(modesctl(*shlex.split(total["repeat_worst"])[1:], "--json").stdout)
        self.assertEqual({key: again[key] for key in ranked[0]}, ranked[0])

    def test_a_single_number_is_one_seed(self):
        total = self.results(self.scenario(EMPTY_SKY), "--seeds", 2**31 - 1)
        self.assertEqual([run["seed"] for run in total["runs"]], [2**31 - 1])

    def test_misuse_is_refused(self):
        path = self.scenario()
        bad = ["", "x", "-3", "3-", "5-4", "1-2-3", "1,2", "1--2", " 1", "1.5", "2147483648",
               "1-" + "9" * 30]
        for options, words in [*(([text], f"not '{text}'") for text in bad),
                               (["0-100000"], "at most 100000 seeds"),
                               (["1-2", "--seed", 0], "not both"),
                               (["1-2", "--pcap", path.with_suffix(".pcap")], "--pcap is for one"),
                               (["1-2", "--log"], "--log is for one")]:
            with self.subTest(options=options):
                done = modesctl("simulate", path, "--seeds", *options)
                self.assertEqual((done.returncode, done.stdout), (64, ""))
                self.assertIn(words, done.stderr)


class LongRuns(ScenarioTest):
    def begin(self, *options, stderr=subprocess.PIPE):
        process = self.enterContext(subprocess.Popen(
            [MODESCTL, "simulate", self.scenario(), "--duration", str(A_YEAR_S), *options],
            stdout=subprocess.PIPE, stderr=stderr, text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)))
        self.addCleanup(process.kill)
        return process

    def workers(self, process):
        """Waits until there is one for each core."""
        path = pathlib.Path(f"/proc/{process.pid}/task/{process.pid}/children")
        if not path.exists():
            self.skipTest("this kernel does not list a process's children")
        cores = min(len(os.sched_getaffinity(0)), 4)
        wait_for(lambda: len(path.read_text().split()) == cores, "a run on each core")
        workers = [int(word) for word in path.read_text().split()]
        for worker in workers:
            self.addCleanup(end_if_running, os.pidfd_open(worker))
        return workers

    def test_progress_prints_each_seed_in_order(self):
        done = modesctl("simulate", self.scenario(EMPTY_SKY), "--seeds", "4-7", "--progress")
        self.assertEqual([line.split(":")[0] for line in done.stderr.splitlines()],
                         [f"seed {seed}" for seed in range(4, 8)])

    def test_a_terminal_shows_a_bar(self):
        for options, words in (["--seeds", "1-4"], rb"0 of 4 seeds"), ([], rb"\d+ of 31536000 s"):
            screen, terminal = pty.openpty()
            self.addCleanup(os.close, screen)
            self.addCleanup(os.close, terminal)
            process = self.begin(*options, stderr=terminal)
            self.assertTrue(select.select([screen], [], [], PATIENCE_S)[0])
            self.assertRegex(os.read(screen, 99), rb"^\r\[[# ]+\] +\d+% +" + words)
            process.kill()

    def test_no_run_outlives_the_command(self):
        for number in signal.SIGINT, signal.SIGKILL:
            process = self.begin("--seeds", "1-4")
            workers = self.workers(process)
            process.send_signal(number)
            self.assertEqual(process.wait(PATIENCE_S), -number)
            wait_for(lambda: not any(map(is_running, workers)), "the runs to end")

    def test_a_run_that_dies_is_named(self):
        process = self.begin("--seeds", "11-14")
        workers = self.workers(process)
        os.kill(workers[0], signal.SIGTERM)
        output, errors = process.communicate(timeout=PATIENCE_S)
        self.assertEqual((process.returncode, output), (1, ""))
        self.assertRegex(errors, "the run of seed 1[1-4] ended with a signal: Terminated")
        self.assertFalse(any(map(is_running, workers)))
