"""A plug-in that fails, stalls or breaks the rules inside the real daemon."""

import re

from asterix import listed, u8, u32
from cluster_peers import NIM, STOP
from datalink_peers import JET, Type, User
from directed_peers import ACKNOWLEDGE, COMPLETED, FINISHED, N, REJECT, answers, registers, types
from harness import ProcessTest, datalink, free_port, station, wait_for
from served import ServedTest
from shared_objects import plugin, set_link, shared_object


def faulty(**options):
    return plugin(shared_object("faulty_driver"), scan_period_s=0.25, **options)


def is_nogo(record):
    return "050" in record and bool(record["050"][1] & 0x80)


def is_last_report(record):
    return len(record["170"]) > 1 and bool(record["170"][1] & 0x80)


class Outages(ServedTest):
    def serve_until(self, trouble, **options):
        """The uplink is never heard, and the directed request waits for a far-off pass."""
        self.switch = self.folder() / "switch"
        self.serve(faulty(switch=str(self.switch), deaf=True, **options), "lead_time_s = 20;")
        self.user.uplink(2, b"\1\2\3\4")
        self.user.expect(Type.UPLINK_ACK, 0x00)
        self.client.send(7, registers(3, 0x44))
        self.client.expect(7, ACKNOWLEDGE)
        self.assertEqual(self.modesd.get("/healthz")[0], 200)
        self.display.drain()
        self.neighbour.link.drain()
        self.has_failed = trouble != "stall"  # a stall is only a gap in the tracks
        set_link(self.switch, trouble)

    def assert_down(self, cause):
        self.display.expect(34, where=is_nogo)
        status, body = self.modesd.get("/healthz")
        self.assertEqual(status, 503)
        self.assertRegex(body, cause)
        self.assertEqual(self.modesd.metric("modesd_sensor_up"), 0)

        finished, completed = answers(self.client, 3)
        self.assertEqual((finished.type, finished["450"][1], completed.type),
                         (FINISHED, N, COMPLETED))
        self.client.send(7, registers(4, 0x44))
        self.assertEqual(types(answers(self.client, 4)), [REJECT])

        if self.has_failed:
            self.assertEqual(self.user.expect(Type.GICB_ACK, 0x21)["025"], u32(1))
        else:
            self.user.send(Type.CANCEL_UPLINK, {"005": JET, "016": u32(2)})
        ack = self.user.expect(Type.UPLINK_ACK)
        self.assertEqual(ack["017"], listed([u32(2)]))
        # The second if the sensor had the packet.
        self.assertIn(ack["001"], (u8(0x21 if self.has_failed else 0x20), u8(0x23)))
        self.user.gicb(5)
        refusal = self.user.expect(Type.GICB_ACK, 0x12 if self.has_failed else 0x13)
        self.assertEqual(refusal["025"], u32(5))
        wait_for(lambda: self.modesd.json("status")["tracks"] == 0, "the tracks' end")
        self.assertEqual(self.modesd.metric("modesd_datalink_open_requests"),
                         0 if self.has_failed else 1)

        self.assertEqual(self.neighbour.expect(STOP)["220"], JET)
        self.display.expect(48, where=is_last_report)
        self.neighbour.link.drain()
        self.user.link.drain()
        for _ in range(2):  # four NIM periods
            self.user.expect(Type.KEEP_ALIVE)
        self.assertNotIn(NIM, types(self.neighbour.link.drain()))

    def assert_returns(self):
        self.display.drain()
        set_link(self.switch, "work")
        self.display.expect(34, where=lambda record: "050" in record and not is_nogo(record))
        if self.has_failed:
            self.user.expect(Type.REPORT)
            self.user.gicb(1)
        self.user.expect(Type.GICB_RESPONSE, 0x30 if self.has_failed else 0x50)
        self.assertEqual(self.ask_for_track_data()["220"], JET)
        wait_for(lambda: self.modesd.get("/healthz")[0] == 200, "health")

    def openings(self):
        return [float(at_s) for at_s in re.findall(r"opening \d+ at ([\d.]+) s", self.modesd.log())]

    def test_a_failure_ends_all_business_and_the_sensor_is_reopened_with_back_off(self):
        self.serve_until("fail")
        self.assert_down("power")
        wait_for(lambda: len(self.openings()) >= 2, "a try to open it")
        wait_for(lambda: "still no power" in self.modesd.get("/healthz")[1], "the new cause")
        self.assert_returns()
        first, second, third = self.openings()[:3]
        self.assertGreater(second - first, 0.49)
        self.assertGreater(third - second, 0.99)
        self.assertNotIn("\033", self.modesd.log())

    def test_a_failure_that_a_thread_posts(self):
        self.serve_until("fail", threaded=True)
        self.assert_down("power")
        self.assert_returns()

    def test_a_stalled_sensor_is_down_until_it_speaks_again(self):
        self.serve_until("stall")
        self.assert_down("nothing for 3 scans")
        self.assert_returns()
        self.assertEqual(len(self.openings()), 1)


class BrokenRules(ProcessTest):
    def assert_still_serves(self, **options):
        port = free_port()
        daemon = self.start(station() + faulty(**options) + datalink(f"tcp://127.0.0.1:{port}"))
        user = User(self.tcp(port)).associate()
        user.gicb(1)
        user.expect(Type.GICB_RESPONSE, 0x30)
        return daemon

    def test_an_event_emitted_from_a_thread_is_posted(self):
        self.assert_still_serves(fault="emit-from-thread", threaded=True)

    def test_a_timer_set_from_a_thread_is_ignored(self):
        daemon = self.assert_still_serves(fault="timer-from-thread", threaded=True)
        self.assertIn("ignored set_timer", daemon.log())

    def test_a_null_event_is_ignored(self):
        self.assert_still_serves(fault="null-event")

    def test_a_second_outcome_is_counted(self):
        daemon = self.assert_still_serves(fault="two-outcomes")
        self.assertGreater(daemon.metric("modesd_sensor_bad_events_total"), 0)

    def test_posted_events_are_bounded(self):
        daemon = self.assert_still_serves(fault="floods")
        self.assertEqual(daemon.metric("modesd_sensor_events_refused_total"), 5000 - 4096)
