"""Directed interrogation against the daemon, by an independent client and by modesctl."""

import itertools
import json
import math
import socket
import subprocess
import time
import unittest

import asterix
from asterix import address, listed, node, polar, time_of_day, u8, u16, velocity
from directed_peers import (A, ACKNOWLEDGE, C, COMPLETED, FINISHED, N, NORTH_EAST, POSITION,
                            REGISTERS, REJECT, SOUTH_WEST, T, TARGET, TRACK, WHOLE_EXCHANGE, WINDOW,
                            answers, exchange, registers, request, types, window)
from harness import (MODESCTL, PATIENCE_S, ProcessTest, aircraft, directed, free_port, modesctl,
                     recording, sim, station, surveillance, utc_now, wait_for)

ALL_CALL, LOCKOUT_OVERRIDE = 1 << 16, 1 << 40
REGISTER_44 = "0123456789ABCD"

TRACKED = aircraft(more=f'registers = ( {{ bds = "44"; value = "{REGISTER_44}"; }} );')
HIDDEN = aircraft("4B1234", 49.0, 6.5, "locked_out = true;")
MIPS = 'mips = ( { number = 2; modes = [ "MS" ]; lockout_override = true; } );'


def pattern(bits):
    return {"415": b"\x04" + bits.to_bytes(6, "big")}


class DirectedTest(ProcessTest):
    scheme = "udp"

    def start_station(self, more=MIPS, outputs="", sensor=sim(TRACKED, HIDDEN), tracks=1):
        self.port = free_port()
        self.url = f"{self.scheme}://127.0.0.1:{self.port}"
        daemon = self.start(station() + sensor + directed(self.url, more) + outputs)
        wait_for(lambda: daemon.json("status")["tracks"] == tracks, "the aircraft's track")
        return daemon

    def client(self):
        return self.tcp(self.port) if self.scheme == "tcp" else self.udp(self.port)


