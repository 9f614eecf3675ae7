"""The control socket, and the commands of modesctl that use it."""

import json
import os
import re
import signal
import socket
import stat

from asterix import encode
from datalink_peers import Type, message
from harness import (MODESD, PATIENCE_S, aircraft, datalink, free_port, modesctl, run, sim, station,
                     wait_for)
from monitored import MonitorTest, cluster, read_all

PLAIN = station() + sim(aircraft())


class Showing(MonitorTest):
    def test_status_of_a_lone_station(self):
        daemon = self.start(PLAIN)
        wait_for(lambda: daemon.json("status")["tracks"] == 1)
        status = daemon.json("status")
        self.assertEqual([status[key] for key in ("station", "ii_code", "si_code", "healthy")],
                         ["20/1", 5, None, True])
        self.assertEqual([status["cluster"][key] for key in ("mode", "state", "members")],
                         ["stand-alone", 0, ["20/1"]])
        self.assertRegex(daemon.control("status").stdout, r"Health +ok\n(.*\n)*Code +II 5\n")
        wait_for(lambda: "STATUS=20/1: II 5, 1 track, stand-alone in state 0, 0 of 0 peers up"
                 in daemon.notices(), "the STATUS line")

    def test_tracks_south_and_west_of_zero(self):
        flight = aircraft(latitude=-0.05, longitude=-8.005).replace("450", "0")
        daemon = self.start(station(latitude=-1.0, longitude=-8.0) + sim(flight))
        track, = wait_for(lambda: daemon.json("tracks"))
        self.assertEqual([track[key] for key in ("address", "callsign", "mode_a", "flight_level")],
                         ["3C6586", "TEST42", "1000", 350])
        self.assertAlmostEqual(track["latitude"], -0.05, places=4)
        self.assertAlmostEqual(track["longitude"], -8.005, places=4)
        titles, row = daemon.control("tracks").stdout.splitlines()
        self.assertEqual(titles.index("CALLSIGN"), row.index("TEST42"))
        self.assertEqual(titles.index("FL ") + len("FL"), row.index("350") + len("350"))

    def test_peers_and_requests(self):
        port = free_port()
        daemon = self.start(PLAIN + datalink(f"tcp://127.0.0.1:{port}"))
        self.ask_each_scan(self.associate(port))
        self.tcp(port).send(18, message(Type.GICB, "20/201"))
        wait_for(lambda: daemon.json("peers")[1]["last_error"])
        gdlp, local = daemon.json("peers")
        self.assertEqual([gdlp[key] for key in ("id", "state", "up", "received", "last_error")],
                         ["20/200", "associated", True, 2, None])
        self.assertRegex(daemon.control("peers").stdout,
                         rf"\n20/201 +datalink +local .* {re.escape(local['last_error'])}\n")
        request, = daemon.json("requests")
        self.assertEqual([request[key] for key in ("peer", "kind", "number", "address")],
                         ["20/200", "gicb", 7, "3C6586"])
        self.assertRegex(daemon.control("requests").stdout, r"\n20/200 +datalink +gicb +7 +3C6586")

    def test_every_command_has_help_with_an_example(self):
        names = re.findall(r"^  ([a-z][a-z-]+)  +\S", modesctl("--help").stdout, re.MULTILINE)
        self.assertIn("watch", names)
        for name in names:
            self.assertRegex(modesctl(name, "--help").stdout,
                             rf"(?s)Examples?:\n.*modesctl.*{name}")

    def test_json_before_the_command(self):
        daemon = self.start(PLAIN)
        self.assertEqual(json.loads(daemon.control("--json", "status").stdout)["station"], "20/1")
        for words in (["--json", "log-level", "debug"], ["--json", "log-level", "--", "debug"],
                      ["--json", "--json", "log-level", "--json"]):
            self.assertEqual(json.loads(daemon.control(*words).stdout), {"log_level": "debug"})
        self.assertEqual(modesctl("--json").returncode, 64)

    def test_json_is_refused_by_a_command_without_it(self):
        for words in (["--json", "encode"], ["encode", "--json"]):
            done = modesctl(*words)
            self.assertEqual((done.returncode, done.stdout), (64, ""))
            self.assertIn("modesctl encode: unknown option --json", done.stderr)

    def test_bad_usage_and_no_daemon(self):
        for words in (["status", "now"], ["tracks", "--jsn"], ["state"], ["state", "256"],
                      ["log-level", "loud"], ["watch", "--peer", "20"], ["watch", "--count", "0"],
                      ["watch", "--direction", "in, out"], ["watch", "--function", "data"]):
            self.assertEqual(modesctl("--socket", self.folder() / "none", *words).returncode, 64)
        done = modesctl("--socket", self.folder() / "none", "status")
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("is modesd running", done.stderr)


