"""The systemd units: their exposure, and the daemon at work within their seccomp limits."""

import os
import pathlib
import re
import resource
import signal
import sys

import seccomp
from datalink_peers import Type
from harness import (MODESCTL, MODESD, ROOT, ProcessTest, aircraft, datalink, directed, free_port,
                     modesctl, run, sensor, sim, station, surveillance, wait_for)
from link_peers import ask, associate, cluster, nim, require_ipv6

UNIT, TEMPLATE = ROOT / "systemd" / "modesd.service", ROOT / "systemd" / "modesd@.service"
CONFINED = [sys.executable, "-B", seccomp.__file__, str(UNIT)]
# The leak checker stops the process with ptrace, which the unit rightly forbids.
ENVIRONMENT = {"ASAN_OPTIONS": "detect_leaks=0", "WATCHDOG_USEC": "300000"}


def without_core_dump():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def run_confined(*command, **variables):
    return run(*CONFINED, *command, env={**os.environ, **ENVIRONMENT, **variables},
               preexec_fn=without_core_dump)


class Units(ProcessTest):
    def test_the_exposure_is_at_most_1_5(self):
        for unit in UNIT, TEMPLATE:
            done = run("systemd-analyze", "security", "--offline=true", unit)
            exposure = re.search(r"Overall exposure level for \S+: ([\d.]+)", done.stdout)
            self.assertTrue(exposure, done.stderr)
            self.assertLessEqual(float(exposure[1]), 1.5, done.stdout)

    def test_systemd_understands_every_line(self):
        for unit in UNIT, TEMPLATE:
            copy = self.folder() / unit.name
            copy.write_text(unit.read_text().replace("/usr/sbin/modesd", MODESD))
            done = run("systemd-analyze", "verify", "--man=no", "--recursive-errors=no", copy)
            self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_the_template_differs_only_in_its_names(self):
        template = TEMPLATE.read_text()
        for its, plain in ("/%i.conf", "/modesd.conf"), ("=modesd-%i\n", "=modesd\n"), (" %i", ""):
            self.assertIn(its, template)
            template = template.replace(its, plain)
        self.assertEqual(template, UNIT.read_text())

    def test_the_user_is_the_one_that_sysusers_makes(self):
        root = self.folder()
        done = run("systemd-sysusers", "--dry-run", "--root", root,
                   ROOT / "systemd" / "modesd.sysusers")
        for kind in "User", "Group":
            self.assertIn(f"Creating {kind.lower()} '{seccomp.values(UNIT, kind)[0]}'", done.stderr)


