"""Real daemons as a cluster, and one among neighbours that speak through the tests' own codec."""

import signal

import asterix
from asterix import address, listed, node, u8, u16
from cluster_peers import (CANCEL, DATA, FINAL, FINAL_REPLY, MOVE, MOVE_ACK, NIM, REPLY, REQUEST,
                           SEGMENT, STOP, STOP_ACK, Neighbour)
from harness import ProcessTest, aircraft, datalink, free_port, sim, station, surveillance, wait_for

PLANE = "3C6586"

# About 116 NM apart, with a range of 150 NM.
LONGITUDES = {"20/1": 8.0, "20/2": 11.0, "20/3": 14.0}
STATIONS = list(LONGITUDES)
CONTROLLER = "20/99"
STATES = ('{ number = 1; members = [ "20/1", "20/2", "20/3" ]; ii_code = 7; }',
          '{ number = 2; members = [ "20/1", "20/2" ]; ii_code = 8; }')
SPARE_STATE = '{ number = 3; members = [ "20/1", "20/2", "20/3" ]; ii_code = 9; }'


def config(own, urls, *flights, states=STATES):
    """The timers leave a busy machine a second's grace."""
    def entry(name):
        keys = ("controller = true;" if name == CONTROLLER
                else f"latitude = 50; longitude = {LONGITUDES[name]}; range_nm = 150;")
        return f'{{ id = "{name}"; address = "{urls[name]}"; {keys} }}'

    head = (f'station = {{ id = "{own}"; }};' if own == CONTROLLER
            else station(own, 50, LONGITUDES[own], f"ii_code = {own[-1]}; range_nm = 150;")
            + sim(*flights))
    return (f'{head} cluster = {{ listen = "{urls[own]}"; nim_period_s = 0.1; silence_periods = 10;'
            f' nodes = ( {", ".join(entry(name) for name in urls if name != own)} );'
            f' states = ( {", ".join(states)} ); }};\n')


def parked(*arguments):
    """Each daemon has a sky and a start of its own, so only such an aircraft is the same to all."""
    return aircraft(*arguments).replace("speed_kt = 450", "speed_kt = 0")


def in_cluster(service_message):
    return bool(service_message["060"][-1] & 0x10)


def supported(report):
    return len(report["170"]) > 1 and bool(report["170"][1] & 0x20)


def loopback(transport, names):
    return {name: f"{transport}://127.0.0.1:{free_port()}" for name in names}


def wait_for_state(daemons, mode, state, members, code):
    def stands(daemon):
        status = daemon.json("status")
        cluster = status["cluster"]
        return ((cluster["mode"], cluster["state"], cluster["members"]) == (mode, state, members)
                and code in (None, status.get("ii_code")))
    for daemon in daemons:
        wait_for(lambda: stands(daemon), f"{mode} mode in state {state}")


def wait_for_tracks(daemon, count):
    wait_for(lambda: daemon.json("status")["tracks"] == count, f"{count} tracks")


class Daemons(ProcessTest):
    def hand_over_and_survive_a_death(self, transport):
        """Only 20/1 can find the aircraft by an all-call. It is in the maps of all three."""
        urls = loopback(transport, STATIONS)

        def start(own):
            more = "" if own == "20/1" else "locked_out = true;"
            return self.start(config(own, urls, parked(PLANE, 50.3, 11, more)))

        second, third = start("20/2"), start("20/3")
        wait_for_state([second, third], "distributed", 0, ["20/2", "20/3"], None)
        self.assertEqual([daemon.json("status")["tracks"] for daemon in (second, third)], [0, 0])

        first = start("20/1")
        wait_for_state([first, second, third], "distributed", 1, STATIONS, 7)
        for daemon in second, third:
            wait_for_tracks(daemon, 1)
            self.assertGreater(daemon.json("status")["cluster"]["handovers_taken"], 0)

        third.stop(signal.SIGKILL)
        wait_for_state([first, second], "distributed", 2, STATIONS[:2], 8)
        third.start()
        wait_for_state([first, second, third], "distributed", 1, STATIONS, 7)
        wait_for_tracks(third, 1)
        for daemon in first, second, third:
            wait_for(lambda: daemon.metric("modesd_cluster_flows") == 0, "the flows to end")

    def test_over_udp(self):
        self.hand_over_and_survive_a_death("udp")

    def test_over_tcp(self):
        self.hand_over_and_survive_a_death("tcp")

    def test_a_controller_takes_an_operators_choice_and_reports_a_refusal(self):
        urls = loopback("udp", [*STATIONS, CONTROLLER])
        states = (*STATES, SPARE_STATE)
        stations = [self.start(config(own, urls, states=states)) for own in STATIONS]
        controller = self.start(config(CONTROLLER, urls, states=states))
        wait_for_state([*stations, controller], "central", 1, STATIONS, None)

        self.assertEqual(controller.control("state", 3).returncode, 0)
        wait_for_state(stations, "central", 3, STATIONS, 9)
        for daemon, choice, reason in [(controller, 77, "not in the table"),
                                       (stations[0], 1, "not a cluster controller")]:
            done = daemon.control("state", choice)
            self.assertEqual(done.returncode, 1)
            self.assertIn(reason, done.stderr)
        self.assertEqual(controller.control("state", "auto").returncode, 0)
        wait_for_state(stations, "central", 1, STATIONS, 7)

        stations[2].write_config(config("20/3", urls))
        self.assertEqual(stations[2].control("reload").returncode, 0)
        digests = [daemon.json("status")["cluster"]["states_digest"]
                   for daemon in (controller, stations[0], stations[2])]
        self.assertEqual([digest == digests[0] for digest in digests], [True, True, False])
        self.assertEqual(controller.control("state", 3).returncode, 0)
        wait_for_state([*stations, controller], "central", 0, STATIONS, None)
        wait_for(lambda: "20/3 refused state 3" in controller.control("status").stdout, "the alarm")

        controller.stop()
        wait_for_state(stations, "distributed", 1, STATIONS, 7)


