"""modesctl simulate on the shipped scenarios, and the simulated sensor in a real daemon."""

import collections
import json
import re
import struct

import asterix
from harness import (ROOT, ProcessTest, aircraft, modesctl, run, sim, station, surveillance,
                     wait_for)

SIX_STATIONS = ROOT / "conf/scenarios/six-stations.conf"
CENTRAL = ROOT / "conf/scenarios/central.conf"


def frames(capture):
    """The time, source, destination and UDP payload of each frame of a pcap."""
    at = 24
    while at < len(capture):
        seconds, microseconds, size = struct.unpack_from("=III", capture, at)
        frame = capture[at + 16:at + 16 + size]
        yield seconds + microseconds / 1e6, frame[26:30], frame[30:34], frame[42:]
        at += 16 + size


class Simulate(ProcessTest):
    def simulate(self, *arguments):
        done = modesctl("simulate", *arguments, "--json")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return json.loads(done.stdout)

    def test_six_stations_miss_no_handover(self):
        results = self.simulate(SIX_STATIONS)
        self.assertEqual((results["stations"], results["simulated_s"]), (6, 3600))
        self.assertGreaterEqual(results["aircraft"], 1000)
        self.assertGreaterEqual(results["handovers"], 1000)
        self.assertEqual(results["handovers_missed"], 0)
        self.assertLessEqual(results["longest_gap_scans"], 3)
        self.assertLess(results["link_mean_bit_s"], 700)
        self.assertAlmostEqual(results["datagrams_lost"] / results["datagrams"], 0.05, delta=0.005)
        self.assertEqual([event["event"] for event in results["events"]],
                         ["cluster starts", "20/5 dies", "20/5 returns"])
        self.assertEqual({(node["mode"], node["state"]) for node in results["nodes"]},
                         {("distributed", 1)})

    def test_without_coordination_they_are_missed(self):
        results = self.simulate(SIX_STATIONS, "--no-coordination", "--duration", 300)
        self.assertEqual((results["handovers"], results["datagrams"]), (0, 0))
        self.assertGreater(results["handovers_missed"], 100)

    def test_a_controller_leads_through_faults(self):
        results = self.simulate(CENTRAL)
        self.assertEqual((results["stations"], results["controllers"]), (3, 1))
        self.assertEqual({(node["mode"], node["state"]) for node in results["nodes"]},
                         {("central", 1)})
        self.assertLess(results["settle_s"], 10)

    def test_the_manuals_example_runs(self):
        path = self.folder() / "example.conf"
        manual = (ROOT / "docs/simulator.md").read_text()
        path.write_text(re.search(r"```scenario\n(.*?)```", manual, re.DOTALL)[1])
        results = self.simulate(path)
        self.assertEqual((results["handovers"], results["handovers_missed"]), (1, 0))

    def test_the_capture_holds_what_was_sent(self):
        path = self.folder() / "cluster.pcap"
        results = self.simulate(CENTRAL, "--duration", 20, "--pcap", path, "--surveillance")
        sent, categories = collections.Counter(), set()
        for at, source, destination, payload in frames(path.read_bytes()):
            self.assertTrue(43200 <= at <= 43220)
            for record in asterix.decode(payload):
                categories.add(record.cat)
                self.assertEqual(record["010"], source[2:])
            if destination[0] == 10:
                sent["%d/%d" % tuple(source[2:]), "%d/%d" % tuple(destination[2:])] += len(payload)
        self.assertEqual(categories, {17, 34, 48})
        self.assertEqual(sent, {(link["from"], link["to"]): link["octets"]
                                for link in results["links"]})
        self.assertEqual(modesctl("decode", path).returncode, 0)
        seen = run("tshark", "-r", path, "-T", "fields", "-e", "asterix.category").stdout
        self.assertEqual(set(seen.split()), {"17", "34", "48"})

    def test_words_log_and_progress(self):
        done = modesctl("simulate", CENTRAL, "--duration", 30, "--seed", 5, "--no-coordination",
                        "--log", "--progress")
        missed = int(re.search(r"^Missed +(\d+)$", done.stdout, re.MULTILINE)[1])
        self.assertIn("30 s with seed 5, coordination off", done.stdout)
        self.assertGreater(missed, 0)
        self.assertEqual(done.stderr.count("missed the handover of"), missed)
        self.assertIn("times real time", done.stderr)

    def test_failures_have_their_status(self):
        bad = self.folder() / "bad.conf"
        bad.write_text(CENTRAL.read_text().replace("loss = 0.01", "los = 0.01"))
        for arguments, status, words in [
                ([], 64, "name one scenario"),
                ([CENTRAL, "--seed", "x"], 64, "--seed"),
                ([CENTRAL, "--surveillance"], 64, "needs --pcap"),
                ([bad], 78, "bad.conf:10: network.los"),
                ([bad.with_name("absent.conf")], 78, "absent.conf"),
                ([CENTRAL, "--pcap", bad / "file"], 1, "cannot write"),
                ([CENTRAL, "--duration", 5, "--pcap", "/dev/full"], 1, "No space left")]:
            with self.subTest(arguments=arguments):
                done = modesctl("simulate", *arguments)
                self.assertEqual(done.returncode, status)
                self.assertIn(words, done.stderr)


class Sensor(ProcessTest):
    def test_generated_traffic_is_all_tracked(self):
        daemon = self.start(station() + sim(more="traffic = { count = 300; seed = 1; };"))
        wait_for(lambda: daemon.json("status")["tracks"] == 300, "300 tracks")

    def test_flights_go_on_while_the_sensor_has_failed(self):
        display = self.udp()
        early, late = aircraft(more="end_s = 0.3;"), aircraft("ABCDEF", more="start_s = 0.6;")
        self.start(station() + surveillance(display.url)
                   + sim(early, late, more="failures = ( { from_s = 0.3; to_s = 0.6; } );"))
        report = display.expect(48, where=lambda record: record["220"] == bytes.fromhex("ABCDEF"))
        self.assertEqual((report.type, report["020"][0] & 0x10), (5, 0x10))
        self.assertEqual(asterix.read_flight_level(report["090"]), 350)
