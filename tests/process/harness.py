"""Runs the real programs over loopback, with links for the peers in *_peers.py.

    class Example(ProcessTest):
        def test_association(self):
            port = free_port()
            daemon = self.start(station() + sim(aircraft()) + datalink(f"tcp://127.0.0.1:{port}"))
            gdlp = self.tcp(port)
            gdlp.send(18, message(Type.ASSOCIATE_REQ))
            self.assertEqual(gdlp.expect(18, Type.ASSOCIATE_RESP)["001"], b"\\0")

Nothing here is timed: every wait is for a condition, with a limit that only a fault reaches.
"""

import json
import os
import pathlib
import random
import select
import signal
import socket
import subprocess
import tempfile
import threading
import time
import unittest
import urllib.error
import urllib.request

import asterix

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("MODESD_BUILD", ROOT / "build"))
MODESD, MODESCTL = str(BUILD / "modesd"), str(BUILD / "modesctl")
PATIENCE_S = 30
_port_claims = []


def recording(name):
    """The path of a real recording. Skips the test if there are none."""
    folder = os.environ.get("MODESD_RECORDINGS")
    if not folder:
        raise unittest.SkipTest("MODESD_RECORDINGS does not name the folder of real recordings")
    return pathlib.Path(folder).resolve() / name


def free_port():
    """A port for UDP or TCP, below the ephemeral range, that no other test will be given."""
    while True:
        port = random.SystemRandom().randrange(12000, 32000)
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0modesd-test-port-{port}")
            for kind in socket.SOCK_STREAM, socket.SOCK_DGRAM:
                with socket.socket(type=kind) as probe:
                    probe.bind(("127.0.0.1", port))
        except OSError:
            claim.close()
            continue
        _port_claims.append(claim)
        return port


def wait_for(condition, what="the condition", patience_s=PATIENCE_S):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + patience_s
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return value


def utc_now():
    return time.time() % 86400


def run(program, *arguments, stdin=b"", text=True, **options):
    """Runs a program to its end. Its stderr is text, and its stdout too unless text=False."""
    done = subprocess.run([program, *map(str, arguments)], input=stdin, capture_output=True,
                          timeout=4 * PATIENCE_S, **options)
    done.stderr = done.stderr.decode(errors="replace")
    if text:
        done.stdout = done.stdout.decode(errors="replace")
    return done