class OnTheWire(ProcessTest):
    def start_among_neighbours(self, *flights, more=""):
        port = free_port()
        self.east, self.controller = (Neighbour(self, name, port) for name in ("20/2", CONTROLLER))
        urls = {"20/1": f"udp://127.0.0.1:{port}", "20/2": self.east.link.url,
                CONTROLLER: self.controller.link.url}
        self.station = self.start(config("20/1", urls, *flights, states=STATES[1:]) + more)

    def test_change_over_acquisition_and_stop(self):
        hidden = "4B1234"
        self.start_among_neighbours(
            parked(PLANE, 50.2, 9.5), parked(hidden, 49.8, 9.5, "locked_out = true;"))
        east = self.east
        self.assertEqual(east.expect(NIM), {"010": node("20/1"), "012": node("20/2"),
                                            "000": u8(NIM), "350": listed([node("20/1")])})
        wait_for_tracks(self.station, 1)
        east.join("20/1", "20/2")
        self.assertEqual(east.expect(FINAL)["210"], listed([address(PLANE)]))
        east.send(FINAL_REPLY, {"210": listed([address(PLANE)])})
        data = east.expect(DATA)
        self.assertEqual(set(data), {"010", "012", "000", "220", "140", "045", "070", "050", "200",
                                     "230"})
        for sent, true in zip(asterix.read_wgs84(data["045"]), (50.2, 9.5)):
            self.assertAlmostEqual(sent, true, delta=0.001)
        self.assertEqual([data[item] for item in ("070", "050", "230")],
                         [u16(0o1000), asterix.flight_level(350), u8(5 << 5)])
        east.send(CANCEL, {"220": address(PLANE)})

        east.send(SEGMENT, {"210": listed([address(PLANE), address(hidden)])})
        east.send(FINAL, {"210": listed([])})
        self.assertEqual(east.expect(REPLY)["210"], listed([address(hidden)]))
        self.assertEqual(east.expect(FINAL_REPLY)["210"], listed([]))
        east.send_data(hidden, 49.8, 9.5, {"221": u16(513)})
        cancel = east.expect(CANCEL)
        self.assertEqual((cancel["220"], cancel["221"]), (address(hidden), u16(513)))
        wait_for_tracks(self.station, 2)

        east.send(REQUEST, {"220": address("000001")})
        self.assertEqual(east.expect(STOP)["220"], address("000001"))
        east.send(STOP_ACK, {"220": address("000001")})
        east.send(STOP, {"220": address("000002")})
        self.assertEqual(east.expect(STOP_ACK)["220"], address("000002"))

    def test_support_carries_a_track_over_a_gap(self):
        """Gaps of five scans recur, so that a slow start costs only time."""
        output = self.udp()
        gaps = ", ".join(f"{{ from_s = {at}; to_s = {at + 1.25}; }}" for at in range(1, 60, 2))
        self.start_among_neighbours(parked(PLANE, 50.2, 9.5, f"silent = ( {gaps} );"),
                                    more=surveillance(output.url))
        self.east.join("20/1", "20/2")

        def answer_requests():
            if any(record.type == REQUEST for record in self.east.link.drain()):
                self.east.send_data(PLANE, 50.2, 9.5)
            output.read()
            return [record for record in output.records if record.cat == 48 and supported(record)]

        miss = wait_for(answer_requests, "a report with SUP")[0]
        later = output.expect(48, where=lambda record: record.type and (
            0 < (record.int("140") - miss.int("140")) % (86400 * 128) < 3600 * 128))
        self.assertEqual((miss.type, later["161"], supported(later)), (0, miss["161"], False))
        wait_for(lambda: self.east.link.drain() is not None and any(
            record.type == CANCEL for record in self.east.link.records), "the cancellation")

    def test_a_move_reaches_the_user_and_the_outputs(self):
        output, port = self.udp(), free_port()
        self.start_among_neighbours(
            more=surveillance(output.url) + datalink(f"tcp://127.0.0.1:{port}"))
        gdlp = self.tcp(port)
        gdlp.send(18, {"036": node("20/200"), "037": node("20/1"), "000": u8(0)})
        gdlp.expect(18, 1)
        self.assertFalse(in_cluster(output.expect(34, where=lambda record: "060" in record)))

        for neighbour in self.east, self.controller:
            neighbour.join("20/1", "20/2", CONTROLLER)
        wait_for_state([self.station], "central", 2, ["20/1", "20/2"], 8)
        gdlp.expect(18, where=lambda record: record.get("004") == u8(0x18))
        output.expect(34, where=lambda record: "060" in record and in_cluster(record))

        for commanded, adopted in (77, 2), (0, 0):
            self.controller.send(MOVE, {"360": u8(commanded)})
            self.assertEqual(self.controller.expect(MOVE_ACK)["360"], u8(adopted))
        gdlp.expect(18, where=lambda record: record.get("004") == u8(0x81))
