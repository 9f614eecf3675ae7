"""The log: what it says, how much, and where."""

import fcntl
import os
import re
import socket
import subprocess

from datalink_peers import Type, message
from harness import MODESD, PATIENCE_S, aircraft, datalink, free_port, run, sim, station, wait_for
from monitored import MonitorTest


class Log(MonitorTest):
    def setUp(self):
        self.port = free_port()
        self.station = self.daemon(
            station() + sim(aircraft()) + datalink(f"tcp://127.0.0.1:{self.port}"))

    def flood(self, count):
        self.tcp(self.port).send_octets(bytes.fromhex("120004e0") * count)
        wait_for(lambda: self.station.metric("modesd_records_dropped_total") == count)

    def test_a_line_for_each_change_of_state_and_otherwise_none(self):
        daemon = self.station.start()
        gdlp = self.associate(self.port)
        self.ask_each_scan(gdlp)
        for _ in range(3):
            gdlp.expect(18, Type.GICB_RESPONSE)
        gdlp.send(18, message(Type.RELEASE_REQ))
        wait_for(lambda: not daemon.json("status")["peers"]["up"])
        _, associated, released = daemon.log().splitlines()
        self.assertRegex(associated, r"^[\d-]{10}T[\d:]{8}\.\d{3}Z \w+ datalink 20/200: ")
        self.assertRegex(released, r" notice datalink 20/200: associated .* idle.*[Rr]elease")

    def test_a_flood_of_faults_is_counted_not_logged(self):
        daemon = self.station.start()
        self.flood(2000)

        def accounted():
            log = daemon.log()
            return log.count("I018/036") + sum(map(int, re.findall(r"(\d+) more .*held back", log)))

        wait_for(lambda: accounted() == 2000, "the count of what was held back")
        self.assertLess(len(daemon.log().splitlines()), 100)
        self.assertIn("from 127.0.0.1:", daemon.log())

    def test_the_level_changes_while_it_runs(self):
        daemon = self.station.start()
        self.assertEqual(daemon.control("log-level", "error").stdout, "error\n")
        self.associate(self.port, "20/200")
        daemon.control("log-level", "info")
        self.associate(self.port, "20/201")
        self.assertIn("level info -> error", daemon.log())
        self.assertEqual(re.findall(r"20/20\d", daemon.log()), ["20/201"])

    def test_a_reader_that_has_stopped_does_not_stop_the_station(self):
        os.mkfifo(self.station.folder / "log")
        reader = os.open(self.station.folder / "log", os.O_RDWR | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        os.write(reader, bytes(fcntl.fcntl(reader, fcntl.F_GETPIPE_SZ)))
        self.station.log = lambda: "(a pipe)"
        daemon = self.station.start()
        self.associate(self.port)
        self.assertEqual(daemon.metric("modesd_log_lines_lost_total"), 2)

    def test_journal_fields(self):
        """In a mount namespace, whose /run is our own and holds a stand-in for journald."""
        folder = self.station.folder
        (folder / "systemd/journal").mkdir(parents=True)
        isolated = ["unshare", "-rm", "sh", "-c", 'mount --bind "$0" /run && exec "$@"', folder]
        if run(*isolated, "true").returncode:
            self.skipTest("no mount namespace can be made here")
        journal = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        journal.bind(str(folder / "systemd/journal/socket"))
        journal.settimeout(PATIENCE_S)
        stream = self.enterContext(open(folder / "log", "wb"))
        identity = os.fstat(stream.fileno())
        process = self.enterContext(subprocess.Popen(
            [*isolated, MODESD, "--config", self.station.config_path], stderr=stream,
            env={**os.environ, "JOURNAL_STREAM": f"{identity.st_dev}:{identity.st_ino}"}))
        self.addCleanup(process.terminate)

        def entry():
            return dict(line.split("=", 1) for line in journal.recv(8192).decode().splitlines())

        self.assertIn("is running", entry()["MESSAGE"])
        self.tcp(self.port).send(18, message(Type.ASSOCIATE_REQ))
        fields = entry()
        self.assertEqual((fields["MODESD_FUNCTION"], fields["MODESD_PEER"]), ("datalink", "20/200"))
        self.assertIn(fields["PRIORITY"], "56")
        self.assertEqual(self.station.log(), "")