def succeed(*command, **options):
    """Returns the command's output."""
    done = run(*command, **options)
    if done.returncode:
        raise AssertionError(f"{command} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def modesctl(*arguments, **options):
    return run(MODESCTL, *arguments, **options)


# ---- Pieces of a config ----

def station(name="20/1", latitude=50.0, longitude=8.0, more="ii_code = 5; range_nm = 200;"):
    return (f'station = {{ id = "{name}"; latitude = {latitude}; longitude = {longitude};'
            f" height_m = 100; {more} }};\n")


def aircraft(address="3C6586", latitude=50.5, longitude=8.5, more=""):
    return (f'{{ address = "{address}"; callsign = "TEST42"; mode_a = "1000";'
            f" latitude = {latitude}; longitude = {longitude}; flight_level = 350;"
            f" speed_kt = 450; heading_deg = 90; {more} }}")


def sim(*flights, scan_s=0.25, more=""):
    return (f'sensor = {{ type = "sim"; scan_period_s = {scan_s};'
            f' aircraft = ( {", ".join(flights)} ); {more} }};\n')


def sensor(kind="radar", **keys):
    """One that listens."""
    text = " ".join(f'{key} = "{value}";' if isinstance(value, str) else f"{key} = {value};"
                    for key, value in keys.items())
    return f'sensor = {{ type = "{kind}"; {text} }};\n'


def datalink(listen, more=""):
    """With the GDLP 20/200 and the local user 20/201."""
    return (f'datalink = {{ listen = "{listen}"; {more} users = ('
            ' { id = "20/200"; host = "127.0.0.1"; role = "gdlp"; },'
            ' { id = "20/201"; host = "127.0.0.1"; role = "local"; } ); };\n')


def directed(listen, more=""):
    """With the clients 20/210 and 20/211."""
    return (f'directed = {{ listen = "{listen}"; {more} clients = ('
            ' { id = "20/210"; host = "127.0.0.1"; },'
            ' { id = "20/211"; host = "127.0.0.1"; } ); };\n')


def surveillance(*outputs):
    return f"surveillance = {{ outputs = {json.dumps(outputs)}; }};\n"


class Daemon:
    """A modesd in a folder of its own. A control socket and HTTP are added to its config."""

    def __init__(self, folder, config):
        self.folder = pathlib.Path(folder)
        self.config_path = self.folder / "modesd.conf"
        self.socket_path = self.folder / "modesd.sock"
        self.http_port = free_port()
        self.process = None
        self._notices = []
        self._notify = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._notify.bind(str(self.folder / "notify"))
        self._notify.setblocking(False)
        self.write_config(config)

    def write_config(self, config):
        self.config_path.write_text(f'{config}\ncontrol = {{ socket = "modesd.sock"; }};\n'
                                    f'http = {{ listen = "127.0.0.1:{self.http_port}"; }};\n')

    def start(self, env=None, prefix=(), program=MODESD, **options):
        """Returns once it is ready. It may be started again after it has ended."""
        self.notices().clear()
        environment = {**os.environ, "NOTIFY_SOCKET": str(self.folder / "notify"), **(env or {})}
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen([*prefix, program, "--config", self.config_path],
                                            stdin=subprocess.DEVNULL, stderr=log, env=environment,
                                            **options)
        self._reader = threading.Thread(target=self._read_notices, args=[self.process], daemon=True)
        self._reader.start()
        wait_for(lambda: "READY=1" in self._notices or self.process.poll() is not None, "READY=1")
        if "READY=1" not in self._notices:
            raise AssertionError(f"modesd ended with {self.process.returncode}:\n{self.log()}")
        return self

    def _read_notices(self, process):
        while True:
            has_ended = process.poll() is not None
            if select.select([self._notify], [], [], 0 if has_ended else 0.05)[0]:
                self._notices += self._notify.recv(4096).decode().splitlines()
            elif has_ended:
                return

    def notices(self):
        """The lines that it has sent to $NOTIFY_SOCKET."""
        return self._notices

    def stop(self, how=signal.SIGTERM):
        """Returns its exit status."""
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE_S)
        except subprocess.TimeoutExpired:
            place = pathlib.Path(f"/proc/{self.process.pid}/wchan").read_text()
            raise AssertionError(f"modesd hangs, in {place} (0 is a loop):\n{self.log()}") from None
        finally:
            self.process.kill()
            self.process.wait()
            self._reader.join()

    def close(self):
        """A daemon that has crashed, or does not stop cleanly, fails the test."""
        status = self.stop() if self.process else 0
        self._notify.close()
        if status not in (0, -signal.SIGKILL):
            raise AssertionError(f"modesd ended with {status}:\n{self.log()}")

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def control(self, *arguments):
        return modesctl("--socket", self.socket_path, *arguments)

    def json(self, command):
        done = self.control(command, "--json")
        if done.returncode:
            raise AssertionError(f"modesctl {command}: {done.stderr}\n{self.log()}")
        return json.loads(done.stdout)

    def get(self, path):
        """The HTTP status and body."""
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            answer = opener.open(f"http://127.0.0.1:{self.http_port}{path}", timeout=PATIENCE_S)
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            return answer.status, answer.read().decode()

    def metric(self, name, **labels):
        """The sum of the samples that have these labels."""
        wanted = [f'{label}="{value}"' for label, value in labels.items()]
        return sum(float(line.rsplit(" ", 1)[1]) for line in self.get("/metrics")[1].splitlines()
                   if line.startswith((name + " ", name + "{"))
                   and all(label in line for label in wanted))


