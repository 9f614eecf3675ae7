"""Whole clusters with default settings, judged by what became of the aircraft."""

import json
import re

from harness import ROOT, modesctl, recording
from scenarios import ScenarioTest

CASES = ROOT / "tests/scenarios/cases"
SIX_STATIONS = (ROOT / "conf/scenarios/six-stations.conf").read_text()

SLOW = "sensor = { scan_period_s = 12; };"
NOISE = "range_noise_nm = 0.03; azimuth_noise_deg = 0.08; reply_loss = 0.02;"
TRAFFIC = "traffic = { count = 150; };"
EASTBOUND = """aircraft = ( { address = "3C6586"; latitude = 50.2; longitude = 7.0;
                             flight_level = 350; speed_kt = 450; heading_deg = 90; } );"""


def cluster(*stations):
    """Each station is its latitude, longitude, range and further keys."""
    names = [f'"20/{number}"' for number in range(1, len(stations) + 1)]
    entries = [f"{{ id = {name}; latitude = {latitude}; longitude = {longitude};"
               f" range_nm = {range_nm}; ii_code = {name[-2]}; {more} }}"
               for name, (latitude, longitude, range_nm, more) in zip(names, stations)]
    return (f"stations = ( {', '.join(entries)} );\n"
            f"cluster = {{ states = ( {{ number = 1; members = [ {', '.join(names)} ];"
            " ii_code = 7; } ); };\n")


def pair(west, east, more, duration_s=600):
    """The map of 20/2 begins at 7.4 degrees east."""
    return f"duration_s = {duration_s};\n" + cluster((50, 8, 100, west), (50, 10, 100, east)) + more


class HandoverTest(ScenarioTest):
    def run_scenario(self, text, *options):
        """The results. The stations' log is kept in `self.log`."""
        done = modesctl("simulate", self.scenario(text), "--json", "--log", *options)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.log = done.stderr
        return json.loads(done.stdout)

    def assert_none_lost(self, text, least_handovers, longest_scans=2):
        results = self.run_scenario(text)
        self.assertEqual(results["handovers_missed"], 0, results["worst_gaps"][:3])
        self.assertLessEqual(results["longest_gap_scans"], longest_scans, results["worst_gaps"][:3])
        self.assertGreaterEqual(results["handovers"], least_handovers)
        return results


class Cases(HandoverTest):
    def test_a_notch(self):
        self.assert_none_lost((CASES / "notch.conf").read_text(), 1, longest_scans=1)

    def test_a_climb_through_the_floor(self):
        results = self.assert_none_lost((CASES / "climb.conf").read_text(), 9)
        self.assertEqual(results["handovers_late"], 0)

    def test_a_restart_has_all_aircraft_within_two_scans(self):
        for name in "quick-restart.conf", "own-lockout.conf":
            with self.subTest(name):
                self.assert_none_lost((CASES / name).read_text(), 1, longest_scans=1)

    def test_the_simulator_shows_a_stations_own_lockout(self):
        results = self.run_scenario((CASES / "own-lockout.conf").read_text(), "--no-coordination")
        own = [row for row in results["gap_causes"] if row["cause"] == "own lockout"]
        self.assertGreater(own[0]["gaps"], 50)

    def test_a_second_restart_right_after_the_first(self):
        twice = "down = ( { from_s = 60; to_s = 61; }, { from_s = 64; to_s = 65; } );"
        self.assert_none_lost(pair("", twice, "traffic = { count = 300; };", 130), 1)

    def test_a_lobe_of_4_degrees(self):
        lobe = """{ range_nm = 100;
                    sectors = ( { from_deg = 180; to_deg = 268; range_nm = 0; },
                                { from_deg = 272; to_deg = 359; range_nm = 0; } ); }"""
        flights = ", ".join(
            f'{{ address = "{0x100000 + n:06X}"; latitude = 50.35; longitude = {10.6 + n / 100};'
            f" flight_level = 350; speed_kt = {300 + 10 * n}; heading_deg = {140 + 4 * n}; }}"
            for n in range(20))
        stations = cluster((50, 9, 150, ""),
                           (50, 12, 100, f"maps = {{ surveillance = {lobe}; lockout = {lobe}; }};"))
        self.assert_none_lost(f"duration_s = 400; aircraft = ( {flights} );" + stations, 20)


class WrongCopies(HandoverTest):
    def test_a_map_that_is_believed_too_large(self):
        self.assert_none_lost(pair("", "known_as = { range_nm = 104; };", EASTBOUND), 1)
        self.assertRegex(self.log, "20/1 cluster 20/2: repeated refusals at the west edge")
        self.assertLess(self.log.index("3C6586 refused"), self.log.index("3C6586 taken"))

    def test_a_map_that_is_believed_too_small(self):
        for range_nm in 94, 80:
            with self.subTest(range_nm):
                self.assert_none_lost(pair(SLOW, f"known_as = {{ range_nm = {range_nm}; }};",
                                           TRAFFIC), 10)
                self.assertRegex(self.log, "20/1 cluster 20/2: .* our copy is too small")

    def test_a_floor_that_is_not_known(self):
        floor = "maps = { surveillance = { floor_ft = 20000; }; lockout = { floor_ft = 20000; }; };"
        self.assert_none_lost(pair(SLOW, floor + "known_as = { range_nm = 100; };", TRAFFIC), 10)

    def test_right_copies_and_clocks_bring_no_warning(self):
        self.assert_none_lost(pair(SLOW, "", TRAFFIC + "network = { loss = 0.05; };", 1800), 30)
        self.assertNotRegex(self.log, "our copy|clock offset")


