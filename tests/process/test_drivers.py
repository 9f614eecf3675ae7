"""Drivers as a vendor meets them: the installed interface, the example, and errors in loading."""

import os
import pathlib
import shlex
import shutil
import tempfile
import unittest

import asterix
from asterix import address, u8, u32
from datalink_peers import Type, User
from directed_peers import NORTH_EAST, SOUTH_WEST, TARGET, WHOLE_EXCHANGE, exchange, types, window
from harness import (MODESD, ROOT, ProcessTest, datalink, directed, free_port, modesctl, run,
                     station, succeed, surveillance, wait_for)
from shared_objects import plugin, shared_object

# Without the variables of the make that runs the tests.
PLAIN = {name: os.environ[name] for name in ("PATH", "HOME", "TMPDIR") if name in os.environ}


def make(folder, *arguments, env=PLAIN):
    succeed("make", "-C", folder, *arguments, env=env)


class Staging(ProcessTest):
    def test_destdir_is_not_recorded_and_uninstalling_leaves_no_file(self):
        stage = self.folder() / "a stage"
        make(ROOT, "install-sdk", f"DESTDIR={stage}", "PREFIX=/opt/radar")
        self.assertIn("prefix=/opt/radar\n",
                      (stage / "opt/radar/lib/pkgconfig/modesd.pc").read_text())
        for _ in range(2):
            make(ROOT, "uninstall-sdk", f"DESTDIR={stage}", "PREFIX=/opt/radar")
        self.assertEqual([path for path in stage.rglob("*") if "modesd" in path.name], [])


class Installed(ProcessTest):
    @classmethod
    def setUpClass(cls):
        top = pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="modesd-")))
        cls.prefix, cls.vendor = top / "prefix", top / "vendor"
        cls.env = {**PLAIN, "PKG_CONFIG_PATH": str(cls.prefix / "lib/pkgconfig")}
        make(ROOT, "install-sdk", f"PREFIX={cls.prefix}")
        shutil.copytree(cls.prefix / "share/modesd/example-driver", cls.vendor)
        make(cls.vendor, "CFLAGS=-Wall -Wextra -Wpedantic -Werror -fvisibility=hidden", env=cls.env)
        cls.example = cls.vendor / "example.so"

    def compile_header(self, compiler, *language):
        flags = shlex.split(succeed("pkg-config", "--cflags", "modesd", env=self.env))
        for header, where in ("sensor.h", flags), ("modesd/sensor.h", [f"-I{self.prefix}/include"]):
            succeed(compiler, *language, "-Wall", "-Wextra", "-Wpedantic", "-Werror",
                    "-fsyntax-only", *where, "-", stdin=f"#include <{header}>\n".encode(),
                    cwd=self.vendor)

    def test_the_header_compiles_alone_as_c(self):
        self.compile_header("cc", "-xc", "-std=c11")

    @unittest.skipUnless(shutil.which("c++"), "there is no C++ compiler")
    def test_the_header_compiles_alone_as_cplusplus(self):
        self.compile_header("c++", "-xc++", "-std=c++11")

    def test_pkg_config_gives_the_programs_version(self):
        self.assertEqual("modesd " + succeed("pkg-config", "--modversion", "modesd", env=self.env),
                         run(MODESD, "--version").stdout)

    def test_the_example_and_its_config_pass_the_checks(self):
        succeed(MODESD, "--config", self.vendor / "example.conf", "--check")
        done = modesctl("check-driver", "example.so", "--option", "scan_period_s=0.1", "--option",
                        f"port={free_port()}", "--option", "fault_file=absent", cwd=self.vendor)
        self.assertEqual((done.returncode, done.stdout.splitlines()[-1]), (0, "passed"), done)

    def test_the_example_serves_all_and_refuses_what_it_cannot_do(self):
        display, users, clients = self.udp(), free_port(), free_port()
        self.start(station() + surveillance(display.url) + datalink(f"tcp://127.0.0.1:{users}")
                   + directed(f"udp://127.0.0.1:{clients}")
                   + f"""sensor = {{ type = "plugin"; path = "{self.example}"; options = {{
                     scan_period_s = 0.2; target = {{ range_nm = 25.5; azimuth_deg = 45; }}; }}; }};
                     """)
        report = display.expect(48)
        self.assertEqual(report["220"], address("E0A001"))
        self.assertEqual(report["040"], asterix.polar(25.5, 45))  # on a sector's edge

        user = User(self.tcp(users)).associate()
        user.gicb(1, {"005": report["220"]})
        self.assertEqual(user.expect(Type.GICB_RESPONSE, 0x30)["029"].hex(), "44000000000000")
        user.send(Type.UPLINK, {"005": report["220"], "016": u32(1), "018": u8(4), "019": b"\2\0"})
        user.expect(Type.UPLINK_ACK, 0x13)

        client = self.udp(clients)
        self.assertEqual(types(exchange(client, window(1, NORTH_EAST))), WHOLE_EXCHANGE)
        self.assertNotIn(TARGET, types(exchange(client, window(2, SOUTH_WEST))))

    def test_the_examples_descriptor_and_thread_work_again_after_a_failure(self):
        display, port, fault = self.udp(), free_port(), self.folder() / "fault"
        daemon = self.start(station() + surveillance(display.url) + plugin(
            self.example, scan_period_s=0.2, port=port, fault_file=str(fault)))
        fault.touch()
        wait_for(lambda: "the fault file exists" in daemon.get("/healthz")[1], "the failure")
        fault.unlink()

        def has_moved():
            self.udp(port).send_octets(b"80 270")
            return any(record.get("040") == asterix.polar(80, 270) for record in display.drain())
        wait_for(has_moved, "the target to move")

    def test_a_driver_that_refuses_its_options_stops_the_start(self):
        config = self.folder() / "modesd.conf"
        config.write_text(station() + plugin(self.example, colour="red"))
        done = run(MODESD, "--config", config)
        self.assertEqual(done.returncode, 1)
        self.assertIn("the example sensor: option colour = red is unknown", done.stderr)


class Loading(ProcessTest):
    def assert_refused(self, path, cause):
        config = self.folder() / "modesd.conf"
        config.write_text(station() + plugin(path))
        for arguments in [], ["--check"]:
            done = run(MODESD, "--config", config, *arguments)
            self.assertEqual(done.returncode, 78)
            self.assertRegex(done.stderr, f"^{config}:2: sensor.path: .*{path}.*{cause}")
        done = modesctl("check-driver", path)
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertRegex(done.stderr, f"{path}.*{cause}")

    def test_a_missing_file(self):
        self.assert_refused(self.folder() / "absent.so", "No such file")

    def test_a_file_that_is_no_shared_object(self):
        path = self.folder() / "text.so"
        path.write_text("text\n" * 100)
        self.assert_refused(path, "invalid ELF header")

    def test_a_missing_symbol(self):
        self.assert_refused(shared_object("nameless", "int other;"),
                            "does not export modesd_sensor_driver")

    def test_a_symbol_that_the_driver_needs(self):
        self.assert_refused(shared_object("needy", "void absent(void); void f(void) { absent(); }"),
                            "undefined symbol: absent")

    def test_another_version(self):
        self.assert_refused(shared_object("future", "const unsigned modesd_sensor_driver = 2;"),
                            "version 2 of the sensor interface, and this is version 1")

    def test_a_missing_function(self):
        source = '#include <sensor.h>\nconst struct sensor_driver modesd_sensor_driver = {1, "x"};'
        self.assert_refused(shared_object("hollow", source), "lacks .* an open function")
