"""Peers that misbehave, while a healthy one must still be served."""

import contextlib
import os
import pathlib
import resource
import signal
import socket
import struct
import threading
import time

from datalink_peers import Type
from harness import (MODESD, PATIENCE_S, ProcessTest, datalink, directed, free_port, surveillance,
                     wait_for)
from link_peers import STATION, ask, associate, cluster, expect_answer, peer, request, user_message

ENDED = "modesd_link_connections_ended_total"
FLOOD_BLOCKS = 1_000_000  # at most


def cpu_seconds(daemon):
    fields = pathlib.Path(f"/proc/{daemon.process.pid}/stat").read_text().rsplit(")")[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def descriptors(daemon):
    return len(os.listdir(f"/proc/{daemon.process.pid}/fd"))


def limit(daemon, kind, value):
    resource.prlimit(daemon.process.pid, kind, (value, resource.getrlimit(kind)[1]))


class Faults(ProcessTest):
    def serve(self, more="", datalink_more=""):
        self.ports = {name: free_port() for name in ("cluster", "datalink", "directed")}
        url = {name: f"tcp://127.0.0.1:{port}" for name, port in self.ports.items()}
        self.modesd = self.start(
            STATION + datalink(url["datalink"], datalink_more) + directed(url["directed"])
            + cluster(url["cluster"], {"19/9": 'address = "tcp://127.0.0.1:9";'}) + more)
        self.healthy = self.connect("directed")
        ask(self.healthy)

    def connect(self, function):
        return self.tcp(self.ports[function])

    def assert_resting(self):
        """A spinning daemon would take all of a core, or on a busy machine a good part of one."""
        before = cpu_seconds(self.modesd)
        time.sleep(0.4)
        self.assertLess(cpu_seconds(self.modesd) - before, 0.1)

    def send_without_reading(self, function, block):
        deaf = self.connect(function)
        deaf.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
        with self.assertRaises(ConnectionError):
            for _ in range(FLOOD_BLOCKS // 1000):
                deaf.send_octets(block * 1000)
                ask(self.healthy)

    @contextlib.contextmanager
    def flood(self, link, octets):
        def pour():
            for _ in range(FLOOD_BLOCKS // 100):
                if not is_over.is_set():
                    link.send_octets(octets)
                    has_begun.set()

        has_begun, is_over = threading.Event(), threading.Event()
        thread = threading.Thread(target=pour)
        thread.start()
        try:
            self.assertTrue(has_begun.wait(PATIENCE_S))
            yield
        finally:
            is_over.set()
            thread.join()

    def test_a_peer_that_stops_reading_is_cut_off(self):
        self.serve("links = { max_queue_kb = 64; };")
        self.send_without_reading("directed", request(1, "20/211"))
        self.assertEqual(self.modesd.metric(ENDED, reason="queue_full"), 1)
        self.assertIn("not reading", peer(self.modesd, "20/211")["last_error"])
        self.assertEqual(self.modesd.metric("modesd_link_queued_bytes"), 0)
        ask(self.connect("directed"), "20/211")

    def test_an_output_that_stops_reading_is_cut_off_and_redialled(self):
        listener, display = self.listener(), self.udp()
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        daemon = self.start(
            STATION.replace("aircraft = (  );", "traffic = { count = 2000; seed = 1; };")
            + surveillance(f"tcp://127.0.0.1:{listener.getsockname()[1]}", display.url)
            + "links = { max_queue_kb = 64; };")
        self.accept(listener)
        self.accept(listener).expect(48)
        self.assertGreaterEqual(daemon.metric(ENDED, reason="queue_full"), 1)
        display.expect(48)

    def test_a_flood_neither_shuts_out_others_nor_fills_the_log(self):
        udp_port, tcp_port = free_port(), free_port()
        daemon = self.start(STATION + datalink(f"udp://127.0.0.1:{udp_port}")
                            + directed(f"tcp://127.0.0.1:{tcp_port}"))
        healthy = self.tcp(tcp_port)
        with self.flood(self.udp(udp_port), user_message(Type.ASSOCIATE_REQ, "20/77") * 100), \
                self.flood(self.tcp(tcp_port), request(1, "20/77") * 100):
            while daemon.metric("modesd_records_dropped_total", reason="unknown_peer") < 50000:
                ask(healthy)
            ask(self.tcp(tcp_port), "20/211")
        self.assertLess(len(daemon.log().splitlines()), 200)

    def test_a_peer_may_send_one_octet_at_a_time(self):
        self.serve()
        slow = self.connect("directed")
        for octet in request(1, "20/211") + request(2, "20/211"):
            slow.send_octets(bytes([octet]))
            ask(self.healthy)
        expect_answer(slow, 1)
        expect_answer(slow, 2)

    def test_a_user_that_vanishes_in_mid_block_can_come_back(self):
        self.serve(datalink_more="t3_s = 0.3;")
        vanished = self.connect("datalink")
        associate(vanished)
        vanished.send_octets(user_message(Type.ASSOCIATE_REQ)[:5])
        self.assertEqual(vanished.expect(18, Type.ABORT_REQ).int("001") & 15, 8)
        ask(self.healthy)
        self.assertEqual(associate(self.connect("datalink")), 0)

    def test_a_reconnect_loop_leaves_nothing_behind(self):
        self.serve()
        before = descriptors(self.modesd)
        for turn in range(300):
            link = self.connect("datalink")
            if turn % 3:
                self.assertEqual(associate(link), 0)
            if turn % 2:
                link.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            link.socket.close()
            ask(self.healthy)
        wait_for(lambda: descriptors(self.modesd) <= before, "the connections to be closed")
        self.assertLess(len(self.modesd.log().splitlines()), 200)

    def test_a_peer_cannot_hoard_connections(self):
        self.serve()
        links = [self.connect("directed") for _ in range(17)]
        for link in links[:16] + [links[0], links[16]]:
            ask(link, "20/211")
        links[1].expect_close()
        ask(links[0], "20/211")
        ask(self.healthy)

    def test_at_the_limit_the_oldest_stranger_goes_and_then_newcomers_are_refused(self):
        self.serve("links = { max_connections = 4; };")
        oldest, *others = [self.connect("directed") for _ in range(4)]
        oldest.expect_close()
        for link in others:
            ask(link)
        self.connect("directed").expect_close()
        ask(self.healthy)
        others[0].socket.shutdown(socket.SHUT_WR)
        others[0].expect_close()
        self.assertEqual(self.modesd.metric("modesd_connections_refused_total"), 1)
        self.assertEqual(self.modesd.metric("modesd_connections_evicted_total"), 1)

    def fill_with_identified_peers(self):
        for name in ["20/210", "20/211"] * 15:
            link = self.connect("directed")
            try:
                ask(link, name)
            except (AssertionError, ConnectionError):
                return
        self.fail("no connection was refused")

    def assert_operator_gets_in(self):
        for _ in range(3):
            self.assertEqual(self.modesd.json("status")["station"], "20/1")
            self.assertEqual(self.modesd.get("/healthz")[0], 200)
        self.assertEqual(self.modesd.control("reload").returncode, 0)

    def test_an_operator_gets_in_when_peers_hold_every_connection(self):
        self.serve("links = { max_connections = 4; };")
        self.fill_with_identified_peers()
        self.assert_operator_gets_in()
        self.tcp(self.modesd.http_port)
        self.connect("directed").expect_close()

    def test_an_operator_gets_in_when_peers_would_take_every_descriptor(self):
        self.serve()
        limit(self.modesd, resource.RLIMIT_NOFILE, descriptors(self.modesd) + 12)
        self.fill_with_identified_peers()
        self.assert_operator_gets_in()

    def test_more_idle_connections_than_descriptors_on_every_port(self):
        self.serve()
        limit(self.modesd, resource.RLIMIT_NOFILE, 48)
        for port in [*self.ports.values(), self.modesd.http_port, None]:
            for _ in range(60):
                if port:
                    self.tcp(port)
                else:
                    idle = self.enterContext(socket.socket(socket.AF_UNIX))
                    idle.connect(str(self.modesd.socket_path))
                # A turn of the loop for each, or the backlog could evict the user before it speaks.
                ask(self.healthy)
            self.assertEqual(associate(self.connect("datalink")), 0)
            self.assertEqual(self.modesd.get("/metrics")[0], 200)
            self.assertEqual(self.modesd.control("reload").returncode, 0)
        self.assert_resting()
        self.assertGreater(self.modesd.metric("modesd_connections_evicted_total"), 250)

    def test_without_any_descriptor_it_waits_and_then_accepts(self):
        self.serve()
        limit(self.modesd, resource.RLIMIT_NOFILE, 3)
        user = self.connect("datalink")
        self.tcp(self.modesd.http_port)
        self.assert_resting()
        ask(self.healthy)
        limit(self.modesd, resource.RLIMIT_NOFILE, 256)
        self.assertEqual(associate(user), 0)
        self.assertEqual(self.modesd.get("/metrics")[0], 200)

    def test_after_kill_9_it_starts_on_the_same_ports_and_control_socket(self):
        self.serve()
        associate(self.connect("datalink"))
        self.modesd.stop(signal.SIGKILL)
        self.modesd.start()
        self.assertEqual(associate(self.connect("datalink")), 0)
        ask(self.connect("directed"))
        self.assertEqual(self.modesd.json("status")["station"], "20/1")

    def test_under_a_memory_cap_the_limits_come_first(self):
        if b"__asan_init" in pathlib.Path(MODESD).read_bytes():
            self.skipTest("AddressSanitizer needs an unlimited address space")
        self.serve()
        limit(self.modesd, resource.RLIMIT_DATA, 64 << 20)
        for _ in range(600):
            self.connect("cluster").send_octets(b"\x11\xff\xff" + bytes(65000))
        wait_for(lambda: self.modesd.metric("modesd_connections_evicted_total") >= 600 - 511)
        self.send_without_reading("directed", request(1, "20/211"))
        self.assertEqual(self.modesd.metric(ENDED, reason="queue_full"), 1)
        self.assertEqual(self.modesd.metric(ENDED, reason="error"), 0)
        self.assertEqual(associate(self.connect("datalink")), 0)