class Clocks(HandoverTest):
    def test_an_offset_is_corrected_and_named(self):
        for offset_s, words in (18, "ahead of"), (-18, "behind"), (-100, "behind"):
            with self.subTest(offset_s):
                west = f"clock_offset_s = {offset_s};" + SLOW
                self.assert_none_lost(pair(west, "", EASTBOUND), 1)
                said = re.search(rf"20/2 cluster 20/1: clock offset: its clock is (\S+) s {words}",
                                 self.log)
                self.assertAlmostEqual(float(said[1]), abs(offset_s), delta=0.5)


class Radio(HandoverTest):
    def test_fades_at_both_stations(self):
        self.assert_none_lost(pair("sensor = { fade_share = 0.1; scan_period_s = 12; };",
                                   "sensor = { fade_share = 0.1; };",
                                   "traffic = { count = 300; };", 900), 80)

    def test_two_aircraft_with_one_address_in_close_trail(self):
        second = EASTBOUND.split("(")[1].replace("longitude = 7.0", "longitude = 7.02")
        results = self.assert_none_lost(
            pair("", "", EASTBOUND.replace("} );", "}, ") + second, duration_s=300), 2)
        self.assertEqual([node["tracks"] for node in results["nodes"]], [2, 2])

    def test_a_slow_aircraft_whose_address_the_neighbour_has_elsewhere(self):
        flights = """aircraft = (
            { address = "3C6586"; latitude = 50.0; longitude = 9.15; flight_level = 350;
              speed_kt = 90; heading_deg = 90; start_s = 20; },
            { address = "3C6586"; latitude = 50.1; longitude = 11.4; flight_level = 30;
              speed_kt = 60; heading_deg = 0; } );"""
        self.assert_none_lost(
            "duration_s = 900;" + cluster((50, 8, 150, ""), (50, 12, 100, "")) + flights, 1)

    def test_six_stations_with_noise_and_lost_replies(self):
        noisy = SIX_STATIONS.replace("sensor = {", "sensor = { " + NOISE)
        self.assert_none_lost(noisy, 1000, longest_scans=3)


class SlowLinks(HandoverTest):
    def test_a_change_over_does_not_cost_the_agreement(self):
        for more in "", "change_over = false;":
            with self.subTest(more):
                self.assert_none_lost(
                    pair("", "down = ( { from_s = 40; to_s = 60; } );" + more,
                         "traffic = { count = 1000; }; network = { bit_s = 9600; };", 120), 10)
                self.assertEqual(self.log.count("its NIMs have stopped"), 1)

    def test_support_for_many_fades_does_not_cost_it_either(self):
        fading = "sensor = { fade_share = 0.1; reply_loss = 0.05; };"
        self.assert_none_lost(
            "duration_s = 150; traffic = { count = 1000; }; network = { bit_s = 9600; };"
            + cluster((50, 8, 120, fading), (50, 9, 120, fading)), 100, longest_scans=3)
        self.assertNotIn("its NIMs have stopped", self.log)


class RealTraffic(HandoverTest):
    def fly(self, path, site, stations, least_handovers):
        """The same stations lose flights if they only share their code."""
        text = (f'traffic = {{ recording = "{path}";'
                f' latitude = {site[0]}; longitude = {site[1]}; }};' + cluster(*stations))
        self.assert_none_lost(text, least_handovers)
        self.assertGreater(self.run_scenario(text, "--no-coordination")["handovers_missed"], 0)

    def test_a_minute_across_midnight(self):
        self.fly(recording("midnight.ast"), (50, 8),
                 [(50, 8, 160, ""), (50, 8, 16, ""), (49, 7.5, 20, "")], 3)

    def test_two_aircraft_that_circle_over_the_edges(self):
        self.fly(recording("acas-advisory.gps"), (41.063, -2.460),
                 [(40.24, -4.5, 70, SLOW), (40.24, -3.2, 32, ""), (40.9, -3.9, 39.6, "")], 10)

    def test_stations_that_are_far_from_the_traffic_get_a_warning(self):
        stations = cluster((40, 0, 90, ""), (41, 0, 90, ""))
        self.run_scenario("duration_s = 60;" + stations + EASTBOUND)
        self.assertIn("warning: no station saw any flight", self.log)
        self.run_scenario(pair("", "", EASTBOUND, 60))
        self.assertNotIn("no station saw", self.log)

    def test_a_generated_hour_under_the_readmes_cluster(self):
        folder = self.folder()
        radar = "traffic = { count = 100; };" + cluster((50, 8, 150, f"sensor = {{ {NOISE} }};"))
        self.output(self.scenario(radar), "--pcap", folder / "day.pcap", "--surveillance")
        readme = (ROOT / "README.md").read_text()
        planned = re.search(r"```scenario\n(.*?)```", readme, re.DOTALL)[1]
        results = self.assert_none_lost(planned.replace("day.pcap", str(folder / "day.pcap")), 100)
        self.assertAlmostEqual(results["simulated_s"], 3600, delta=5)
