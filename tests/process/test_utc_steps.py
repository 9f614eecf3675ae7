"""The real daemon while its UTC steps and passes midnight. Only its own clock is moved."""

import os

import asterix
from asterix import time_of_day, u16, u32
from cluster_peers import DATA, NIM, STOP
from datalink_peers import Type
from directed_peers import WHOLE_EXCHANGE, exchange, registers, types
from harness import aircraft, sim, utc_now, wait_for
from served import ServedTest
from shared_objects import set_link, shared_object

DAY_S, NOON_S = 86400, 43200


def seconds(record, item="140"):
    return record.int(item) / 128


def between(earlier_s, later_s):
    return (later_s - earlier_s + DAY_S / 2) % DAY_S - DAY_S / 2


class Steps(ServedTest):
    def setUp(self):
        self.link = self.folder() / "offset"
        self.set_clock(NOON_S)
        # AddressSanitizer's library otherwise insists on being the first that is loaded.
        self.serve(sim(aircraft()), env={
            "LD_PRELOAD": str(shared_object("clock_shim")), "CLOCK_OFFSET_LINK": str(self.link),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"})

    def set_clock(self, time_s):
        """To within a second below `time_s`."""
        self.offset_s = int((time_s - utc_now()) // 1)
        set_link(self.link, self.offset_s)

    def now_s(self):
        return (utc_now() + self.offset_s) % DAY_S

    def assert_served(self, since_s):
        """Each peer gets answers with times from `since_s` to the present."""
        def is_new(item):
            return lambda record: (item in record and 0 <= seconds(record, item) - since_s
                                   <= between(since_s, self.now_s()) + 0.1)

        for _ in range(2):
            self.display.expect(48, where=is_new("140"))
        self.display.expect(34, where=is_new("030"))
        self.user.link.expect(18, Type.GICB_RESPONSE, is_new("002"))
        self.neighbour.expect(DATA, is_new("140"))
        self.neighbour.link.drain()
        self.neighbour.expect(NIM)
        records = exchange(self.client, {**registers(1, 0x40), "140": time_of_day(self.now_s())})
        self.assertEqual(types(records), WHOLE_EXCHANGE)
        self.assertTrue(all(map(is_new("140"), records)), records)

    def assert_nothing_was_lost(self):
        reports = [record for record in self.display.records if record.cat == 48]
        self.assertEqual({(report.type, report["161"]) for report in reports},
                         {(5, reports[0]["161"])})
        for report in reports[2:]:
            self.assertAlmostEqual(asterix.read_velocity(report["200"])[0], 450, delta=5)
        self.assertFalse({Type.ABORT_REQ, Type.RELEASE_REQ} & set(types(self.user.link.records)))
        self.assertNotIn(STOP, types(self.neighbour.link.records))
        self.assertEqual(self.modesd.json("status")["cluster"]["members"], ["20/1", "20/2"])
        self.assertEqual(self.modesd.metric("modesd_sensor_failures_total"), 0)
        self.assertEqual(self.modesd.metric("modesd_datalink_open_requests"), 1)

    def open_gicb_until(self, number, end_s):
        self.user.gicb(number, {"028": u16(3600), "030": u16(8 << 11), "002": time_of_day(end_s)})
        self.user.link.expect(18, Type.GICB_RESPONSE, lambda record: record["025"] == u32(number))

    def step(self, step_s):
        self.set_clock(self.now_s() + step_s)
        self.assert_served(self.now_s())
        logged_s = float(self.modesd.log().rpartition("has stepped by ")[2].split()[0])
        self.assertAlmostEqual(logged_s, step_s, delta=1.2)

    def test_a_step_forwards_reaches_an_end_time_and_no_timer(self):
        self.open_gicb_until(2, NOON_S + 1800)
        self.step(3600)
        self.assertEqual(self.user.expect(Type.GICB_ACK, 0x30)["025"], u32(2))
        self.assert_nothing_was_lost()

    def test_steps_backwards_hold_up_nothing(self):
        for step_s in -3600, -10:
            for link in self.display, self.user.link, self.neighbour.link:
                link.drain()
            self.step(step_s)
        self.assert_nothing_was_lost()

    def test_midnight(self):
        """On a slow machine the clock is put back until a report has come before midnight."""
        self.set_clock(DAY_S - 120)
        self.open_gicb_until(2, 0.25)

        def has_late_report():
            if not 0 < between(self.now_s(), 0) < 2:
                self.set_clock(DAY_S - 0.6)
            return any(record.cat == 48 and seconds(record) > DAY_S - 2
                       for record in self.display.drain())
        wait_for(has_late_report, "a report just before midnight")
        self.assert_served(0)
        self.assertEqual(self.user.expect(Type.GICB_ACK, 0x30)["025"], u32(2))
        self.assert_nothing_was_lost()
        self.assertNotRegex(self.modesd.log(), r"stepped by [-+]8\d{4}")
        self.assertTrue(all(seconds(record, "140" if record.cat == 48 else "030") < DAY_S
                            for record in self.display.records))
