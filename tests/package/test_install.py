"""Installs from a clone, by make and as a package, and runs what was installed.

Stations and dpkg run in namespaces of our own, with an empty /run and only loopback. So the config
is used as it was installed, and the package's scripts cannot reach the host's systemd.
"""

import ctypes
import functools
import json
import os
import pathlib
import re
import shutil
import subprocess
import tempfile
import unittest

from harness import ROOT, ProcessTest, run, wait_for
from manual_links import dead_links

NEW_MOUNTS, NEW_USERS, NEW_NETWORK = 0x20000, 0x10000000, 0x40000000
EDIT = 'log = { level = "debug"; };\n'
SHIPPED_FILES = ["usr/sbin/modesd", "usr/bin/modesctl", "usr/lib/sysusers.d/modesd.conf",
                 "**/lib/systemd/system/modesd.service", "**/lib/systemd/system/modesd@.service",
                 "usr/share/man/man8/modesd.8*", "usr/share/man/man5/modesd.conf.5*",
                 "usr/share/man/man1/modesctl.1*", "usr/share/bash-completion/completions/modesd",
                 "usr/share/modesd/alerts.yml", "usr/share/doc/modesd/docs/operations.md",
                 "usr/include/modesd/sensor.h", "usr/lib/pkgconfig/modesd.pc"]


def must(*command, **options):
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, **options)
    if done.returncode:
        raise AssertionError(f"{command} ended with {done.returncode}:\n{done.stdout}")
    return done.stdout


def setUpModule():
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    for name in "MAKEFLAGS", "MAKELEVEL", "BUILD", "SANITIZE", "PREFIX", "DESTDIR":
        os.environ.pop(name, None)


@functools.cache
def enter_namespaces():
    """For the rest of this process. Skips the test where that is not allowed."""
    ids = {"setgroups": "deny", "uid_map": f"0 {os.getuid()} 1", "gid_map": f"0 {os.getgid()} 1"}
    if ctypes.CDLL(None, use_errno=True).unshare(NEW_USERS | NEW_MOUNTS | NEW_NETWORK):
        raise unittest.SkipTest(f"no namespaces here: {os.strerror(ctypes.get_errno())}")
    for name, text in ids.items():
        pathlib.Path("/proc/self", name).write_text(text)
    must("mount", "-t", "tmpfs", "run", "/run")
    must("ip", "link", "set", "lo", "up")


def clone(folder):
    """Of a repository with the checkout's present files, committed or not."""
    origin = folder / "origin"
    shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns(".git", "build"))
    for command in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "All"]:
        must("git", "-c", "user.name=test", "-c", "user.email=", *command, cwd=origin)
    must("git", "clone", origin.as_uri(), folder / "clone")
    shutil.rmtree(origin)
    return folder / "clone"


def files(root):
    return sorted(str(path.relative_to(root)) for path in root.rglob("*") if not path.is_dir())


def append(path, text):
    path.write_text(path.read_text() + text)


class Installed(ProcessTest):
    @classmethod
    def setUpClass(cls):
        cls.clone = clone(pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory())))

    @classmethod
    def make(cls, *arguments):
        return must("make", f"-j{os.cpu_count()}", *arguments, cwd=cls.clone)

    def assert_clone_is_clean(self):
        self.assertEqual(must("git", "status", "--porcelain", "--ignored", cwd=self.clone),
                         "!! build/\n")
        self.assertEqual(os.listdir(self.clone.parent), ["clone"])

    def assert_complete(self, root):
        self.assertEqual([name for name in SHIPPED_FILES if not any(root.glob(name))], [])
        self.assertEqual(dead_links(root / "usr/share/doc/modesd"), [])

    def assert_station_runs(self, prefix, config):
        """With the clone and the checkout out of sight, and no --socket."""
        enter_namespaces()
        for source in self.clone, ROOT:
            must("mount", "-t", "tmpfs", "hidden", source)
            self.addCleanup(must, "umount", source)
        shutil.rmtree("/run/modesd", ignore_errors=True)
        modesctl, display = prefix / "bin" / "modesctl", self.udp(port=8600)
        daemon = self.enterContext(subprocess.Popen([prefix / "sbin" / "modesd", "-c", config],
                                                    cwd="/"))
        self.addCleanup(daemon.kill)
        display.expect(48)
        status = wait_for(lambda: run(modesctl, "status", "--json", cwd="/").stdout, "an answer")
        self.assertEqual(json.loads(status)["station"], "20/1")
        address = wait_for(lambda: re.search(r"\b[0-9A-F]{6}\b", must(modesctl, "tracks")))[0]
        must(modesctl, "gicb", "--connect", "tcp://127.0.0.1:8618", "--station", "20/1",
             "--id", "20/201", "--wait", address, "20", cwd="/")
        daemon.terminate()
        self.assertEqual(daemon.wait(), 0)
        scenarios = list((prefix / "share" / "modesd" / "scenarios").glob("*.conf"))
        self.assertTrue(scenarios)
        for scenario in scenarios:
            must(modesctl, "simulate", scenario, "--duration", "5", cwd="/")