class States(MonitorTest):
    def test_a_controller_holds_a_state_and_lets_go(self):
        ports = {name: free_port() for name in ("20/1", "20/2", "20/99")}
        first = self.start(PLAIN + cluster(ports, "20/1"))
        self.start(station("20/2", longitude=11.0) + sim() + cluster(ports, "20/2"))
        controller = self.start('station = { id = "20/99"; };' + cluster(ports, "20/99"))

        def follows(state, code):
            status = first.json("status")
            return (status["cluster"]["mode"], status["cluster"]["state"],
                    status["ii_code"]) == ("central", state, code)

        wait_for(lambda: follows(1, 7))
        self.assertEqual(first.json("status")["cluster"]["members"], ["20/1", "20/2"])
        self.assertEqual(first.json("status")["cluster"]["states_digest"],
                         controller.json("status")["cluster"]["states_digest"])
        self.assertEqual(controller.control("state", 0).returncode, 0)
        wait_for(lambda: follows(0, 5))
        self.assertIn("in state 0 by the operator", controller.control("status").stdout)
        self.assertEqual(controller.control("state", 9).returncode, 1)
        self.assertEqual(controller.control("state", "auto").returncode, 0)
        wait_for(lambda: follows(1, 7))
        self.assertEqual(controller.get("/healthz"), (200, "ok\n"))
        self.assertEqual(controller.metric("modesd_cluster_state"), 1)
        for other in first, self.start(PLAIN):
            done = other.control("state", 1)
            self.assertEqual(done.returncode, 1)
            self.assertIn("not a cluster controller", done.stderr)


class Watching(MonitorTest):
    def setUp(self):
        self.port = free_port()
        self.running = self.start(PLAIN + datalink(f"udp://127.0.0.1:{self.port}"))

    def test_filters(self):
        both_ways = self.watch(self.running, "--peer", "20/201", "--count", "2", "--json")
        reports = self.watch(self.running, "--address", "3c6586", "--category", "18",
                             "--direction", "out", "--function", "datalink", "--count", "1")
        for user in "20/200", "20/201":
            link = self.udp(self.port)
            link.send(18, message(Type.ASSOCIATE_REQ, user))
        lines = map(json.loads, both_ways.communicate(timeout=PATIENCE_S)[0].splitlines())
        self.assertEqual([(line["direction"], line["remote"], line["type"]) for line in lines],
                         [("in", link.url, "Associate_req"), ("out", link.url, "Associate_resp")])
        self.assertRegex(reports.communicate(timeout=PATIENCE_S)[0],
                         r'^\S+ out udp://\S+ CAT018 Aircraft_report: 036{SAC=20 SIC=1} .*"3C6586"')
        self.assertEqual((both_ways.returncode, reports.returncode), (0, 0))

    def test_its_json_encodes_to_the_same_block(self):
        watcher = self.watch(self.running, "--count", "1", "--json")
        block = encode(18, message(Type.ASSOCIATE_REQ))
        self.udp(self.port).send_octets(block)
        line = watcher.communicate(timeout=PATIENCE_S)[0]
        self.assertEqual(modesctl("encode", stdin=line.encode(), text=False).stdout, block)

    def test_damage_is_shown_and_the_next_block_is_read(self):
        watcher = self.watch(self.running, "--count", "3", "--json")
        stranger = encode(18, message(Type.ASSOCIATE_REQ, "9/9"))
        self.udp(self.port).send_octets(bytes.fromhex("120004e0") + stranger + b"\x12\x00")
        damaged, whole, cut = map(json.loads,
                                  watcher.communicate(timeout=PATIENCE_S)[0].splitlines())
        self.assertIn("I018/036", damaged["error"])
        self.assertEqual(whole["items"]["036"], {"SAC": 9, "SIC": 9})
        self.assertEqual((cut["hex"], "error" in cut), ("1200", True))

    def test_a_watcher_that_does_not_read_is_told_what_it_missed(self):
        sock, link = self.control_socket(self.running), self.udp(self.port)
        sock.sendall(b"watch\n")

        def has_skipped():
            link.send_octets(b"\x63\xea\x60" + bytes(59997))
            return self.running.metric("modesd_watch_skipped_total")

        wait_for(has_skipped)
        with sock.makefile() as stream:
            line = next(line for line in map(json.loads, stream) if "skipped" in line)
        self.assertEqual(line["skipped"], self.running.metric("modesd_watch_skipped_total"))

    def test_the_ninth_is_refused_and_a_stop_is_noticed(self):
        watcher = self.watch(self.running)
        answers = [self.ask(self.running, b"watch\n") for _ in range(8)]
        self.assertEqual(answers[-2:], [{"result": "watching"},
                                        {"error": "there are 8 watchers already"}])
        self.running.stop()
        self.assertIn("the daemon has stopped", watcher.communicate(timeout=PATIENCE_S)[1])
        self.assertEqual(watcher.returncode, 1)


