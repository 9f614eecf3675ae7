"""modesctl gicb, uplink and broadcast: against the daemon, and against a scripted station."""

import json
import signal

from asterix import listed, time_of_day, u8, u32
from datalink_peers import JET, Station, Type
from harness import ProcessTest, aircraft, datalink, free_port, modesctl, sim, station

IDS = ["--station", "20/1", "--id", "20/200"]


class WithTheDaemon(ProcessTest):
    def serve(self, scheme="tcp"):
        self.url = f"{scheme}://127.0.0.1:{free_port()}"
        self.start(station() + sim(aircraft(more="echo = true;")) + datalink(self.url))

    def use(self, *arguments):
        return modesctl(*arguments[:1], "--connect", self.url, *IDS, *arguments[1:])

    def answers(self, *arguments):
        done = self.use(*arguments, "--json")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return [json.loads(line) for line in done.stdout.splitlines()]

    def test_gicb_shows_the_flight_in_engineering_units(self):
        self.serve()
        answers = self.answers("gicb", "--wait", "3c6586", *"10 17 20 30 40 5,0 60".split())
        fields = {answer["bds"]: answer["fields"] for answer in answers if "fields" in answer}
        self.assertTrue(fields["10"]["specific_services"])
        self.assertIn("50", fields["17"]["registers"])
        self.assertEqual(fields["20"], {"callsign": "TEST42"})
        self.assertEqual(fields["30"]["advisory"], "none")
        self.assertAlmostEqual(fields["40"]["selected_altitude_ft"], 35000, delta=16)
        self.assertEqual(fields["50"]["ground_speed_kt"], 450)
        self.assertAlmostEqual(fields["50"]["true_track_deg"], 90, delta=0.5)
        self.assertAlmostEqual(fields["60"]["mach"], 0.78, delta=0.02)

    def test_gicb_counts_periodic_responses_over_udp(self):
        self.serve("udp")
        answers = self.answers("gicb", "--wait", "--count", "2", "3C6586", "50")
        self.assertEqual([answer["cause"] for answer in answers], [0, 5, 5])

    def test_uplink_waits_for_delivery_and_the_echo(self):
        self.serve()
        done = self.use("uplink", "--wait", "--downlinks", "1", "3C6586", "0102ABCD")
        self.assertEqual((done.returncode, done.stdout),
                         (0, "3C6586 packet 1: accepted\n3C6586 packet 1: finished\n"
                             "3C6586 downlink packet: 0102abcd\n"))

    def test_broadcast_waits_until_it_is_over(self):
        self.serve()
        done = self.use("broadcast", "01020304050607")
        self.assertEqual((done.returncode, done.stdout),
                         (0, "broadcast: accepted\nbroadcast: finished\n"))

    def test_a_refusal_is_put_in_words_with_status_1(self):
        self.serve()
        for arguments, words in [
                (["gicb", "ABCDEF", "40"], "has this address (CAUSE 1, DIAG 2)"),
                (["uplink", "--wait", "3C6586", "00" * 153], "the transponder cannot do it"),
                (["gicb", "--id", "9/9", "3C6586", "40"], "refuses the association")]:
            done = self.use(*arguments)
            self.assertEqual(done.returncode, 1)
            self.assertIn(words, done.stdout + done.stderr)