class OverUdp(DirectedTest):
    def test_each_type_of_request_finds_the_aircraft(self):
        self.start_station()
        client = self.client()
        records = exchange(client, window(1, NORTH_EAST))
        self.assertEqual(types(records), WHOLE_EXCHANGE)
        for record in records:
            self.assertEqual((record["010"], record["025"]), (node("20/1"), node("20/210")))
        self.assertEqual(records[1]["450"][1], A | C)
        found = records[2]

        rho, theta = asterix.read_polar(found["040"])
        x_y = b"".join(u16(128 * rho * part(math.radians(theta))) for part in (math.sin, math.cos))
        by_position = request(POSITION, 2, {"140": found["140"], "040": found["040"], "042": x_y,
                                            "200": velocity(450, 90)})
        by_track = request(TRACK, 0x8003, {"161": found["161"]})
        for items in by_position, by_track, registers(4, 0x44, 0x20):
            records = exchange(client, items)
            self.assertEqual(types(records), WHOLE_EXCHANGE)
            self.assertEqual(records[2]["220"], address("3C6586"))
            self.assertEqual(records[2]["400"], items["400"])
            self.assertLessEqual({"020", "040", "070", "090", "161", "170", "200", "230", "240"},
                                 set(records[2]))
        self.assertEqual(asterix.read_registers(records[2])[0x44], bytes.fromhex(REGISTER_44))
        self.assertEqual(set(asterix.read_registers(records[2])), {0x44, 0x40, 0x50, 0x60})

    def test_two_clients_are_answered_apart_and_each_has_its_share(self):
        self.start_station("max_per_scan = 4; lead_time_s = 0.3;")
        first, second = self.client(), self.client()
        self.assertEqual(types(exchange(second, registers(1, 0x44, client="20/211"))),
                         WHOLE_EXCHANGE)
        first.send(7, registers(1, 0x44), registers(1, 0x44), window(0, NORTH_EAST),
                   registers(2, 0x44), registers(3, 0x44), registers(0x8004, 0x44, client="20/211"))
        at_once = [first.expect(7) for _ in range(6)]
        self.assertEqual([(record.type, asterix.read_warnings(record)) for record in at_once],
                         [(ACKNOWLEDGE, []), (REJECT, [69]), (REJECT, [67]), (ACKNOWLEDGE, [65]),
                          (REJECT, [68]), (ACKNOWLEDGE, [65])])
        self.assertEqual(types(answers(first, 1)), WHOLE_EXCHANGE[1:])
        self.assertEqual(second.drain(), [])

    def assert_a_reload_ends_the_request(self, change):
        daemon = self.start_station("lead_time_s = 20;")
        client = self.client()
        client.send(7, window(1, NORTH_EAST))
        client.expect(7, ACKNOWLEDGE)
        daemon.config_path.write_text(change(daemon.config_path.read_text()))
        self.assertEqual(daemon.control("reload").returncode, 0)
        finished, completed = answers(client, 1)
        self.assertEqual((finished["450"], completed.type), (bytes([0x80, N]), COMPLETED))
        self.assertEqual(daemon.metric("modesd_directed_open_requests"), 0)

    def test_a_request_ends_when_a_reload_changes_its_clients_host(self):
        self.assert_a_reload_ends_the_request(
            lambda text: text.replace('210"; host = "127.0.0.1', '210"; host = "127.0.0.2'))

    def test_a_request_ends_when_a_reload_removes_its_client(self):
        self.assert_a_reload_ends_the_request(lambda text: text.replace("20/210", "20/212"))

    def test_a_request_ends_when_a_reload_removes_the_section(self):
        self.assert_a_reload_ends_the_request(
            lambda text: text.replace(directed(self.url, "lead_time_s = 20;"), ""))

    def test_a_request_ends_when_a_reload_changes_the_transport(self):
        other = "tcp" if self.scheme == "udp" else "udp"
        self.assert_a_reload_ends_the_request(
            lambda text: text.replace(self.url, f"{other}://127.0.0.1:{free_port()}"))

    def test_strangers_and_damaged_blocks_are_counted_and_get_no_answer(self):
        daemon = self.start_station()
        client = self.client()
        client.send(7, window(1, NORTH_EAST, client="20/99"))
        client.send_octets(bytes.fromhex("070007f814d214"))
        self.assertEqual(types(exchange(client, window(2, NORTH_EAST))), WHOLE_EXCHANGE)
        self.assertEqual(len(client.records), len(WHOLE_EXCHANGE))
        self.assertEqual(daemon.metric("modesd_records_dropped_total"), 2)


class OverTcp(OverUdp):
    scheme = "tcp"

    def test_a_request_may_come_an_octet_at_a_time(self):
        self.start_station()
        client = self.client()
        for octet in asterix.encode(7, window(1, NORTH_EAST)):
            client.send_octets(bytes([octet]))
            time.sleep(0.001)
        self.assertEqual(types(answers(client, 1)), WHOLE_EXCHANGE)

    def test_a_client_that_reconnects_has_its_numbers_back(self):
        daemon = self.start_station("lead_time_s = 20;")
        client = self.client()
        client.send(7, window(1, NORTH_EAST))
        client.expect(7, ACKNOWLEDGE)
        self.assertIn("window", daemon.control("requests").stdout)
        client.socket.close()
        wait_for(lambda: not daemon.metric("modesd_directed_open_requests"), "the request to go")

        client = self.client()
        client.send(7, window(1, NORTH_EAST))
        self.assertEqual(client.expect(7).type, ACKNOWLEDGE)
        self.assertEqual(daemon.stop(), 0)
        finished, completed = answers(client, 1)
        self.assertEqual((finished["450"], completed.type), (bytes([0x80, N]), COMPLETED))

    def test_a_connection_that_can_still_be_read_gets_the_end_of_its_requests(self):
        daemon = self.start_station("lead_time_s = 20;")

        def move_the_other_client(_):
            daemon.config_path.write_text(daemon.config_path.read_text().replace(
                '211"; host = "127.0.0.1', '211"; host = "127.0.0.2'))
            daemon.control("reload")

        for end in (lambda link: link.socket.shutdown(socket.SHUT_WR),
                    lambda link: link.send_octets(bytes([7, 0, 2])), move_the_other_client):
            client = self.client()
            client.send(7, window(1, NORTH_EAST), window(2, SOUTH_WEST, client="20/211"))
            for _ in range(2):
                client.expect(7, ACKNOWLEDGE)
            end(client)
            for number in 1, 2:
                self.assertEqual(types(answers(client, number)), [FINISHED, COMPLETED])

    def test_a_client_with_an_address_is_dialled(self):
        listener = self.listener()
        self.start(station() + sim(TRACKED) + (
            f'directed = {{ listen = "tcp://127.0.0.1:{free_port()}"; clients = ( {{ id = "20/210";'
            f' address = "tcp://127.0.0.1:{listener.getsockname()[1]}"; }} ); }};'))
        self.assertEqual(types(exchange(self.accept(listener), window(1, NORTH_EAST))),
                         WHOLE_EXCHANGE)


