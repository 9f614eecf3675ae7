"""Generated and real radars, replayed through the daemon to the peers of all three protocols."""

import collections
import math
import statistics

import asterix
import recording_forms as forms
from asterix import node, u8, u16
from cluster_peers import DATA, NIM
from datalink_peers import Type, message
from directed_peers import TARGET, TRACK, WHOLE_EXCHANGE
from harness import (MODESD, ProcessTest, datalink, directed, free_port, modesctl, recording, run,
                     sensor, station, surveillance, wait_for)

SITES = {"20/4": (41.063, -2.460), "20/9": (41.717, -4.867), "20/28": (30.0, 104.0)}
PASSED_ON = "020", "040", "070", "090", "130", "200", "220", "230", "240", "250", "260"


def detections(records, source=None):
    return [record for record in records if record.cat == 48 and record.type
            and (not source or record["010"] == node(source))]


def ticks(record):
    return record.int("140") % (86400 * 128)


def earth_centred(latitude, longitude, height_m):
    latitude, longitude, e2 = math.radians(latitude), math.radians(longitude), 0.00669437999014
    normal = 6378137 / math.sqrt(1 - e2 * math.sin(latitude) ** 2)
    across = (normal + height_m) * math.cos(latitude)
    return (across * math.cos(longitude), across * math.sin(longitude),
            (normal * (1 - e2) + height_m) * math.sin(latitude))


def distance_m(site, position, height_m, polar):
    """From a position to where a radar at `site` has measured it, at the position's elevation."""
    offset = [a - b for a, b in zip(earth_centred(*position, height_m), earth_centred(*site, 100))]
    latitude, longitude = map(math.radians, site)
    outward = offset[0] * math.cos(longitude) + offset[1] * math.sin(longitude)
    east = offset[1] * math.cos(longitude) - offset[0] * math.sin(longitude)
    north = offset[2] * math.cos(latitude) - outward * math.sin(latitude)
    ground_m = polar[0] * 1852 * math.hypot(east, north) / math.hypot(*offset)
    theta = math.radians(polar[1])
    return math.hypot(east - ground_m * math.sin(theta), north - ground_m * math.cos(theta))


def generated_radar():
    """Two minutes over midnight: plots on two groups, among another radar, without CAT034."""
    frames = []
    for scan in range(30):
        for n in 1, 0, 2, 3, 5, 4:
            time_s = (86350 + 4 * scan + 0.6 * n) % 86400
            report = forms.report(time_s, 0x400000 + n, 54 * n + 0.01, rho_nm=30 + n + scan / 4,
                                  registers=bytes([scan, n, 0, 0, 0, 0, 0, 0x40]))
            datagram = forms.block(48, report, forms.report(7, 1, 0, (20, 9)))
            frames += [forms.ethernet(forms.ipv4(forms.udp(datagram), group=group))
                       for group in (1, 2)]
    return forms.pcap(frames)


