"""Usage: bench.py [WORD]. Runs the benchmarks whose name has that word; see docs/performance.md.

Each prints its figures and whether its targets hold. The status is 1 if any does not.
"""

import dataclasses
import json
import math
import os
import pathlib
import re
import socket
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator

from programs import (CLIENT_CORE, MODESCTL, SERVER_CORE, TOOLS, free_ports, measure, output,
                      running_station, serving)

SIX_STATIONS = pathlib.Path(__file__).resolve().parents[2] / "conf/scenarios/six-stations.conf"
SITE = 'id = "20/1"; latitude = 50; longitude = 8; range_nm = 200; ii_code = 5;'
DEFAULT_MAX_TRACKS, MOST_AIRCRAFT = 16384, 65536
WARM_UP_S, MEASURED_S = 8, 12

# What was measured, and whether it meets its target; None if it has none.
Results = Iterator[tuple[str, bool | None]]


def station_config(aircraft: int, scan_s: float, display_port: int) -> str:
    room = f"max_tracks = {MOST_AIRCRAFT};" if aircraft > DEFAULT_MAX_TRACKS else ""
    return (f"station = {{ {SITE} {room} }};\n"
            f'sensor = {{ type = "sim"; scan_period_s = {scan_s};'
            f" traffic = {{ count = {aircraft}; seed = 1; }}; }};\n"
            f'surveillance = {{ outputs = [ "udp://127.0.0.1:{display_port}" ]; }};\n')


# ---- Decoding ----

def decode(folder: pathlib.Path) -> Results:
    scenario, pcap = folder / "scenario.conf", folder / "traffic.pcap"
    scenario.write_text(f"duration_s = 400; traffic = {{ count = 500; }};"
                        f" stations = ( {{ {SITE} sensor = {{ range_noise_nm = 0.02;"
                        " azimuth_noise_deg = 0.05; }; } );")
    output([MODESCTL, "simulate", scenario, "--surveillance", "--pcap", pcap])
    ours = [MODESCTL, "decode", pcap]
    theirs = ["tshark", "-r", pcap, "-T", "json", "-J", "asterix"]
    lines = output(ours)
    if "asterix.048_250" not in output([*theirs, "-c", 100]):
        raise ChildProcessError("tshark does not decode the registers")

    runs = [(measure(ours), measure(theirs)) for _ in range(3)]
    ours_s, theirs_s = (statistics.median(run.real_s for run in side) for side in zip(*runs))
    peak_mib = max(run.peak_mib for run, _ in runs)
    yield (f"{len(lines.splitlines())} records with {lines.count('MBDATA')} registers in"
           f" {pcap.stat().st_size / 1e6:.1f} MB"), None
    yield (f"modesctl {ours_s:.3f} s, tshark {theirs_s:.1f} s: {theirs_s / ours_s:.0f} times as"
           " fast (at least 50)"), theirs_s >= 50 * ours_s
    yield f"modesctl in {peak_mib:.1f} MiB (under 8)", peak_mib < 8


# ---- Latency ----

def time_requests(folder: pathlib.Path, settings: str, count: int,
                  pause_us: int) -> dict[str, float]:
    port = free_ports(3)
    config = station_config(1000, 4, port + 2) + (
        f'directed = {{ listen = "udp://127.0.0.1:{port}"; {settings}'
        ' clients = ( { id = "20/210"; host = "127.0.0.1"; } ); };\n')
    with running_station(folder, config) as station, \
            serving([TOOLS / "echo", port + 1], folder / "echo.log", "ready"), \
            socket.socket(type=socket.SOCK_DGRAM) as display:
        display.bind(("127.0.0.1", port + 2))
        time.sleep(4.5)
        addresses = " ".join(track["address"] for track in station.ask("tracks"))
        trips: dict[str, float] = json.loads(
            output([TOOLS / "latency", port, port + 1, count, pause_us], stdin=addresses))
        return trips


def latency(folder: pathlib.Path) -> Results:
    raised = "max_per_scan = 65536;"
    for name, settings, count, pause_us in (("1 ms apart", raised, 6000, 1000),
                                            ("back to back", raised, 30000, 0),
                                            ("back to back, default quota", "", 30000, 0)):
        trips = time_requests(folder, settings, count, pause_us)
        yield f"{count} requests {name}: {trips['acknowledged']} acknowledged", None
        for figure, limit in ("median", 1.5), ("p99", 3):
            ours, echo = trips[f"station_{figure}_us"], trips[f"echo_{figure}_us"]
            yield (f"  {figure} {ours:.1f} us, echo {echo:.1f} us: {ours / echo:.2f} times"
                   f" (within {limit})"), ours <= limit * echo


# ---- Load ----