class Sensors(DirectedTest):
    def test_an_override_finds_a_locked_out_aircraft_and_publishes_it(self):
        display = self.udp()
        self.start_station(outputs=surveillance(display.url))
        client = self.client()
        self.assertEqual(types(exchange(client, window(1, SOUTH_WEST, pattern(ALL_CALL)))),
                         [ACKNOWLEDGE, FINISHED, COMPLETED])
        for modes in pattern(ALL_CALL | LOCKOUT_OVERRIDE), {"415": b"\x02\x02"}:
            records = exchange(client, window(1, SOUTH_WEST, modes))
            self.assertEqual(types(records), WHOLE_EXCHANGE)
            self.assertEqual(records[1]["450"][:3], bytes([0x90, A | C, 2]))
            self.assertEqual(records[2]["220"], address("4B1234"))
            self.assertNotIn("090", records[2])
            display.expect(48, where=lambda record: record.get("220") == address("4B1234"))

    def test_spare_bits_and_expansion_fields_are_ignored(self):
        self.start_station()
        spare_bits = {"415": b"\xfc" + (0x7f << 41 | 1 << 22 | 4).to_bytes(6, "big")}
        items = window(1, NORTH_EAST, {**spare_bits, "SP": b"\x02\xff", "RE": b"\x03\x80\x01"})
        self.assertEqual(types(exchange(self.client(), items)), WHOLE_EXCHANGE)

    def test_a_radar_feed_answers_with_its_next_report_and_n(self):
        feed_port = free_port()
        daemon = self.start_station(sensor='sensor = { type = "radar"; scan_period_s = 20;'
                                    f' input = "udp://127.0.0.1:{feed_port}"; }};', tracks=0)
        feed, client = self.udp(feed_port), self.client()

        def report(contents):
            feed.send(48, {"010": node("20/4"), "140": time_of_day(utc_now()), "020": u8(0xa0),
                           "040": polar(50, 45), "220": address("3C6586"), "161": u16(7),
                           "250": listed([bytes([contents] * 7 + [0x40])])})

        report(1)
        wait_for(lambda: daemon.json("status")["tracks"], "the aircraft's track")
        client.send(7, registers(1, 0x40))
        client.expect(7, ACKNOWLEDGE)
        wait_for(lambda: report(2) or client.read(0.1), "an answer")
        finished, target, _ = answers(client, 1)
        self.assertEqual(finished["450"], bytes([0x80, N]))
        self.assertEqual(asterix.read_registers(target), {0x40: bytes([2] * 7)})

    def test_a_real_recording_answers_a_window_with_its_own_reports(self):
        path, port = recording("midnight.ast"), free_port()
        recorded = {record.get("040") for record in asterix.decode(path.read_bytes())}
        self.start(station() + directed(f"tcp://127.0.0.1:{port}")
                   + f'sensor = {{ type = "radar"; recording = "{path}"; speed = 5; }};')
        records = exchange(self.tcp(port), window(1, (0, 250, 200, 160)))

        self.assertEqual(records[1]["450"], bytes([0x80, N]))
        targets = [record for record in records if record.type == TARGET]
        self.assertGreater(len(targets), 15)
        self.assertEqual(len({target["161"] for target in targets}), len(targets))
        for target in targets:
            self.assertIn(target["040"], recorded)
            self.assertFalse(160 < asterix.read_polar(target["040"])[1] < 200)
            self.assertLess(target.int("140"), 86400 * 128)

    def replay_under_windows(self, path, speed):
        """The target reports that a client and a display get."""
        port, display = free_port(), self.udp()
        daemon = self.start(
            station(more="ii_code = 5; range_nm = 256;") + surveillance(display.url)
            + directed(f"tcp://127.0.0.1:{port}", "max_per_scan = 1000;")
            + f'sensor = {{ type = "radar"; recording = "{path}"; speed = {speed}; }};')
        client, numbers = self.tcp(port), itertools.cycle(range(1, 1 << 15))
        deadline = time.monotonic() + 60
        while "recording has ended" not in daemon.log() and time.monotonic() < deadline:
            client.send(7, window(next(numbers), (0, 255, 0, 0)))
            client.read(2 / speed)
            display.drain()
        return ([each for each in client.records if each.type == TARGET],
                [each for each in display.records if each.cat == 48])

    def test_the_advisories_of_a_real_recording_reach_the_client_and_the_display(self):
        path, excerpt = recording("acas-advisory.gps"), self.folder() / "first-advisory.ast"
        lines = modesctl("decode", path, text=False).stdout.splitlines(keepends=True)

        def encoded(lines):
            return modesctl("encode", stdin=b"".join(lines), text=False).stdout

        def advisories(records):
            return {(each["220"], each["040"], each["140"]): each.get("260") for each in records
                    if "040" in each and "220" in each and each.type}

        recorded = advisories(each for each in asterix.decode(encoded(lines)) if each.cat == 48)
        for records in self.replay_under_windows(path, 1000):
            self.assertLessEqual(advisories(records).items(), recorded.items())

        # At that speed, a client that is held up for a moment misses a whole advisory.
        excerpt.write_bytes(encoded(lines[550:620]))
        for records in self.replay_under_windows(excerpt, 20):
            self.assertTrue(any(advisories(records).values()))
            self.assertLessEqual(advisories(records).items(), recorded.items())


