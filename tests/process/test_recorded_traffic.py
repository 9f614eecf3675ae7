"""Real traffic: a simulated radar at a recorded radar's site sees what that one saw."""

import bisect
import cmath
import collections
import json
import math
import os

from harness import ProcessTest, modesctl, recording, sim, station, wait_for

DAY_S = 86400
SITE = "latitude = 50; longitude = 8;"


def scenario(traffic, duration_s, scan_s, more=""):
    """`traffic` is on line 4."""
    return f"""duration_s = {duration_s}; start_time_of_day_s = 0;
        stations = ( {{ id = "20/1"; {SITE} range_nm = 250; ii_code = 1;
                       sensor = {{ scan_period_s = {scan_s}; {more} }}; }} );
        traffic = {{ {traffic} }};
        cluster = {{ states = ( {{ number = 1; members = [ "20/1" ]; ii_code = 1; }} ); }};"""


def plots(path, *options, from_first_record=True):
    """The time and items of each address's plots."""
    records = [json.loads(line) for line in modesctl("decode", *options, path).stdout.splitlines()]
    first = records[0]["items"]
    start_s = first.get("140", first.get("030"))["TOD"] if from_first_record else 0
    found = collections.defaultdict(list)
    for items in (record["items"] for record in records if record["cat"] == 48):
        if items["020"]["TYP"] and "220" in items:
            found[items["220"]["ADDRESS"]].append(((items["140"]["TOD"] - start_s) % DAY_S, items))
    return found


def place(items):
    return cmath.rect(items["040"]["RHO"], math.radians(items["040"]["THETA"]))


def pairs(recorded, flown):
    """Each recorded plot between two flown ones: how far off it is, its items, and the later's."""
    for address, its_plots in recorded.items():
        times = [at_s for at_s, _ in flown.get(address, ())]
        for at_s, items in its_plots:
            index = bisect.bisect(times, at_s)
            if 0 < index < len(times) and times[index] - times[index - 1] < 5:
                (from_s, before), (to_s, after) = flown[address][index - 1:index + 1]
                part = (at_s - from_s) / (to_s - from_s)
                between = place(before) * (1 - part) + place(after) * part
                yield abs(between - place(items)), items, after


def values(found, item, field):
    return {(address, items[item][field]) for address, its_plots in found.items()
            for _, items in its_plots if item in items}