class Link:
    """A peer's end of a UDP or TCP link. `blocks` and `records` keep all that has come."""

    def __init__(self, sock, target=None):
        self.socket, self.target = sock, target
        self.port = sock.getsockname()[1]
        self.is_stream = sock.type == socket.SOCK_STREAM
        self.is_closed = False
        self.blocks, self.records, self.unclaimed = [], [], []
        self._rest = b""

    @property
    def url(self):
        return f"udp://127.0.0.1:{self.port}"

    def send(self, cat, *records):
        self.send_octets(asterix.encode(cat, *records))

    def send_octets(self, octets):
        if self.is_stream:
            self.socket.sendall(octets)
        else:
            self.socket.sendto(octets, self.target)

    def read(self, wait_s=0.0):
        """Takes in what comes within `wait_s`, or what is there. False if that is nothing."""
        if self.is_closed or not select.select([self.socket], [], [], wait_s)[0]:
            return False
        try:
            data = self.socket.recv(1 << 16)
        except ConnectionResetError:
            data = b""
        self.is_closed = self.is_stream and not data
        blocks, self._rest = asterix.split(self._rest + data)
        records = asterix.decode(b"".join(blocks))
        self.blocks += blocks
        self.records += records
        self.unclaimed += records
        return bool(data)

    def drain(self):
        """Takes in what is there, and returns and claims all that is unclaimed."""
        while self.read():
            pass
        records, self.unclaimed = self.unclaimed, []
        return records

    def expect(self, cat, message_type=None, where=None, patience_s=PATIENCE_S):
        """Claims the oldest unclaimed record that fits, waiting for one if need be."""
        deadline, searched = time.monotonic() + patience_s, 0
        while True:
            for index in range(searched, len(self.unclaimed)):
                record = self.unclaimed[index]
                if (record.cat == cat and (message_type is None or record.type == message_type)
                        and (not where or where(record))):
                    return self.unclaimed.pop(index)
            searched = len(self.unclaimed)
            if self.is_closed or time.monotonic() > deadline:
                raise AssertionError(f"no CAT{cat:03} type {message_type} came"
                                     f"{' before the close' if self.is_closed else ''};"
                                     f" the last were {self.records[-8:]}")
            self.read(0.1)

    def expect_close(self):
        wait_for(lambda: self.read(0.1) is not None and self.is_closed, "the connection to close")


class ProcessTest(unittest.TestCase):
    """All that these methods open or start is closed when the test ends."""

    def folder(self):
        return pathlib.Path(self.enterContext(tempfile.TemporaryDirectory(prefix="modesd-")))

    def daemon(self, config):
        """Not started yet, so that files can be put in its folder."""
        daemon = Daemon(self.folder(), config)
        self.addCleanup(daemon.close)
        return daemon

    def start(self, config, **options):
        return self.daemon(config).start(**options)

    def udp(self, to_port=None, port=0, host="127.0.0.1"):
        """A socket on `host` and `port`, which sends to `to_port` on loopback."""
        is_v6 = ":" in host
        sock = self.enterContext(
            socket.socket(socket.AF_INET6 if is_v6 else socket.AF_INET, socket.SOCK_DGRAM))
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        sock.bind((host, port))
        return Link(sock, ("::1" if is_v6 else "127.0.0.1", to_port))

    def tcp(self, to_port, host="127.0.0.1"):
        """A connection from `host` to `to_port` on loopback."""
        target = "::1" if ":" in host else "127.0.0.1"
        sock = self.enterContext(socket.create_connection((target, to_port), PATIENCE_S, (host, 0)))
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return Link(sock)

    def listener(self, port=0):
        """A TCP listener, for the daemon to dial; pass it to accept()."""
        sock = self.enterContext(socket.create_server(("127.0.0.1", port)))
        sock.settimeout(PATIENCE_S)
        return sock

    def accept(self, listener):
        return Link(self.enterContext(listener.accept()[0]))