class Command(DirectedTest):
    def arguments(self, line):
        return ["interrogate", "--connect", self.url, "--station", "20/1", "--id", "20/210",
                *line.split()]

    def interrogate(self, line, status=0):
        done = modesctl(*self.arguments(line))
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def test_it_tells_the_exchange_in_words(self):
        self.start_station()
        lines = self.interrogate("--address 3c6586 --bds 44,30 --number 5").stdout.splitlines()
        self.assertRegex(lines[0], r"^\d\d:\d\d:\d\d\.\d{3} BDS request #5, .* registers 44 30$")
        self.assertRegex(lines[1], "acknowledge #5$")
        self.assertRegex(lines[2], "finished #5, carried out in full, .*4 roll-call")
        self.assertRegex(lines[3], r"target report #5, roll-call \(simulated\), address 3C6586,"
                                   " call sign TEST42, .*Mode 3/A 1000, .*FL 350, 450 kt")
        self.assertIn("    register 44: " + REGISTER_44.lower(), lines)
        self.assertEqual(lines[-1], "1 target")
        self.assertRegex(self.interrogate("--window 0,200,0,360 --mip 2").stdout,
                         r"(?s)lockout overridden.*\n2 targets\n$")

    def test_it_sends_each_type_and_its_json_can_be_encoded_again(self):
        self.scheme = "tcp"
        self.start_station()

        def records(line):
            text = self.interrogate(line + " --json").stdout
            self.assertEqual({json.loads(each)["cat"] for each in text.splitlines()}, {7})
            return asterix.decode(modesctl("encode", stdin=text.encode(), text=False).stdout)

        by_window = records("--window 0,150,350,90 --modes m3a,MC --priority --number 9")
        self.assertEqual(types(by_window), [WINDOW, *WHOLE_EXCHANGE])
        self.assertEqual(by_window[0]["415"], pattern(0b100100)["415"])
        self.assertEqual(by_window[0].int("400"), 0x8009)
        found = by_window[3]
        rho, theta = asterix.read_polar(found["040"])
        self.assertEqual(types(records(f"--position {rho},{theta} --velocity 450,90"
                                       f" --time {found.int('140') / 128}")),
                         [POSITION, *WHOLE_EXCHANGE])
        self.assertEqual(types(records(f"--track {found.int('161')}")), [TRACK, *WHOLE_EXCHANGE])
        self.assertEqual(types(records("--address 3C6586 --bds 4,4")), [REGISTERS, *WHOLE_EXCHANGE])

    def test_a_reject_or_a_timeout_is_a_failure(self):
        self.start_station("lead_time_s = 20;")
        self.assertIn("unable to process (67)", self.interrogate("--track 4000", 1).stdout)
        self.assertRegex(self.interrogate("--window 0,9,0,9 --timeout 0.2", 1).stderr,
                         "not completed in 0.2 s|no answer in 0.2 s")
        self.assertIn("no answer",
                      self.interrogate("--track 1 --station 20/7 --timeout 0.1", 1).stderr)

    def test_it_follows_another_makers_station(self):
        """Reports before Finished, several records in a block, and another request's answers."""
        other = self.udp()
        self.url = other.url
        line = ("--track 7 --number 3 --modes M4,M5,MS --mode-4-code 1 --mode-5-format 17"
                " --reply-probability 2 --lockout-override")
        with subprocess.Popen([MODESCTL, *self.arguments(line)], stdout=subprocess.PIPE,
                              text=True) as command:
            other.socket.settimeout(PATIENCE_S)
            block, other.target = other.socket.recvfrom(1000)
            self.assertEqual(asterix.decode(block)[0]["415"].hex(), "04015140210008")

            def answer(kind, items=None, number=3):
                return {**request(kind, number, items or {}, "20/1"), "025": node("20/210")}

            other.send(7, answer(COMPLETED, number=4), answer(ACKNOWLEDGE, {"030": b"\x83\x84"}),
                       answer(TARGET, {"020": b"\x41\x02", "055": u8(0b11111), "050": u16(0o1234)}))
            other.send(7, answer(FINISHED, {"450": bytes([0xc0, T | A, 6])}), answer(COMPLETED))
            output = command.communicate(timeout=PATIENCE_S)[0]
        self.assertEqual(command.returncode, 0)
        self.assertRegex(output, r"acknowledge #3, .*\(65\), .*\(66\)\n"
                                 r".*SSR, Mode 1 73, Mode 2 1234, Mode 4 friendly\n"
                                 r".*carried out in part, truncated, 6 Mode 4\n"
                                 r".*completed #3\n1 target\n$")

    def test_bad_usage_names_the_option(self):
        self.url = f"udp://127.0.0.1:{free_port()}"
        for line, complaint in {
            "": "--position", "--track 1 --window 1,2,3,4": "only one", "--track 4096": "--track",
            "--position 5": "2 numbers", "--position 5,5,5": "2 numbers",
            "--position 300,5": "--position", "--window 1,2,3,nan": "--window",
            "--track 1 --velocity 1,1": "--velocity", "--bds 40": "--address",
            "--address 3C658 --bds 40": "six hex", "--address 3C6586 --bds 40,": "--bds",
            "--address 3C6586 --bds " + ",".join(["40"] * 256): "255",
            "--track 1 --modes M9": "M9", "--track 1 --modes MS --mip 1": "--mip",
            "--track 1 --lockout-override": "--modes", "--track 1 --number 0": "--number",
            "--track 1 extra": "extra", "--track": "--track",
        }.items():
            with self.subTest(line):
                self.assertIn(complaint, self.interrogate(line, 64).stderr)


if __name__ == "__main__":
    unittest.main()