class Sandbox(ProcessTest):
    def confined(self, daemon):
        daemon.start(prefix=CONFINED, env=ENVIRONMENT)
        status = pathlib.Path(f"/proc/{daemon.process.pid}/status").read_text()
        self.assertRegex(status, r"\nSeccomp:\s2\n")
        return daemon

    def test_the_filter_kills_what_the_unit_forbids(self):
        for code, status in [("socket.socket(socket.AF_INET)", 0),
                             ("socket.socket(socket.AF_PACKET)", -signal.SIGSYS),
                             ("os.setuid(os.getuid())", -signal.SIGSYS),
                             ("os.nice(1)", -signal.SIGSYS),
                             ("mmap.mmap(-1, 4096, prot=7)", -signal.SIGSYS)]:
            done = run_confined(sys.executable, "-c", f"import mmap, os, socket; {code}")
            self.assertEqual(done.returncode, status, f"{code}: {done.stderr}")

    def test_a_station_with_every_function(self):
        users, clients, nodes = free_port(), free_port(), free_port()
        display, neighbour, fusion = self.udp(), self.udp(nodes), self.listener()
        daemon = self.daemon(
            station() + sim(aircraft()) + datalink(f"tls://127.0.0.1:{users}")
            + directed(f"udp://127.0.0.1:{clients}")
            + cluster(f"udp://127.0.0.1:{nodes}", {"20/2": f'address = "{neighbour.url}";'})
            + surveillance(display.url, f"tcp://127.0.0.1:{fusion.getsockname()[1]}")
            + 'surface = { tower = { latitude = 50; longitude = 8; height_m = 100; }; };'
            + 'tls = { certificate = "tls.pem"; key = "tls.key"; ca = "tls.pem"; };'
            + 'record = { directory = "traffic"; file_mb = 0.01; total_mb = 0.02; };')
        certificate, key = daemon.folder / "tls.pem", daemon.folder / "tls.key"
        run("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=20\\/201",
            "-keyout", key, "-out", certificate, check=True)
        self.assertEqual(run_confined(MODESD, "-c", daemon.config_path, "--check").returncode, 0)
        self.confined(daemon)

        display.expect(48)
        self.accept(fusion).expect(34)
        neighbour.send_octets(nim("20/2"))
        neighbour.expect(17)
        done = modesctl("gicb", "--connect", f"tls://127.0.0.1:{users}", "--station", "20/1",
                        "--id", "20/201", "--certificate", certificate, "--key", key,
                        "--ca", certificate, "--common-name", "20/201", "--wait", "3C6586", "40")
        self.assertEqual(done.returncode, 0, done.stderr)
        client, captures = self.udp(clients), daemon.folder / "traffic"
        first = wait_for(lambda: min(captures.iterdir(), default=None), "a capture")
        wait_for(lambda: all([ask(client) for _ in range(20)]) and not first.exists(), "rotation")

        for path in "/", "/metrics", "/healthz", "/live.json", "/maps.json":
            self.assertEqual(daemon.get(path)[0], 200, path)
        for command in "status", "tracks", "peers", "requests", "reload", "watch --count 1":
            self.assertEqual(daemon.control(*command.split()).returncode, 0, command)
        wait_for(lambda: "WATCHDOG=1" in daemon.notices(), "the watchdog")
        self.assertEqual(daemon.stop(), 0)
        self.assertIn("STOPPING=1", daemon.notices())

    def test_a_feed_from_a_multicast_group_on_an_interface_named_by_its_address(self):
        group = f"udp://239.255.20.1:{free_port()}"
        reader = self.confined(self.daemon(station() + sensor(input=group, interface="127.0.0.1")))
        self.confined(self.daemon(
            station() + sim(aircraft())
            + f'surveillance = {{ outputs = [ "{group}" ]; interface = "127.0.0.1"; }};'))
        wait_for(lambda: reader.json("tracks"), "a track from the feed")

    def test_a_replay(self):
        daemon = self.daemon(station() + sensor(recording="day.pcap", source="20/1", speed=10))
        modesctl("simulate", ROOT / "conf" / "scenarios" / "central.conf", "--duration", 20,
                 "--surveillance", "--pcap", daemon.folder / "day.pcap", check=True)
        self.confined(daemon)
        wait_for(lambda: daemon.json("tracks"), "a track from the recording")

    def test_a_plug_in(self):
        daemon = self.daemon(station() + sensor("plugin", path="driver.so"))
        run("cc", "-shared", "-fPIC", "-pthread", "-I", ROOT, "-I", ROOT / "protocol",
            ROOT / "daemon" / "sensors" / "example" / "example.c", "-lm",
            "-o", daemon.folder / "driver.so", check=True)
        self.confined(daemon)
        wait_for(lambda: daemon.json("tracks"), "a track from the driver")

    def test_a_user_on_ipv6(self):
        require_ipv6()
        port = free_port()
        daemon = self.confined(self.daemon(
            station() + sim() + datalink(f"tcp://[::1]:{port}").replace("127.0.0.1", "::1")))
        user = self.tcp(port, "::1")
        self.assertEqual(associate(user), 0)
        daemon.stop()
        user.expect(18, Type.RELEASE_REQ)

    def test_the_reload_command_with_and_without_a_control_socket(self):
        daemon = self.confined(self.daemon(station() + sim()))
        script = (seccomp.values(UNIT, "ExecReload")[0].split("'")[1].replace("$$", "$")
                  .replace("/usr/sbin/modesd", MODESD).replace("/usr/bin/modesctl", MODESCTL)
                  .replace("/etc/modesd/modesd.conf", str(daemon.config_path)))
        for level, folder in ("debug", daemon.folder), ("notice", self.folder()):
            variables = {"RUNTIME_DIRECTORY": str(folder), "MAINPID": str(daemon.process.pid)}
            daemon.write_config(station() + sim() + 'log = { level = "loud"; };')
            done = run_confined("sh", "-c", script, **variables)
            self.assertNotEqual(done.returncode, 0)
            self.assertIn("log.level", done.stderr)
            daemon.write_config(station() + sim() + f'log = {{ level = "{level}"; }};')
            self.assertEqual(run_confined("sh", "-c", script, **variables).returncode, 0)
            wait_for(lambda: level in daemon.control("log-level").stdout, "the new level")
