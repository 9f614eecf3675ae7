"""HTTP: /healthz, the page's files, and clients that misbehave."""

import json
import resource
import socket
import time

from asterix import node, time_of_day, u8
from datalink_peers import Type
from harness import ROOT, aircraft, datalink, free_port, sim, station, utc_now, wait_for
from monitored import MonitorTest, read_all

PLAIN = station() + sim(aircraft())


class Http(MonitorTest):
    def exchange(self, daemon, request):
        sock = self.tcp(daemon.http_port).socket
        sock.sendall(request)
        return sock.recv(1 << 16).decode()

    def assert_rests(self, daemon):
        """A loop that spins is always runnable. One that waits is found asleep, again and again."""
        def is_asleep():
            time.sleep(0.002)
            with open(f"/proc/{daemon.process.pid}/stat") as status:
                return status.read().rsplit(")", 1)[1].split()[0] == "S"

        wait_for(lambda: all(is_asleep() for _ in range(5)), "the daemon to rest")

    def test_healthz_names_a_silent_sensor_until_it_returns(self):
        port = free_port()
        daemon = self.start(station() + 'sensor = { type = "radar"; scan_period_s = 0.25;'
                                        f' input = "udp://127.0.0.1:{port}"; }};')
        wait_for(lambda: daemon.get("/healthz")[0] == 503)
        self.assertRegex(daemon.get("/healthz")[1], r"^sensor: \w.*\n$")
        self.assertRegex(daemon.control("status").stdout, "ALARM +sensor: ")
        self.assertEqual(daemon.metric("modesd_alarms"), 1)
        feed = self.udp(port)

        def is_well():
            feed.send(34, {"010": node("20/4"), "000": u8(1), "030": time_of_day(utc_now())})
            return daemon.get("/healthz") == (200, "ok\n")

        wait_for(is_well)

    def test_every_file_of_the_page_is_built_in(self):
        daemon = self.start(PLAIN, cwd="/")
        for file in (ROOT / "daemon/monitor/page").glob("[!.]*"):
            path = "/" if file.name == "index.html" else f"/{file.name}"
            self.assertEqual(daemon.get(path + "?x=1"), (200, file.read_text()))

    def test_the_maps_and_their_digest_follow_a_reload(self):
        def northern_edge():
            maps, live = (json.loads(daemon.get(f"/{name}.json")[1]) for name in ("maps", "live"))
            ring, = maps["own"]["lockout"]
            return maps["digest"] == live["maps_digest"] and (round(max(ring)[0]), maps["digest"])

        daemon = self.start(PLAIN)
        latitude, digest = northern_edge()
        self.assertEqual(latitude, 53)
        daemon.write_config(PLAIN.replace("range_nm = 200", "range_nm = 60"))
        daemon.control("reload")
        wait_for(lambda: (edge := northern_edge()) and edge[0] == 51 and edge[1] != digest)

    def test_it_only_reads_and_refuses_the_rest(self):
        daemon = self.start(PLAIN)
        for request, status in ((b"GET /modesd.conf HTTP/1.1\r\n\r\n", 404),
                                (b"GET /../modesd.conf HTTP/1.0\r\n\r\n", 404),
                                (b"GET http://127.0.0.1 HTTP/1.1\r\n\r\n", 404),
                                (b"DELETE / HTTP/1.1\r\n\r\n", 405),
                                (b"POST / HTTP/1.1\r\nContent-Length: 99999999\r\n\r\n", 413),
                                (b"GET /" + b"a" * 20000, 400), (b"\x00\xff\r\n\r\n", 400)):
            self.assertRegex(self.exchange(daemon, request), rf"^HTTP/1\.[01] {status} ")
        head = self.exchange(daemon, b"HEAD /healthz HTTP/1.1\r\n\r\n")
        self.assertRegex(head, r"(?s)200 OK\r\n.*Content-Length: 3\r\n.*\r\n\r\n$")
        wait_for(lambda: daemon.metric("modesd_connections") == 1, "all but the scrape to close")

    def test_more_idle_connections_than_descriptors_lock_nobody_out(self):
        port = free_port()
        daemon = self.start(PLAIN + datalink(f"tcp://127.0.0.1:{port}"))
        resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (48, 48))
        gdlp = self.associate(port)
        self.ask_each_scan(gdlp)
        idle = [self.tcp(daemon.http_port) for _ in range(150)]
        idle[-1].send_octets(b"GET /metr")
        for _ in range(60):
            self.control_socket(daemon)
        wait_for(lambda: daemon.metric("modesd_connections_evicted_total") > 150)
        idle[0].expect_close()
        self.assert_rests(daemon)
        self.associate(port, "20/201")
        self.assertEqual(daemon.control("reload").returncode, 0)
        gdlp.drain()
        gdlp.expect(18, Type.GICB_RESPONSE)

    def test_without_any_descriptor_it_rests_and_then_serves(self):
        daemon = self.start(PLAIN)
        limits = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (3, limits[1]))
        waiting = self.tcp(daemon.http_port).socket
        waiting.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
        self.assert_rests(daemon)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, limits)
        self.assertTrue(read_all(waiting).endswith(b"\r\n\r\nok\n"))

    def test_clients_that_ask_and_never_read_are_cut_off(self):
        daemon = self.start(station() + sim(scan_s=1, more="traffic = { count = 3000; };"))
        wait_for(lambda: daemon.metric("modesd_tracks") > 2500)

        def ask_and_go_on_talking():
            sock = self.enterContext(socket.socket())
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)
            sock.connect(("127.0.0.1", daemon.http_port))
            sock.send(b"GET /live.json HTTP/1.1\r\n\r\n" * 4000, socket.MSG_DONTWAIT)
            return daemon.metric("modesd_http_answers_cut_off_total")

        wait_for(ask_and_go_on_talking)
        self.assert_rests(daemon)
        self.assertGreater(len(json.loads(daemon.get("/live.json")[1])["tracks"]), 2500)
