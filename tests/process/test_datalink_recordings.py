"""Registers that real aircraft sent, against what the radar itself measured and reported."""

import collections
import itertools
import json
import statistics
import time

import asterix
from asterix import u8, u16, u32
from datalink_peers import Station, Type, User
from harness import ProcessTest, datalink, free_port, recording, station

GPS_HEADER, GPS_TRAILER = 2200, 10


def reports_in(name):
    data = recording(name).read_bytes()
    if name.endswith(".gps"):
        at, blocks = GPS_HEADER, []
        while at < len(data):
            blocks.append(data[at:at + int.from_bytes(data[at + 1:at + 3], "big")])
            at += len(blocks[-1]) + GPS_TRAILER
    else:
        blocks = asterix.split(data)[0]
    return asterix.decode(b"".join(block for block in blocks if block[0] == 48))


def turn(from_deg, to_deg):
    return (to_deg - from_deg + 180) % 360 - 180


class RealRegisters(ProcessTest):
    def shown(self, bds, contents):
        """What `modesctl gicb` makes of each, served to it as responses to one request."""
        peer = Station(self, "gicb", "--json", "--count", str(len(contents)), "3C6586", f"{bds:X}")
        request = peer.expect(Type.GICB)
        for data in contents:
            peer.respond(request, 0x50, data)
        return [json.loads(line).get("fields", {}) for line in peer.release()[1].splitlines()]

    def with_register(self, bds, at_least=100):
        """Pairs of a report and the fields of that register in it."""
        reports = [report for report in reports_in("five-radars.ast")
                   if bds in asterix.read_registers(report)]
        self.assertGreaterEqual(len(reports), at_least)
        contents = [asterix.read_registers(report)[bds] for report in reports]
        return list(zip(reports, self.shown(bds, contents), strict=True))

    def assert_agree(self, differences, bias, scatter):
        """A radar's tracker is noisy and lags in turns, so this goes by medians."""
        self.assertLess(abs(statistics.median(differences)), bias)
        self.assertLess(statistics.median(map(abs, differences)), scatter)

    def test_ground_speed_and_track_agree_with_the_radars(self):
        pairs = [(asterix.read_velocity(report["200"]), fields)
                 for report, fields in self.with_register(0x50)
                 if "200" in report and {"ground_speed_kt", "true_track_deg"} <= fields.keys()]
        self.assertGreater(len(pairs), 100)
        self.assert_agree(
            [fields["ground_speed_kt"] - speed for (speed, _), fields in pairs], 2, 7)
        self.assert_agree(
            [turn(heading, fields["true_track_deg"]) for (_, heading), fields in pairs], 0.5, 2.5)

    def test_heading_is_within_the_winds_drift_of_the_radars(self):
        self.assert_agree(
            [turn(asterix.read_velocity(report["200"])[1], fields["magnetic_heading_deg"])
             for report, fields in self.with_register(0x60)
             if "200" in report and "magnetic_heading_deg" in fields], 3, 6)

    def test_an_aircraft_in_cruise_has_selected_its_own_level(self):
        differences = [fields["selected_altitude_ft"] - 100 * level
                       for report, fields in self.with_register(0x40)
                       if "090" in report and "selected_altitude_ft" in fields
                       and (level := asterix.read_flight_level(report["090"])) > 340]
        self.assertLess(statistics.median(map(abs, differences)), 50)

    def test_capabilities_agree_with_the_rest_of_the_report(self):
        for report, fields in self.with_register(0x10, at_least=1):
            self.assertEqual((fields["acas_operating"], fields["acas_capability"]),
                             (report["230"][1] >> 4 & 1, report["230"][1] & 15))
        for _, fields in self.with_register(0x17, at_least=1):
            self.assertIn("20", fields["registers"])

    def test_each_advisory_leads_away_from_a_threat_that_is_close_below(self):
        reports = [report for report in reports_in("acas-advisory.gps") if "260" in report]
        self.assertEqual(len(reports), 21)
        shown = self.shown(0x30, [report["260"] for report in reports])
        for report, fields in zip(reports, shown, strict=True):
            own_ft = 100 * asterix.read_flight_level(report["090"])
            self.assertTrue(0 < own_ft - fields["threat_altitude_ft"] <= 600, fields)
            self.assertLess(fields["threat_range_nm"], 4)
            self.assertIn(fields["advisory"], ("climb", "limit descent"))


class Replay(ProcessTest):
    def test_an_advisory_reaches_a_user_who_asked_with_au_and_ne(self):
        advisories = [(report["220"], report["140"], report["260"])
                      for report in reports_in("acas-advisory.gps") if "260" in report]
        port = free_port()
        self.start(station("20/1", 41.063, -2.460)
                   + datalink(f"tcp://127.0.0.1:{port}", "t3_s = 600;")
                   + f'sensor = {{ type = "radar"; speed = 1000;'
                     f' recording = "{recording("acas-advisory.gps")}"; }};')
        user, heard = User(self.tcp(port)), []
        user.send(Type.ASSOCIATE_REQ)
        while advisories[-1] not in heard:
            message = user.link.expect(18, where=lambda record: record.type != Type.KEEP_ALIVE)
            if message.type == Type.REPORT and not message["008"][0] & 2:
                user.gicb(0, {"005": message["005"], "025": u32(message.int("005")),
                              "027": u8(0x30), "028": u16(0), "030": u16(0x60)})
            elif message.type == Type.GICB_RESPONSE:
                heard.append((message["005"], message["002"], message["029"]))
        # On a busy machine the replay may be past the first advisories before the user has asked.
        self.assertEqual(heard, advisories[-len(heard):])

    def test_an_aircraft_enters_again_only_after_a_long_absence(self):
        for name, site, speed in (("acas-advisory.gps", ("20/4", 41.063, -2.460), 1000),
                                  ("midnight.ast", ("20/28", 40.0, 116.0), 30)):
            with self.subTest(name):
                seen = collections.defaultdict(list)
                for report in reports_in(name):
                    if "220" in report and report["020"][0] >> 5:
                        seen[report["220"]].append(report.int("140") / 128)
                entries, refusals = self.follow_entries(name, site, speed)
                self.assertGreater(len(entries), len(seen) / 2)
                self.assertEqual(refusals, 0)
                for address, count in entries.items():
                    absences = sum((later - earlier) % 86400 > 30
                                   for earlier, later in itertools.pairwise(seen[address]))
                    self.assertLessEqual(count, 1 + absences, address.hex())

    def follow_entries(self, name, site, speed):
        """Each address's entries, and how many of the GICBs made then were refused as level 1."""
        port = free_port()
        self.start(station(*site)
                   + datalink(f"tcp://127.0.0.1:{port}", "t3_s = 600; keep_alive_s = 1;")
                   + f'sensor = {{ type = "radar"; speed = {speed};'
                     f' recording = "{recording(name)}"; }};')
        user, inside, entries, refusals = User(self.tcp(port)), set(), collections.Counter(), 0
        user.other = site[0]
        user.send(Type.ASSOCIATE_REQ)
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            message = user.link.expect(18)
            if message.type == Type.REPORT and message["008"][0] & 2:
                inside.discard(message["005"])
            elif message.type == Type.REPORT and message["005"] not in inside:
                inside.add(message["005"])
                entries[message["005"]] += 1
                user.gicb(message.int("005"), {"005": message["005"], "027": u8(0x40)})
            elif message.type == Type.GICB_ACK:
                refusals += message["001"] == u8(0x14)
            elif message.type == Type.KEEP_ALIVE and entries and not inside:
                return entries, refusals
        return self.fail(f"{len(inside)} aircraft have not left")
