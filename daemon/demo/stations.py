"""The demonstration's three stations: their sites, their sensors and the aircraft to follow."""

import collections
import dataclasses
import itertools
import json
import math
import pathlib
import subprocess
from typing import Any

STATIONS = "20/1", "20/2", "20/3"
OFFSETS_NM = (0, 0), (160, 0), (80, -140)  # east and north of the first
DEFAULT_SITE = 50.0, 8.0
SIMULATED_RANGE_NM = 100
RECORDED_RANGE_NM = 256
RECORDS_TO_READ = 5000


class DemoError(Exception):
    pass


@dataclasses.dataclass
class Setup:
    """What the demonstration runs. `address` and `register` are what it asks 20/1 for."""

    title: str
    ports: dict[str, int]
    address: str
    register: str
    site: tuple[float, float] = DEFAULT_SITE
    range_nm: int = SIMULATED_RANGE_NM
    recording: pathlib.Path | None = None
    source: str = ""


def simulated_setup(ports: dict[str, int]) -> Setup:
    return Setup("Three simulated radars share II code 7. DEMO1 (3C6586) flies from 20/1 into"
                 " the cover of 20/2.", ports, "3C6586", "50")


def read_records(build: pathlib.Path, recording: str, source: str) -> list[dict[str, Any]]:
    """The items of the recording's first CAT034 and CAT048 records."""
    command = [str(build / "modesctl"), "decode", "--category", "34,48",
               *(["--source", source] if source else []), "--", recording]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as decode:
        lines = list(itertools.islice(decode.stdout or [], RECORDS_TO_READ))
        decode.kill()
    return [items for line in lines if "010" in (items := json.loads(line).get("items", {}))]


def source_of(items: dict[str, Any]) -> str:
    return "{SAC}/{SIC}".format(**items["010"])


def aircraft_to_follow(reports: list[dict[str, Any]]) -> tuple[str, str]:
    """The address of the first aircraft seen again with a register, and that register."""
    seen: dict[str, float | None] = {}
    for items in reports:
        address, time_s = items["220"]["ADDRESS"], items.get("140", {}).get("TOD")
        registers = [f"{entry['BDS1']:X}{entry['BDS2']:X}" for entry in items.get("250", [])]
        if seen.setdefault(address, time_s) != time_s and max(registers, default="00") != "00":
            return address, max(registers)
    return reports[0]["220"]["ADDRESS"], "20"


def recorded_setup(build: pathlib.Path, recording: str, source: str,
                   ports: dict[str, int]) -> Setup:
    records = read_records(build, recording, source)
    reports = [items for items in records if "220" in items and "040" in items]
    if not reports:
        raise DemoError(f"{recording} holds no Mode S reports in CAT048"
                        + (f" from {source}" if source else ""))
    sources = collections.Counter(map(source_of, reports))
    source = sources.most_common(1)[0][0]
    sites = [(items["120"]["LAT"], items["120"]["LON"]) for items in records
             if source_of(items) == source and "LAT" in items.get("120", {})]
    title = f"20/1 replays radar {source} of {recording}, beside two neighbours with empty skies."
    if len(sources) > 1:
        title += f"\n{'':8}SOURCE=SAC/SIC picks another of {', '.join(sorted(sources))}."
    if not sites:
        title += f"\n{'':8}The recording names no site, so it is placed at 50 N 8 E."
    address, register = aircraft_to_follow([r for r in reports if source_of(r) == source])
    return Setup(title, ports, address, register, (*sites, DEFAULT_SITE)[0], RECORDED_RANGE_NM,
                 pathlib.Path(recording).resolve(), source)


def position_keys(setup: Setup, east_nm: float, north_nm: float) -> str:
    latitude = setup.site[0] + north_nm / 60
    longitude = setup.site[1] + east_nm / 60 / math.cos(math.radians(latitude))
    return f"latitude = {latitude:.5f}; longitude = {(longitude + 180) % 360 - 180:.5f};"


def sensor_of(setup: Setup, index: int) -> str:
    if setup.recording and index == 0:
        path = json.dumps(str(setup.recording), ensure_ascii=False)
        return f'type = "radar"; recording = {path}; source = "{setup.source}";'
    if setup.recording:
        return 'type = "sim";'
    # Each daemon simulates its own aircraft, so each needs the flight, and the lockout by 20/1.
    return (f'type = "sim"; scan_period_s = 1; traffic = {{ count = {0 if index else 40}; }};'
            f' aircraft = ( {{ address = "{setup.address}"; callsign = "DEMO1"; mode_a = "1000";'
            f" {position_keys(setup, 59.6, 0)} flight_level = 350; speed_kt = 480;"
            f" heading_deg = 90; locked_out = {'true' if index else 'false'}; }} );")


def config_of(setup: Setup, index: int) -> str:
    def node(number: int) -> str:
        return (f'id = "{STATIONS[number]}"; {position_keys(setup, *OFFSETS_NM[number])}'
                f" range_nm = {setup.range_nm};")

    def link(name: str, scheme: str = "udp") -> str:
        return f'"{scheme}://127.0.0.1:{setup.ports[name]}"'

    nodes = ", ".join(f"{{ {node(other)} address = {link(f'cluster{other}')}; }}"
                      for other in range(len(STATIONS)) if other != index)
    config = f"""
station = {{ {node(index)} height_m = 100; ii_code = {index + 1}; }};
sensor = {{ {sensor_of(setup, index)} }};
cluster = {{ listen = {link(f'cluster{index}')}; nim_period_s = 0.3; nodes = ( {nodes} );
  states = ( {{ number = 1; members = {json.dumps(STATIONS)}; ii_code = 7; }} ); }};
control = {{ socket = "{index}.sock"; }};
http = {{ listen = "127.0.0.1:{setup.ports[f'http{index}']}"; }};
"""
    return config if index else config + f"""
datalink = {{ listen = {link('datalink', 'tcp')};
  users = ( {{ id = "20/200"; host = "127.0.0.1"; role = "gdlp"; }},
            {{ id = "20/201"; host = "127.0.0.1"; role = "local"; }} ); }};
directed = {{ listen = {link('directed')};
  clients = ( {{ id = "20/210"; host = "127.0.0.1"; }} ); }};
"""
