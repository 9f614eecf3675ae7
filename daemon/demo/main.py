"""`make run`: starts three real daemons on loopback, and shows what they send each other."""

import argparse
import json
import pathlib
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from types import FrameType

from stations import STATIONS, DemoError, Setup, config_of, recorded_setup, simulated_setup

CAT017_SHOWN = {10: "track data", 22: "cancel track data"}


class Demo:
    def __init__(self, build: pathlib.Path, folder: pathlib.Path, setup: Setup) -> None:
        self.build, self.folder, self.setup = build, folder, setup
        self.processes: list[subprocess.Popen[str]] = []
        self.daemons: list[subprocess.Popen[str]] = []
        self.is_stopping = False
        self.lock = threading.Lock()

    def print_line(self, label: str, text: str) -> None:
        with self.lock:
            print(f"{label:8}{text}".rstrip(), flush=True)

    def spawn(self, *command: str) -> subprocess.Popen[str]:
        with self.lock:
            if self.is_stopping:
                sys.exit()
            self.processes.append(subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT, text=True, errors="replace"))
            return self.processes[-1]

    def stop_all(self) -> None:
        with self.lock:
            self.is_stopping = True
        for process in reversed(self.processes):
            process.terminate()
            process.wait()

    def lines(self, process: subprocess.Popen[str]) -> Iterator[str]:
        for line in process.stdout or []:
            if not self.is_stopping:
                yield line.rstrip()

    def modesctl(self, arguments: str, index: int = 0) -> Iterator[str]:
        control = str(self.folder / f"{index}.sock")
        return self.lines(self.spawn(str(self.build / "modesctl"), "--socket", control,
                                     *arguments.split()))

    def start_station(self, index: int) -> None:
        config = self.folder / f"{index}.conf"
        config.write_text(config_of(self.setup, index))
        daemon = self.spawn(str(self.build / "modesd"), "--config", str(config))
        self.daemons.append(daemon)
        lines = self.lines(daemon)
        for line in lines:
            if "is running as" in line:
                in_background(lambda: self.relay_log(index, lines))
                return
            self.print_line(STATIONS[index], line)
        raise DemoError(f"station {STATIONS[index]} did not start")

    def relay_log(self, index: int, lines: Iterator[str]) -> None:
        for line in lines:
            if index == 0 and ("distributed" in line or " sensor:" in line):
                self.print_line("log", line.split(" ", 2)[-1])

    def wait_for_track(self, index: int) -> None:
        while not any(self.setup.address in line for line in self.modesctl("tracks", index)):
            time.sleep(0.1)

    def show_cluster(self) -> None:
        """The first of each message, as the eastern neighbour sends and receives them."""
        seen = set()
        for line in self.modesctl(f"watch --json --category 17 --address {self.setup.address}", 1):
            items = json.loads(line)["items"] if line.startswith("{") else {}
            kind = items.get("000", {}).get("TYPE")
            if kind in CAT017_SHOWN and kind not in seen:
                seen.add(kind)
                source, destination = ("{SAC}/{SIC}".format(**items[n]) for n in ("010", "012"))
                where = " at {LAT:.3f}, {LON:.3f}".format(**items["045"]) if "045" in items else ""
                self.print_line("CAT017", f"{source} -> {destination}, {self.setup.address}:"
                                          f" {CAT017_SHOWN[kind]}{where}")

    def show_handover(self) -> None:
        self.wait_for_track(1)
        self.print_line("CAT017", f"handover done: {STATIONS[1]} tracks {self.setup.address},"
                                  " which is locked out and answers none of its all-calls")

    def show_command(self, label: str, arguments: str) -> None:
        self.wait_for_track(0)
        lines = [f"$ build/modesctl {arguments}", *self.modesctl(arguments)]
        self.print_line(label, f"\n{label:8}".join(lines))

    def run(self) -> None:
        setup, ports = self.setup, self.setup.ports
        self.print_line("", setup.title)
        self.print_line("", f"Status page: http://127.0.0.1:{ports['http0']}/"
                            "   Ctrl-C stops it all.\n")
        self.start_station(2)
        self.start_station(1)
        in_background(self.show_cluster)
        self.start_station(0)
        if not setup.recording:
            in_background(self.show_handover)
        gicb = (f"gicb --connect tcp://127.0.0.1:{ports['datalink']} --station {STATIONS[0]}"
                f" --id 20/201 {setup.address} {setup.register}")
        interrogate = (f"interrogate --connect udp://127.0.0.1:{ports['directed']} --station"
                       f" {STATIONS[0]} --id 20/210 --address {setup.address}"
                       f" --bds {setup.register}")
        in_background(lambda: self.show_command("CAT018", gicb))
        in_background(lambda: self.show_command("CAT007", interrogate))
        while all(daemon.poll() is None for daemon in self.daemons):
            time.sleep(0.2)
        raise DemoError("a station has stopped")


def in_background(job: Callable[[], None]) -> None:
    threading.Thread(target=job, daemon=True).start()


def choose_ports() -> dict[str, int]:
    """The ports of the manual's examples, or others where those are taken."""
    wanted = {"datalink": 8618, "directed": 8607, "cluster0": 8617, "cluster1": 8627,
              "cluster2": 8637, "http0": 9617, "http1": 9627, "http2": 9637}
    ports = {}
    for name, port in wanted.items():
        is_stream = name.startswith(("datalink", "http"))
        with socket.socket(type=socket.SOCK_STREAM if is_stream else socket.SOCK_DGRAM) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, is_stream)
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                probe.bind(("127.0.0.1", 0))
            ports[name] = probe.getsockname()[1]
    return ports


STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


def stop(number: int, frame: FrameType | None) -> None:
    for other in STOP_SIGNALS:
        signal.signal(other, signal.SIG_IGN)
    sys.exit()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=pathlib.Path, required=True)
    parser.add_argument("--recording", default="")
    parser.add_argument("--source", default="")
    options = parser.parse_args()
    for number in STOP_SIGNALS:
        signal.signal(number, stop)

    setup = (recorded_setup(options.build, options.recording, options.source, choose_ports())
             if options.recording else simulated_setup(choose_ports()))
    with tempfile.TemporaryDirectory(prefix="modesd-demo-") as folder:
        demo = Demo(options.build, pathlib.Path(folder), setup)
        try:
            demo.run()
        finally:
            demo.stop_all()


if __name__ == "__main__":
    try:
        main()
    except DemoError as error:
        sys.exit(f"make run: {error}")