class Peers:
    """An output, a GDLP, a directing client and a neighbour, around one replaying station."""

    def __init__(self, test, path, source, speed, with_output=True):
        ports = [free_port() for _ in range(3)]
        self.output, self.neighbour = test.udp(), test.udp(ports[0])
        self.client = test.udp(ports[2])
        latitude, longitude = SITES[source]
        self.daemon = test.start(
            station("20/1", latitude, longitude, "ii_code = 5; range_nm = 256;")
            + sensor(recording=str(path), source=source, speed=speed)
            + (surveillance(self.output.url) if with_output else "")
            + datalink(f"tcp://127.0.0.1:{ports[1]}", "t3_s = 600;")
            + directed(f"udp://127.0.0.1:{ports[2]}")
            + f'cluster = {{ listen = "udp://127.0.0.1:{ports[0]}"; nim_period_s = 0.1;'
              f' silence_periods = 100; nodes = ( {{ id = "20/2"; address = "{self.neighbour.url}";'
              f" latitude = {latitude}; longitude = {longitude}; range_nm = 256;"
              " change_over = false; } ); };")
        self.gdlp = test.tcp(ports[1])
        self.to_gdlp(Type.ASSOCIATE_REQ)
        self.directed_to = {}

    def to_gdlp(self, kind, items=None):
        self.gdlp.send(18, {**message(kind), **(items or {})})

    def extract(self, target, bds, flags=0):
        """Every scan. The request's number is the address."""
        self.to_gdlp(Type.GICB, {"005": target, "025": b"\0" + target, "027": u8(bds),
                                 "028": u16(0), "030": u16(flags)})

    def direct(self, report):
        number = len(self.directed_to) + 1
        self.directed_to[number] = report["220"]
        self.client.send(7, {"010": node("20/210"), "025": node("20/1"), "410": u8(TRACK),
                             "140": report["140"], "400": u16(number), "161": report["161"]})

    def serve(self, bds, flags=0):
        """Asks for a register of each aircraft, and directs a request at the first few."""
        for report in detections(self.output.drain()):
            if "220" in report and len(self.directed_to) < 8:
                self.direct(report)
        for record in self.gdlp.drain():
            if record.type == Type.REPORT:
                self.extract(record["005"], bds, flags)
        if any(record.type == NIM for record in self.neighbour.drain()):
            self.neighbour.send(17, {"010": node("20/2"), "012": node("20/1"), "000": u8(NIM),
                                     "350": asterix.listed([node("20/1"), node("20/2")])})
        self.client.drain()

    def serve_to_the_end(self, bds):
        wait_for(lambda: self.serve(bds) or "recording has ended" in self.daemon.log(), "the end",
                 patience_s=120)
        self.daemon.json("status")
        self.serve(bds)

    def registers(self):
        return [record for record in self.gdlp.records
                if record.type == Type.GICB_RESPONSE and "029" in record]

    def track_data(self):
        """The measured positions that the neighbour was sent."""
        return [record for record in self.neighbour.records
                if record.type == DATA and not record.get("240", b"\0")[0] & 0x80
                and not record["050"][0] & 0x80]