class RecordedTraffic(ProcessTest):
    def setUp(self):
        self.home = self.folder()

    def simulate(self, text, *options):
        (self.home / "scenario.conf").write_text(text)
        return modesctl("simulate", self.home / "scenario.conf", *options)

    def capture(self, name, text):
        done = self.simulate(text, "--pcap", self.home / name, "--surveillance")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return plots(self.home / name, from_first_record=False)

    def generate(self):
        return self.capture("day.pcap", scenario("count = 25;", 600, 4,
                                                 "range_noise_nm = 0.03; reply_loss = 0.05;"))

    def assert_near(self, recorded, flown, least_share, most_nm, worst_nm):
        """`most_nm` holds for 95 of 100 plots."""
        off_nm = sorted(off for off, _, _ in pairs(recorded, flown))
        self.assertGreater(len(off_nm), least_share * sum(map(len, recorded.values())))
        self.assertLess(off_nm[len(off_nm) * 95 // 100], most_nm)
        self.assertLess(off_nm[-1], worst_nm)

    def test_a_generated_recording_comes_out_as_it_went_in(self):
        recorded = self.generate()
        flown = self.capture("again.pcap", scenario(f'recording = "day.pcap"; {SITE}', 600, 2))
        self.assert_near(recorded, flown, 0.97, 0.1, 0.5)
        self.assertEqual(values(flown, "240", "ID"), values(recorded, "240", "ID"))
        self.assertEqual(values(flown, "070", "MODE3A"), values(recorded, "070", "MODE3A"))
        for _, items, after in pairs(recorded, flown):
            self.assertAlmostEqual(items["090"]["FL"], after["090"]["FL"], delta=1.75)
            self.assertEqual(items["250"][-3:], after["250"][-3:])

    def test_a_daemon_flies_a_recording_beside_other_flights(self):
        addresses = {address for address, found in self.generate().items() if found[0][0] < 4}
        path = self.home / "day.pcap"
        traffic = f'traffic = {{ count = 3; seed = 5; recording = "{path}"; {SITE} }};'
        daemon = self.start(station(more="ii_code = 5; range_nm = 250;") + sim(more=traffic))

        def sees_all():
            seen = {track.get("address") for track in daemon.json("tracks")}
            return seen > addresses and len(seen) >= len(addresses) + 3
        self.assertGreater(len(addresses), 10)
        wait_for(sees_all)
        path.unlink()  # a reload does not read it again
        self.assertEqual(daemon.control("reload").returncode, 0)

    def test_a_bad_file_gets_the_line_and_the_cause(self):
        os.mkfifo(self.home / "pipe")
        (self.home / "notes.txt").write_text("These are not the plots.\n")
        for name, cause in (("absent", "No such file"), ("pipe", "not a regular file"),
                            (".", "not a regular file"), ("notes.txt", "not a recording")):
            with self.subTest(name):
                done = self.simulate(scenario(f'recording = "{name}"; {SITE}', 10, 4))
                self.assertEqual(done.returncode, 78)
                self.assertRegex(done.stderr, f"scenario.conf:4: traffic.recording: .*: {cause}")
        self.assertRegex(self.simulate(scenario(SITE, 10, 4)).stderr, "conf:4: .*recording")

    def test_a_capture_that_breaks_off_is_flown_with_a_warning(self):
        self.generate()
        os.truncate(self.home / "day.pcap", (self.home / "day.pcap").stat().st_size - 5)
        done = self.simulate(scenario(f'recording = "day.pcap"; {SITE}', 10, 4))
        self.assertEqual(done.returncode, 0)
        self.assertRegex(done.stderr, r"conf:4: warning: .*the rest is skipped: packet \d+")

    def fly(self, name, duration_s, scan_s=2, source=""):
        traffic = f'recording = "{recording(name)}"; {SITE}' + (source and f'source = "{source}";')
        return self.capture("flown.pcap", scenario(traffic, duration_s, scan_s))

    def test_a_real_recording_across_midnight(self):
        recorded, flown = plots(recording("midnight.ast")), self.fly("midnight.ast", 64)
        self.assert_near(recorded, flown, 0.85, 0.15, 0.6)
        self.assertEqual(set(recorded) - set(flown), {"781306"})  # which has only one plot
        self.assertLessEqual(values(flown, "240", "ID"), values(recorded, "240", "ID"))

    def test_real_manoeuvres_and_advisories(self):
        recorded, flown = plots(recording("acas-advisory.gps")), self.fly("acas-advisory.gps", 4745)
        self.assert_near(recorded, flown, 0.97, 0.2, 0.6)
        self.assertEqual(values(flown, "260", "MBDATA"), values(recorded, "260", "MBDATA"))

    def test_real_recordings_of_several_radars(self):
        for name, source, sources in (("five-radars.gps", "20/4", "20/1, 20/4, 20/7, 20/9, 20/11"),
                                      ("five-radars.ast", "20/9", "20/1, 20/4, 20/7, 20/9, 20/11"),
                                      ("multicast.pcap", "25/12", "25/11, 25/12, 25/13, 25/14")):
            with self.subTest(name):
                done = self.simulate(scenario(f'recording = "{recording(name)}"; {SITE}', 10, 4))
                self.assertIn(f"source must choose among {sources}", done.stderr)
                recorded = plots(recording(name), "--source", source)
                flown = self.fly(name, 10, 1, source)
                self.assertLessEqual(set(flown), set(recorded))
                self.assertGreater(len(flown), 0.9 * len(recorded))
