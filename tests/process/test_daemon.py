"""The daemon's life, its peer checks and its surveillance outputs."""

import os
import signal
import socket
import subprocess
import time

import asterix
from asterix import u8
from datalink_peers import Type, message
from harness import (MODESD, PATIENCE_S, ProcessTest, aircraft, datalink, free_port, run, sim,
                     station, wait_for)


class Life(ProcessTest):
    def test_usage(self):
        for arguments in [], ["--frobnicate"], ["--config"], ["--config", "a", "b"]:
            self.assertEqual(run(MODESD, *arguments).returncode, 64, arguments)
        self.assertIn("Example:", run(MODESD, "--help").stdout)
        self.assertRegex(run(MODESD, "--version").stdout, r"^modesd \d+\.\d+\.\d+\n$")

    def test_a_missing_config_is_a_bad_config(self):
        done = run(MODESD, "--config", self.folder() / "absent.conf")
        self.assertEqual(done.returncode, 78)
        self.assertIn("absent.conf: ", done.stderr)

    def test_a_port_in_use_is_named(self):
        port = self.listener().getsockname()[1]
        daemon = self.daemon(station() + sim() + datalink(f"tcp://127.0.0.1:{port}"))
        done = run(MODESD, "--config", daemon.config_path)
        self.assertEqual(done.returncode, 1)
        self.assertIn(f"127.0.0.1:{port}", done.stderr)
        self.assertFalse(daemon.socket_path.exists())

    def test_a_stop_releases_the_users(self):
        for how in signal.SIGTERM, signal.SIGINT:
            port = free_port()
            daemon = self.start(station() + sim() + datalink(f"tcp://127.0.0.1:{port}"))
            gdlp = self.tcp(port)
            gdlp.send(18, message(Type.ASSOCIATE_REQ))
            gdlp.expect(18, 1)
            self.assertEqual(daemon.stop(how), 0)
            gdlp.expect(18, 2)
            self.assertIn("STOPPING=1", daemon.notices())
            self.assertFalse(daemon.socket_path.exists())

    def test_systemd_is_told(self):
        daemon = self.start(station() + sim(aircraft()), env={"WATCHDOG_USEC": "300000"})
        wait_for(lambda: daemon.notices().count("WATCHDOG=1") >= 3, "the watchdog")
        wait_for(lambda: any(line.startswith("STATUS=") and "1 track" in line
                             for line in daemon.notices()), "a status")
        daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: daemon.notices().count("READY=1") == 2, "the reload")
        at = daemon.notices().index("RELOADING=1")
        self.assertRegex(daemon.notices()[at + 1], r"^MONOTONIC_USEC=\d+$")

    def test_a_manager_that_does_not_read_holds_nothing_up(self):
        manager = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        name = f"modesd-test-manager-{free_port()}"
        manager.bind("\0" + name)
        manager.settimeout(PATIENCE_S)
        daemon = self.daemon(station() + sim(aircraft()))
        process = self.enterContext(subprocess.Popen(
            [MODESD, "--config", daemon.config_path], stderr=subprocess.DEVNULL,
            env={**os.environ, "NOTIFY_SOCKET": "@" + name}))
        self.addCleanup(process.kill)
        self.assertEqual(manager.recv(4096), b"READY=1")
        for _ in range(20):
            self.assertEqual(daemon.control("reload").returncode, 0)
        process.terminate()
        self.assertEqual(process.wait(PATIENCE_S), 0)
        self.assertRegex(manager.recv(4096), b"^STATUS=")

    def test_being_held_up_costs_no_track(self):
        daemon = self.start(station() + sim(aircraft(), scan_s=1))
        wait_for(lambda: daemon.metric("modesd_tracks"))
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(4)
        daemon.process.send_signal(signal.SIGCONT)
        before = daemon.metric("modesd_detections_total")
        wait_for(lambda: daemon.metric("modesd_detections_total") > before)
        self.assertEqual(daemon.metric("modesd_misses_total"), 0)
        self.assertEqual(daemon.metric("modesd_sensor_failures_total"), 0)


class PeerChecks(ProcessTest):
    def test_each_drop_is_counted_and_the_next_block_is_read(self):
        port = free_port()
        daemon = self.start(station() + sim() + datalink(f"udp://127.0.0.1:{port}"))
        user, impostor = self.udp(port), self.udp(port, host="127.0.0.2")
        good = asterix.encode(18, message(Type.ASSOCIATE_REQ))
        impostor.send_octets(good)
        user.send_octets(asterix.encode(18, message(Type.ASSOCIATE_REQ, "20/7"))
                         + asterix.encode(18, {"000": u8(0)})
                         + asterix.encode(18, message(Type.ASSOCIATE_REQ, destination="20/2"))
                         + asterix.encode(34, {"000": u8(1)})
                         + bytes.fromhex("120005e014") + good + b"\x12\x00")
        self.assertEqual(user.expect(18, 1)["001"], b"\0")
        for reason, count in dict(wrong_host=1, unknown_peer=2, wrong_destination=1,
                                  wrong_category=1, malformed=2).items():
            self.assertEqual(daemon.metric("modesd_records_dropped_total", reason=reason), count,
                             reason)
        self.assertEqual(daemon.metric("modesd_records_received_total", peer="20/200"), 1)
        self.assertEqual(impostor.drain() + user.drain(), [])