class TheSocket(MonitorTest):
    def test_it_is_for_owner_and_group_whatever_the_umask_and_goes_with_the_daemon(self):
        for umask in 0, 0o077:
            daemon = self.start(PLAIN, umask=umask)
            self.assertEqual(stat.S_IMODE(daemon.socket_path.stat().st_mode), 0o660)
            daemon.stop()
            self.assertFalse(daemon.socket_path.exists())

    def test_its_directory_is_made_if_it_is_missing(self):
        daemon = self.daemon(PLAIN)
        daemon.config_path.write_text(PLAIN + 'control = { socket = "run/modesd.sock"; };')
        daemon.socket_path = daemon.folder / "run" / "modesd.sock"
        self.assertEqual(daemon.start().json("status")["station"], "20/1")
        self.assertEqual(daemon.socket_path.parent.stat().st_mode & stat.S_IRWXO, 0)

    def test_a_restart_after_kill_9_gets_the_socket_and_the_ports(self):
        port = free_port()
        daemon = self.start(PLAIN + datalink(f"tcp://127.0.0.1:{port}"))
        self.associate(port)
        daemon.get("/healthz")
        daemon.stop(signal.SIGKILL)
        self.assertIn("no daemon is listening", daemon.control("status").stderr)
        daemon.start()
        self.associate(port)
        self.assertEqual(daemon.json("status")["peers"]["up"], 1)
        self.assertEqual(daemon.get("/healthz")[0], 200)

    def test_a_second_daemon_leaves_a_live_socket_and_a_file_alone(self):
        daemon = self.start(PLAIN)
        other = daemon.folder / "other.conf"
        for name, cause in ("modesd.sock", "another process"), ("other.conf", "not a socket"):
            other.write_text(f'{PLAIN} control = {{ socket = "{name}"; }};')
            done = run(MODESD, "--config", other)
            self.assertEqual(done.returncode, 1)
            self.assertIn(cause, done.stderr)
        self.assertTrue(other.is_file())
        self.assertEqual(daemon.json("status")["station"], "20/1")

    def test_a_path_longer_than_a_socket_address(self):
        daemon = self.daemon(PLAIN)
        daemon.socket_path = daemon.folder / ("d" * 120) / "modesd.sock"
        os.mkdir(daemon.socket_path.parent)
        daemon.config_path.write_text(f'{PLAIN} control = {{ socket = "{daemon.socket_path}"; }};')
        self.assertEqual(daemon.start().json("status")["station"], "20/1")

    def test_bad_requests_are_refused_while_others_idle(self):
        daemon = self.start(PLAIN)
        self.control_socket(daemon).sendall(b"sta")
        for request, cause in ((b"\xff\x1b\n", r"no command '\xff\x1b'"), (b"\n", "no command"),
                               (b"x" * 300, "at most 256"), (b"status now\n", "no argument"),
                               (b"state -1\n", "0 to 255"), (b"state\n", "0 to 255"),
                               (b"log-level loud\n", "no log level")):
            self.assertIn(cause, self.ask(daemon, request)["error"])
        half_closed = self.control_socket(daemon)
        half_closed.sendall(b"status\r\n")
        half_closed.shutdown(socket.SHUT_WR)
        self.assertEqual(json.loads(read_all(half_closed))["result"]["station"], "20/1")
