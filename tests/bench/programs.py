"""Starts the programs that are measured, and reads what they have used."""

import contextlib
import dataclasses
import json
import os
import pathlib
import random
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from typing import Any

BUILD = pathlib.Path(os.environ["MODESD_BUILD"])
MODESD, MODESCTL, TOOLS = BUILD / "modesd", BUILD / "modesctl", BUILD / "bench"
PATIENCE_S = 30

# A server and its client each keep to a core, so that the scheduler treats all servers alike.
SERVER_CORE, CLIENT_CORE = max(os.sched_getaffinity(0)), min(os.sched_getaffinity(0))

Command = Sequence[object]


def words(command: Command, core: int) -> list[str]:
    return ["taskset", "--cpu-list", str(core), *map(str, command)]


def output(command: Command, stdin: str = "", core: int = CLIENT_CORE) -> str:
    done = subprocess.run(words(command, core), input=stdin, capture_output=True, text=True)
    if done.returncode:
        raise ChildProcessError(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout


@dataclasses.dataclass
class Usage:
    real_s: float
    peak_mib: float
    stderr: list[str]


def measure(command: Command) -> Usage:
    """Discards stdout. Without time(1) between, a child's peak memory would start at Python's."""
    started = time.perf_counter()
    done = subprocess.run(words(["time", "--format=%M", *command], SERVER_CORE), check=True,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    *stderr, peak_kib = done.stderr.splitlines()
    return Usage(time.perf_counter() - started, int(peak_kib) / 1024, stderr)


def free_ports(count: int) -> int:
    """The first of so many in a row, each free for UDP and TCP."""
    while True:
        first = random.randrange(10000, 12000 - count)
        with contextlib.suppress(OSError):
            for port in range(first, first + count):
                for kind in socket.SOCK_STREAM, socket.SOCK_DGRAM:
                    with socket.socket(type=kind) as probe:
                        probe.bind(("127.0.0.1", port))
            return first


@contextlib.contextmanager
def serving(command: Command, log: pathlib.Path, ready: str) -> Iterator[int]:
    """Yields the process id once the server has written `ready`."""
    deadline = time.monotonic() + PATIENCE_S
    with log.open("w") as file, \
            subprocess.Popen(words(command, SERVER_CORE), stdout=file, stderr=file) as process:
        try:
            while ready not in log.read_text():
                if process.poll() is not None or time.monotonic() > deadline:
                    raise ChildProcessError(f"{command[0]} did not start: {log.read_text()}")
                time.sleep(0.01)
            yield process.pid
        finally:
            process.kill()


@dataclasses.dataclass
class Station:
    pid: int
    control_socket: pathlib.Path

    def ask(self, command: str) -> Any:
        return json.loads(output([MODESCTL, "--socket", self.control_socket, command, "--json"]))

    def peak_mib(self) -> float:
        status = pathlib.Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024


@contextlib.contextmanager
def running_station(folder: pathlib.Path, config: str) -> Iterator[Station]:
    path = folder / "modesd.conf"
    path.write_text(config + 'control = { socket = "modesd.sock"; };\n')
    with serving([MODESD, "--config", path], folder / "modesd.log", "is running") as pid:
        yield Station(pid, folder / "modesd.sock")