class Replay(ProcessTest):
    def check_all_protocols(self, path, source, speed, reports):
        peers = Peers(self, path, source, speed)
        peers.serve_to_the_end(0x40)
        self.check_detections(peers, reports)
        by_pass = {(report.get("220"), ticks(report)): report for report in reports}
        self.check_registers(peers, by_pass)
        self.check_directed(peers, by_pass)
        self.check_positions(peers, by_pass, SITES[source])
        return peers

    def check_detections(self, peers, reports):
        sent = detections(peers.output.records, "20/1")
        self.assertEqual(len(sent), len(reports))
        for ours, theirs in zip(sent, reports):
            self.assertEqual(ours.int("140"), ticks(theirs))
            kept = [item for item in PASSED_ON if item in theirs]
            self.assertEqual({item: ours.get(item) for item in kept},
                             {item: theirs[item] for item in kept})
            self.assertNotIn(16, asterix.read_warnings(ours))

    def check_registers(self, peers, by_pass):
        self.assertGreater(len(peers.registers()), 5)
        for response in peers.registers():
            report = by_pass[response["005"], response.int("002")]
            self.assertEqual(response["029"], asterix.read_registers(report)[0x40])

    def check_directed(self, peers, by_pass):
        answers = collections.defaultdict(list)
        for record in peers.client.records:
            answers[record.int("400")].append(record.type)
            if record.type == TARGET:
                self.assertEqual(record["220"], peers.directed_to[record.int("400")])
                self.assertEqual(record["040"], by_pass[record["220"], ticks(record)]["040"])
        self.assertIn(WHOLE_EXCHANGE, answers.values())

    def check_positions(self, peers, by_pass, site):
        errors_m = [distance_m(site, asterix.read_wgs84(record["045"]),
                               asterix.read_flight_level(record["050"]) * 30.48,
                               asterix.read_polar(by_pass[key]["040"]))
                    for record in peers.track_data()
                    if (key := (record["220"], ticks(record))) in by_pass]
        self.assertGreater(len(errors_m), 20)
        self.assertGreater(len(errors_m), 0.95 * len(peers.track_data()))
        self.assertLess(max(errors_m), 10)

    def test_generated_radar(self):
        path = self.folder() / "radar.pcap"
        path.write_bytes(generated_radar())
        blocks = modesctl("encode", stdin=modesctl("decode", path, text=False).stdout, text=False)
        reports = detections(asterix.decode(blocks.stdout), "20/4")[::2]
        peers = self.check_all_protocols(path, "20/4", 50, reports)
        self.assertEqual(len(reports), 180)
        wait_for(lambda: peers.daemon.get("/healthz")[0] != 200, "the silence to be noticed")

    def test_midnight(self):
        path = recording("midnight.ast")
        reports = detections(asterix.decode(path.read_bytes()))
        peers = self.check_all_protocols(path, "20/28", 25, reports)
        north = [record.int("030") / 128 for record in peers.output.records
                 if record.cat == 34 and record.type == 1]
        self.assertAlmostEqual(north[0], 0.67, delta=0.05)
        self.assertAlmostEqual(north[14] - north[0], 14 * 4.02, delta=0.2)

    def test_one_of_five_radars_and_where_another_saw_its_aircraft(self):
        path = recording("five-radars.ast")
        records = asterix.decode(path.read_bytes())
        peers = self.check_all_protocols(path, "20/4", 2, detections(records, "20/4"))

        seen = {report["220"]: report for report in detections(records, "20/9") if "220" in report}
        errors_nm = []
        for data in peers.track_data():
            if report := seen.get(data["220"]):
                latitude, longitude = asterix.read_wgs84(data["045"])
                speed_kt, heading = asterix.read_velocity(data["200"])
                flown_deg = speed_kt / 3600 * (ticks(report) - ticks(data)) / 128 / 60
                position = (latitude + flown_deg * math.cos(math.radians(heading)),
                            longitude + flown_deg * math.sin(math.radians(heading))
                            / math.cos(math.radians(latitude)))
                errors_nm.append(distance_m(SITES["20/9"], position,
                                            asterix.read_flight_level(data["050"]) * 30.48,
                                            asterix.read_polar(report["040"])) / 1852)
        self.assertGreater(len(errors_nm), 20)
        self.assertLess(statistics.median(errors_nm), 0.5)

    def test_an_acas_advisory_reaches_a_user(self):
        path = recording("acas-advisory.gps")
        blocks = modesctl("encode", stdin=modesctl("decode", path, text=False).stdout, text=False)
        advisories = {(report["220"], ticks(report)): report["260"]
                      for report in detections(asterix.decode(blocks.stdout)) if "260" in report}
        peers = Peers(self, path, "20/4", 1000, with_output=False)
        asynchronous_without_extraction = 0x0060
        wait_for(lambda: peers.serve(0x30, asynchronous_without_extraction) or peers.registers(),
                 "an advisory")
        for response in peers.registers():
            self.assertEqual(response["029"], advisories[response["005"], response.int("002")])

    def test_a_radar_on_two_groups_is_tracked_once(self):
        daemon = self.start(station() + sensor(recording=str(recording("multicast.pcap")),
                                               source="25/12", scan_period_s=20))
        wait_for(lambda: "recording has ended" in daemon.log(), "the end")
        self.assertEqual(daemon.json("status")["tracks"], 19)

    def test_a_wrong_file_or_source_stops_the_start(self):
        folder = self.folder()
        (folder / "two.pcap").write_bytes(generated_radar())
        (folder / "notes").write_text("not hex\n")
        for keys, cause in [({"recording": "two.pcap"}, "must choose among 20/4, 20/9"),
                            ({"recording": "two.pcap", "source": "1/1"}, "holds 20/4, 20/9"),
                            ({"recording": "two.pcap", "kind": "surface"}, "holds no CAT014"),
                            ({"recording": "notes"}, "not a recording"),
                            ({"recording": "absent"}, "No such file")]:
            with self.subTest(cause):
                (folder / "modesd.conf").write_text(station() + sensor(**keys))
                done = run(MODESD, "--config", folder / "modesd.conf")
                self.assertIn(done.returncode, (1, 78))
                self.assertIn(cause, done.stderr)
