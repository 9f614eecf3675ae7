"""This version and the released one in one cluster, and the released one's files in this version.

MODESD_RELEASE names the released source, built in its own build/. `make test-release` sets it.
"""

import json
import os
import pathlib
import signal

from harness import MODESCTL, MODESD, ProcessTest, run, wait_for
from test_cluster import CONTROLLER, config, loopback, parked, wait_for_state

RELEASE = pathlib.Path(os.environ["MODESD_RELEASE"])
RELEASED = str(RELEASE / "build" / "modesd")
PAIR = ["20/1", "20/2"]
SHARED_STATE = '{ number = 1; members = [ "20/1", "20/2" ]; ii_code = 7; }'
SPARE_STATE = '{ number = 2; members = [ "20/1", "20/2" ]; ii_code = 8; }'

# All are in both maps. Each answers the all-calls of one station only, so the other can have it
# only by a handover.
FINDERS = {"3C0001": "20/1", "3C0002": "20/2", "3C0003": "20/1", "3C0004": "20/2"}
# These appear so long after their finder's start: as a rule after the change-over.
LATECOMERS = {"3C0003": 2, "3C0004": 2}


def sky(own):
    def script(address):
        if FINDERS[address] != own:
            return "locked_out = true;"
        return f"start_s = {LATECOMERS.get(address, 0)};"
    return [parked(address, 49.5 + 0.2 * place, 9.5, script(address))
            for place, address in enumerate(FINDERS)]


def wait_for_addresses(daemon, addresses):
    """A track that only a neighbour's data keeps alive has misses, and does not count."""
    def detected():
        return sorted(track["address"] for track in daemon.json("tracks") if not track["misses"])
    wait_for(lambda: detected() == addresses, f"one track each of {addresses}")


def wait_for_handovers(stations, mode="distributed", state=1, code=7):
    wait_for_state(stations, mode, state, PAIR, code)
    for daemon in stations:
        wait_for_addresses(daemon, list(FINDERS))


class MixedCluster(ProcessTest):
    def start_node(self, own, program, urls, states=(SHARED_STATE,)):
        return self.start(config(own, urls, *sky(own), states=states), program=program)

    def hand_over_and_restart_each(self, transport, programs):
        urls = loopback(transport, PAIR)
        first = self.start_node("20/1", programs[0], urls)
        wait_for_addresses(first, ["3C0001", "3C0003"])
        stations = [first, self.start_node("20/2", programs[1], urls)]
        wait_for_handovers(stations)
        for daemon, program, how in zip(stations * 2, programs * 2,
                                        [signal.SIGKILL] * 2 + [signal.SIGTERM] * 2):
            daemon.stop(how)
            daemon.start(program=program)
            wait_for_handovers(stations)
        for daemon in stations:
            wait_for(lambda: not daemon.json("requests"), "the flows to end")

    def test_over_udp(self):
        self.hand_over_and_restart_each("udp", [RELEASED, MODESD])

    # Over TCP the ids decide who dials.
    def test_over_tcp_with_the_release_as_the_lower_id(self):
        self.hand_over_and_restart_each("tcp", [RELEASED, MODESD])

    def test_over_tcp_with_the_release_as_the_higher_id(self):
        self.hand_over_and_restart_each("tcp", [MODESD, RELEASED])

    def obey_a_controller(self, program):
        urls, states = loopback("udp", [*PAIR, CONTROLLER]), (SHARED_STATE, SPARE_STATE)
        controller = self.start_node(CONTROLLER, program, urls, states)
        programs = [RELEASED, MODESD]
        stations = [self.start_node(*node, urls, states) for node in zip(PAIR, programs)]
        wait_for_handovers(stations, "central")
        digests = {daemon.json("status")["cluster"]["states_digest"]
                   for daemon in (controller, *stations)}
        self.assertEqual(len(digests), 1)

        self.assertEqual(controller.control("state", 2).returncode, 0)
        wait_for_handovers(stations, "central", 2, 8)
        for daemon, its_program in zip(stations, programs):
            daemon.stop(signal.SIGKILL)
            daemon.start(program=its_program)
            wait_for_handovers(stations, "central", 2, 8)
        controller.stop()
        wait_for_handovers(stations)

    def test_under_a_controller_of_the_release(self):
        self.obey_a_controller(RELEASED)

    def test_under_a_controller_of_this_version(self):
        self.obey_a_controller(MODESD)


class ReleasedFiles(ProcessTest):
    def test_the_config_loads(self):
        done = run(MODESD, "--config", RELEASE / "conf" / "modesd.conf", "--check")
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_the_config_loads_with_every_default_spelled_out(self):
        """As --check prints it, here with the cluster's keys too."""
        path = self.folder() / "modesd.conf"
        path.write_text(config("20/1", loopback("udp", PAIR), *sky("20/1"), states=[SHARED_STATE]))
        for source in path, RELEASE / "conf" / "modesd.conf":
            printed = run(RELEASED, "--config", source, "--check")
            self.assertEqual(printed.returncode, 0, printed.stderr)
            path.write_text(printed.stdout)
            done = run(MODESD, "--config", path, "--check")
            self.assertEqual(done.returncode, 0, done.stderr)

    def test_the_scenarios_load_and_run(self):
        scenarios = sorted((RELEASE / "conf" / "scenarios").glob("*.conf"))
        self.assertTrue(scenarios)
        for path in scenarios:
            with self.subTest(path.name):
                done = run(MODESCTL, "simulate", "--json", "--duration", 60, path)
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertGreater(json.loads(done.stdout)["handovers"], 0)