class MakeInstall(Installed):
    def test_a_prefix_holds_everything_and_runs_a_station(self):
        prefix = self.folder()
        self.make("install", f"PREFIX={prefix}")
        self.assert_clone_is_clean()
        config, units = prefix / "etc/modesd/modesd.conf", prefix / "lib/systemd/system"
        self.assertIn(f"\nExecStart={prefix}/sbin/modesd --config {config}\n",
                      (units / "modesd.service").read_text())
        for unit in units.iterdir():
            self.assertNotRegex(unit.read_text(), "[ =]/(usr|etc)/")
        self.assert_station_runs(prefix, config)

    def test_destdir_is_in_no_file_and_uninstall_empties_it(self):
        root = self.folder() / "a stage"
        self.make("install", f"DESTDIR={root}", "PREFIX=/usr")
        self.assert_complete(root)
        self.assertEqual(os.listdir(root / "etc" / "modesd"), ["modesd.conf"])
        self.assertEqual(run("grep", "-rlF", root, root).stdout, "")
        self.make("uninstall", f"DESTDIR={root}", "PREFIX=/usr")
        self.assertEqual((files(root), list(root.rglob("modesd"))), ([], []))

    def test_an_edited_config_outlives_install_and_uninstall(self):
        root = self.folder()
        config = root / "etc/modesd/modesd.conf"
        self.make("install", f"DESTDIR={root}")
        self.assertTrue((root / "usr/local/sbin/modesd").exists())
        append(config, EDIT)
        for target in "install", "uninstall":
            self.assertIn(f"Kept {config}", self.make(target, f"DESTDIR={root}"))
            self.assertIn(EDIT, config.read_text())
        self.assertEqual(files(root), ["etc/modesd/modesd.conf"])


class Package(Installed):
    @classmethod
    def setUpClass(cls):
        enter_namespaces()
        super().setUpClass()
        cls.make("deb")
        cls.deb, = (cls.clone / "build").glob("modesd_*.deb")

    def setUp(self):
        self.root = self.folder()
        self.config = self.root / "etc/modesd/modesd.conf"
        self.dpkg("--install", self.deb)

    def dpkg(self, *arguments):
        """The root is empty: libraries and the scripts' tools are the host's."""
        return must("dpkg", f"--root={self.root}", "--log=/dev/null", "--force-script-chrootless",
                    "--force-depends", *arguments)

    def next_version(self, more_config=""):
        tree = self.folder() / "tree"
        must("dpkg-deb", "--raw-extract", self.deb, tree)
        must("sed", "-i", "s/^Version: .*/&+1/", tree / "DEBIAN" / "control")
        append(tree / "etc/modesd/modesd.conf", more_config)
        must("dpkg-deb", "--build", "-Znone", tree)
        return tree.with_suffix(".deb")

    def test_it_is_built_under_build_with_the_version_of_the_programs(self):
        self.assert_clone_is_clean()
        self.assertEqual("modesd " + must("dpkg-deb", "--field", self.deb, "Version"),
                         must(self.root / "usr/sbin/modesd", "--version"))

    def test_it_makes_the_user_and_enables_nothing(self):
        self.assert_complete(self.root)
        self.assertRegex((self.root / "etc/passwd").read_text(), "(?m)^modesd:.*nologin$")
        self.assertEqual(list(self.root.glob("etc/systemd/**/modesd*")), [])

    def test_it_runs_a_station(self):
        self.assert_station_runs(self.root / "usr", self.config)

    def test_an_edited_config_outlives_upgrades_and_removal_but_not_a_purge(self):
        append(self.config, EDIT)
        edited = self.config.read_text()
        self.dpkg("--install", self.next_version())
        self.assertIn("+1\n", self.dpkg("--status", "modesd"))
        self.assertEqual(self.config.read_text(), edited)
        # dpkg asks when both have changed, and this takes its default answer.
        self.dpkg("--force-confdef", "--install", self.next_version("# New\n"))
        self.assertIn("# New", self.config.with_suffix(".conf.dpkg-dist").read_text())
        self.dpkg("--remove", "modesd")
        self.assertEqual(self.config.read_text(), edited)
        self.dpkg("--purge", "modesd")
        self.assertEqual(list(self.root.glob("[eu]*/**/modes*")), [])