@dataclasses.dataclass
class Load:
    aircraft: int
    scan_s: float
    registers: int
    neighbours: int
    peak_mib: float
    detections: int
    detections_lost: int
    extractions: int
    track_data: int
    cpu_s: float
    peers_cpu_s: float
    real_s: float

    def core_share(self) -> float:
        return self.cpu_s / self.real_s

    def share_of_due(self, count: float) -> float:
        """Of one for each aircraft and scan, by the real time that has passed."""
        return count / (self.aircraft * self.real_s / self.scan_s)

    def keeps_up(self) -> bool:
        return (self.detections_lost == 0 and self.share_of_due(self.detections) > 0.99
                and self.share_of_due(self.extractions / self.registers) > 0.95
                and (not self.neighbours or self.share_of_due(self.track_data) > 0.95))

    def __str__(self) -> str:
        made = self.share_of_due(self.extractions / self.registers)
        sent = f", {self.share_of_due(self.track_data):.1%} of track data"
        return (f"{self.aircraft} aircraft at {self.scan_s:g} s: {self.core_share():.1%} of a core"
                f" (peers {self.peers_cpu_s / self.real_s:.0%}), {self.peak_mib:.1f} MiB;"
                f" {self.detections} detections, {self.detections_lost} lost;"
                f" {made:.1%} of extractions{sent if self.neighbours else ''}")


def cluster_config(neighbours: int, port: int) -> str:
    """They stand in a ring of about 200 NM, so that each covers two fifths of the station's map."""
    nodes = ", ".join(
        f'{{ id = "20/{2 + i}"; address = "udp://127.0.0.1:{port + 1 + i}"; range_nm = 200;'
        f" latitude = {50 + 3.3 * math.cos(math.tau * i / neighbours):.2f};"
        f" longitude = {8 + 5.2 * math.sin(math.tau * i / neighbours):.2f}; }}"
        for i in range(neighbours))
    return f'cluster = {{ listen = "udp://127.0.0.1:{port}"; nodes = ( {nodes} ); }};\n'


def run_load(folder: pathlib.Path, aircraft: int, scan_s: float = 2, registers: int = 1,
             neighbours: int = 0) -> Load:
    port = free_ports(3 + neighbours)
    room = "max_gicbs = 1000000;" if aircraft > DEFAULT_MAX_TRACKS else ""
    config = station_config(aircraft, scan_s, port) + (
        f'datalink = {{ listen = "tcp://127.0.0.1:{port + 1}"; {room}'
        ' users = ( { id = "20/200"; host = "127.0.0.1"; role = "gdlp"; } ); };\n')
    if neighbours:
        config += cluster_config(neighbours, port + 2)
    with running_station(folder, config) as station:
        counts = json.loads(output([TOOLS / "peers", station.pid, port, registers, neighbours,
                                    round(WARM_UP_S / scan_s), round(MEASURED_S / scan_s)]))
        return Load(aircraft, scan_s, registers, neighbours, station.peak_mib(), **counts)


def load(folder: pathlib.Path) -> Results:
    small, large = run_load(folder, 1000), run_load(folder, 10000)
    ratio = large.core_share() / small.core_share()
    yield str(small), small.keeps_up()
    yield str(large), large.keeps_up()
    yield (f"{ratio:.1f} times the CPU time (at most 12), in {large.peak_mib:.1f} MiB (at most 64)",
           ratio <= 12 and large.peak_mib <= 64)


def cluster(folder: pathlib.Path) -> Results:
    small, large = (run_load(folder, count, registers=3, neighbours=5) for count in (1000, 10000))
    yield str(small), small.keeps_up()
    yield str(large), large.keeps_up()
    yield f"{large.core_share() / small.core_share():.1f} times the CPU time", None


def saturation(folder: pathlib.Path) -> Results:
    """The cluster's load, raised until the core is full."""
    for aircraft, scan_s in ((20000, 2), (40000, 2), (60000, 2), (40000, 1), (50000, 1), (60000, 1),
                             (40000, 0.5), (60000, 0.5)):
        result = run_load(folder, aircraft, scan_s, registers=3, neighbours=5)
        yield f"{result}{'' if result.keeps_up() else '; it falls behind'}", None
        if result.core_share() > 0.97:
            return


# ---- Memory ----

def day(folder: pathlib.Path) -> Results:
    run = measure([MODESCTL, "simulate", SIX_STATIONS, "--duration", 86400, "--progress"])
    peaks_mib = [int(kib) / 1024 for kib in re.findall(r"(\d+) KiB", "\n".join(run.stderr))]
    speed = 86400 / run.real_s
    yield (f"{len(peaks_mib)} hours of six stations in {run.real_s:.0f} s: {speed:.0f} times real"
           " time (500 times)"), speed >= 500
    yield (f"{peaks_mib[0]:.2f} MiB after the first hour, {peaks_mib[11]:.2f} after 12 and"
           f" {peaks_mib[-1]:.2f} after 24 (within 5%)"), peaks_mib[-1] <= 1.05 * peaks_mib[0]


BENCHMARKS: list[Callable[[pathlib.Path], Results]] = [
    decode, latency, load, cluster, saturation, day]


def main(word: str = "") -> int:
    model = re.search(r"model name\s*: (.*)", pathlib.Path("/proc/cpuinfo").read_text())
    print(f"{model[1] if model else os.uname().machine}, {os.cpu_count()} cores, Linux"
          f" {os.uname().release}; servers on core {SERVER_CORE}, clients on core {CLIENT_CORE};"
          f" load average {os.getloadavg()[0]:.1f}")
    missed = 0
    for benchmark in (each for each in BENCHMARKS if word in each.__name__):
        print(benchmark.__name__, flush=True)
        with tempfile.TemporaryDirectory(prefix="modesd-") as folder:
            for text, holds in benchmark(pathlib.Path(folder)):
                print(f"{'' if holds is None else 'ok' if holds else 'MISS':5}{text}", flush=True)
                missed += holds is False
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