class WithAScriptedStation(ProcessTest):
    def test_gicb_options_reach_the_wire_and_answers_are_put_in_words(self):
        peer = Station(self, "gicb", "3C6586", "50", "--period", "300", "--until", "01:02:03",
                       "--priority", "17", "--strict", "--no-extraction", "--reply-to", "both")
        request = peer.expect(Type.GICB)
        self.assertEqual([request[item].hex() for item in ("005", "027", "028", "030", "002")],
                         ["3c6586", "50", "012c", "88f0", time_of_day(3723).hex()])
        peer.respond(request, 0x40)
        peer.respond(request, 0x50, (1 << 32 | 225 << 22).to_bytes(7, "big"))
        peer.send(Type.GICB_ACK, {"001": u8(0x30), "005": JET, "025": request["025"]})
        self.assertEqual(peer.release(), (
            0, "3C6586 register 50: not extracted at 01:02:03.500\n"
               "3C6586 register 50: 00000138400000 at 01:02:03.500\n"
               "    ground speed: 450 kt\n"
               "3C6586 register 50: finished\n", ""))

    def test_uplink_options_reach_the_wire_and_one_ack_may_end_several_packets(self):
        peer = Station(self, "uplink", "--type", "route", "3C6586", "0102", "030405")
        requests = [peer.expect(Type.UPLINK) for _ in range(2)]
        self.assertEqual([(request["018"], request["019"].hex()) for request in requests],
                         [(u8(15 << 2 | 2), "030102"), (u8(15 << 2 | 2), "04030405")])
        peer.send(Type.UPLINK_ACK, {"001": u8(0x30), "005": JET,
                                    "017": listed([u32(99), *(one["016"] for one in requests)])})
        self.assertEqual(peer.release()[0], 0)

    def test_broadcast_options_reach_the_wire(self):
        peer = Station(self, "broadcast", "--duration", "20", "--priority", "3", "--power", "4",
                       "--sectors", "31-2,9", "--prefix", "07000001", "01020304050607")
        request = peer.expect(Type.BROADCAST)
        self.assertEqual([request[item].hex() for item in ("021", "022", "023")],
                         ["3414c0000103", "07000001", "01020304050607"])
        peer.send(Type.BROADCAST_ACK, {"001": u8(0x2F), "020": request["020"]})
        self.assertEqual(peer.release()[:2],
                         (1, "broadcast: cancelled, unknown reason (CAUSE 2, DIAG 15)\n"))

    def test_it_keeps_the_association_alive_and_releases_it_when_interrupted(self):
        peer = Station(self, "gicb", "--period", "0", "--keep-alive", "0.05", "3C6586", "40")
        peer.expect(Type.KEEP_ALIVE)
        peer.command.send_signal(signal.SIGINT)
        self.assertEqual(peer.release(), (0, "", ""))

    def test_a_damaged_block_is_reported_and_the_next_is_read(self):
        peer = Station(self, "gicb", "3C6586", "44")
        request = peer.expect(Type.GICB)
        peer.link.send_octets(bytes([18, 0, 5, 0x80, 20]))
        peer.respond(request, 0x30, bytes(range(1, 8)))
        status, output, errors = peer.release()
        self.assertEqual(status, 0)
        self.assertIn("01020304050607", output)
        self.assertIn("I018/036", errors)

    def test_the_end_of_the_association_is_a_failure(self):
        for end, words in [(lambda peer: peer.send(Type.ABORT_REQ, {"001": u8(0x28)}), "T3"),
                           (lambda peer: peer.send(Type.RELEASE_REQ), "has released"),
                           (lambda peer: peer.link.socket.close(), "closed")]:
            peer = Station(self, "gicb", "3C6586", "40")
            peer.expect(Type.GICB)
            end(peer)
            status, _, errors = peer.ended()
            self.assertEqual(status, 1)
            self.assertIn(words, errors)

    def test_silence_times_out_with_status_1(self):
        done = modesctl("gicb", "--connect", self.udp().url, *IDS, "--timeout", "0.1",
                        "3C6586", "40")
        self.assertEqual(done.returncode, 1)
        self.assertIn("timed out waiting for the association", done.stderr)

    def test_bad_usage_names_the_fault_and_sends_nothing(self):
        peer, message = self.udp(), "01020304050607"
        for line, words in [
                ("gicb 3C6586", "give an address"),
                ("gicb 3C658 40", "six hex digits"),
                ("gicb 3C6586 400", "two hex digits"),
                ("gicb 3C6586" + " 40" * 33, "from 1 to 32"),
                ("gicb --priority 32 3C6586 40", "--priority"),
                ("gicb --period -1 3C6586 40", "--period"),
                ("gicb --until 24:00:00 3C6586 40", "--until"),
                ("gicb --reply-to me 3C6586 40", "--reply-to"),
                ("gicb --count 2 --reply-to surveillance 3C6586 40", "nothing to --count"),
                ("gicb --nonsense 3C6586 40", "unknown option"),
                ("uplink 3C6586 01", "packet 1"),
                ("uplink 3C6586 0102 " + "00" * 161, "packet 2"),
                ("uplink --type x 3C6586 0102", "--type"),
                ("broadcast 0102", "14 hex digits"),
                (f"broadcast --prefix 08000000 {message}", "--prefix"),
                *((f"broadcast --sectors={sectors} {message}", "--sectors")
                  for sectors in ("", "0", "33", "1,", "1-", "-1", "1-2-3", "1;2"))]:
            with self.subTest(line):
                done = modesctl(*line.split(), "--connect", peer.url, *IDS)
                self.assertEqual(done.returncode, 64)
                self.assertIn(words, done.stderr)
        self.assertEqual(peer.drain(), [])
