"""The data link function of the real daemon, spoken to through the independent codec."""

import json
import signal
import socket
import struct

import asterix
import tshark
from asterix import listed, node, u8, u16, u32
from datalink_peers import JET, Type, User, message
from harness import (ProcessTest, aircraft, datalink, free_port, modesctl, sim, station,
                     surveillance, wait_for)

REGISTER = 'registers = ( { bds = "44"; value = "01020304050607"; } );'
PATIENT = "t3_s = 600;"


class Associations(ProcessTest):
    def serve(self, scheme="tcp", settings=PATIENT, more=""):
        port = free_port()
        self.modesd = self.start(station() + sim(aircraft(more=REGISTER + " echo = true;"))
                                 + datalink(f"{scheme}://127.0.0.1:{port}", settings) + more)
        return port

    def test_a_register_is_read_over_udp_and_goes_to_cat048_too(self):
        display = self.udp()
        user = User(self.udp(self.serve("udp", more=surveillance(display.url)))).associate()
        user.gicb(7, {"030": u16(8 << 11 | 2 << 3)})
        self.assertEqual(user.expect(Type.GICB_RESPONSE, 0x30)["029"].hex(), "01020304050607")
        report = display.expect(48, where=lambda record: 0x44 in asterix.read_registers(record))
        self.assertEqual(asterix.read_registers(report)[0x44].hex(), "01020304050607")

    def test_a_stranger_and_a_user_from_the_wrong_host_are_refused(self):
        port = self.serve()
        for intruder in User(self.tcp(port), "9/9"), User(self.tcp(port, "127.0.0.2")):
            intruder.send(Type.ASSOCIATE_REQ)
            self.assertEqual(intruder.expect(Type.ASSOCIATE_RESP)["001"], u8(0x10))
        self.assertEqual(self.modesd.metric("modesd_datalink_associations"), 0)

    def test_a_silent_user_is_kept_alive_then_aborted_then_cut_off(self):
        user = User(self.tcp(self.serve(settings="keep_alive_s = 0.1; t3_s = 0.5;")))
        user.send(Type.ASSOCIATE_REQ)
        user.expect(Type.KEEP_ALIVE)
        user.expect(Type.ABORT_REQ, 0x28)
        user.link.expect_close()

    def test_a_closed_connection_drops_only_that_users_requests(self):
        port = self.serve()
        users = [User(self.tcp(port), name).associate() for name in ("20/200", "20/201")]
        for user in users:
            user.gicb(1, {"028": u16(0)})
            user.expect(Type.GICB_RESPONSE, 0x50)
        users[0].link.socket.close()
        wait_for(lambda: self.modesd.metric("modesd_datalink_open_requests") == 1)
        users[1].link.drain()
        users[1].expect(Type.GICB_RESPONSE, 0x50)

    def test_downlinks_in_the_queue_of_a_connection_that_drops_reach_the_next(self):
        port = self.serve()
        gdlp = User(self.tcp(port)).associate()
        gdlp.link.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        local = User(self.tcp(port), "20/201").associate()
        command = asterix.encode(18, {**message(Type.COMMAND), "005": JET, "007": u8(0),
                                      "009": u8(0xFE)})

        def is_clogged():
            gdlp.link.send_octets(command * 5000)
            return self.modesd.metric("modesd_link_queued_bytes") > 500_000

        wait_for(is_clogged)
        packets = [bytes([number] * 5) for number in range(3)]
        for number, packet in enumerate(packets):
            local.uplink(number, packet)
        wait_for(lambda: self.modesd.metric("modesd_datalink_downlink_packets_total") == 3)
        gdlp.link.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        gdlp.link.socket.close()
        wait_for(lambda: self.modesd.metric("modesd_datalink_associations") == 1)
        gdlp = User(self.tcp(port)).associate()
        self.assertEqual([gdlp.expect(Type.DOWNLINK)["019"][1:] for _ in packets], packets)
        self.assertEqual(self.modesd.metric("modesd_datalink_held_downlinks"), 0)

    def test_the_station_dials_redials_and_releases_when_it_stops(self):
        listener = self.listener()
        daemon = self.start(station() + sim(aircraft()) + f"""datalink = {{ {PATIENT}
            listen = "tcp://127.0.0.1:{free_port()}";
            users = ( {{ id = "20/200"; role = "gdlp";
                         address = "tcp://127.0.0.1:{listener.getsockname()[1]}"; }} ); }};""")
        self.accept(listener).socket.close()
        user = User(self.accept(listener))
        self.assertEqual(user.expect(Type.ASSOCIATE_REQ)["004"], u8(0x55))
        user.send(Type.ASSOCIATE_RESP, {"001": u8(0)})
        self.assertEqual(user.expect(Type.REPORT)["005"], JET)
        self.assertEqual(daemon.stop(), 0)
        user.expect(Type.RELEASE_REQ)

    def test_forty_users_use_the_same_number_at_once(self):
        port, names = free_port(), [f"30/{sic}" for sic in range(40)]
        entries = ", ".join(f'{{ id = "{name}"; host = "127.0.0.1"; }}' for name in names)
        self.start(station() + sim(aircraft(more=REGISTER)) + f"""datalink = {{ {PATIENT}
            listen = "tcp://127.0.0.1:{port}"; users = ( {entries} ); }};""")
        users = [User(self.tcp(port), name).associate() for name in names]
        for user in users:
            user.gicb(1)
        for user in users:
            self.assertEqual(user.expect(Type.GICB_RESPONSE, 0x30)["037"], node(user.name))


class AllMessageTypes(ProcessTest):
    def config(self, ii_code):
        """One broadcast every few scans, so that some come after the association."""
        script = ", ".join(f'{{ at_s = {at_s / 2}; message = "FE010203040506"; }}'
                           for at_s in range(1, 100))
        flight = aircraft(more=f"echo = true; {REGISTER} broadcasts = ( {script} );")
        return (station(more=f"ii_code = {ii_code}; range_nm = 200;") + sim(flight)
                + datalink(f"tcp://127.0.0.1:{self.port}",
                           PATIENT + "keep_alive_s = 0.1; max_uplinks_per_aircraft = 2;"))

    def exchange_packets(self, user):
        user.send(Type.XOFF, {"006": listed([JET])})
        user.uplink(1, b"hello")
        user.expect(Type.XOFF)
        user.expect(Type.UPLINK_ACK, 0x30)
        user.expect(Type.XON)
        user.send(Type.XON, {"006": listed([JET])})
        self.assertEqual(user.expect(Type.DOWNLINK)["019"], b"\x06hello")
        user.send(Type.CANCEL_UPLINK, {"005": JET, "016": u32(1)})
        user.expect(Type.UPLINK_ACK, 0x17)

    def exchange_the_rest(self, user):
        user.gicb(2, {"028": u16(0), "030": u16(31 << 11 | 0xC0)})
        user.expect(Type.GICB_RESPONSE, 0x50)
        user.send(Type.CANCEL_GICB, {"005": JET, "025": u32(2)})
        user.expect(Type.GICB_ACK, 0x20)
        user.send(Type.BROADCAST, {"020": u32(3), "021": bytes.fromhex("9cff0000ffff"),
                                   "022": u32(0x123456), "023": b"to all."})
        user.send(Type.CANCEL_BROADCAST)
        user.expect(Type.BROADCAST_ACK, 0x20)
        user.expect(Type.DOWNLINK_BROADCAST)
        user.send(Type.COMMAND, {"005": JET, "007": u8(0xA0), "009": b"\xff\xf8", "013": u8(1)})
        user.link.expect(18, Type.REPORT, lambda record: "035" in record)

    def real_run(self):
        """Every block of an association, from either side."""
        self.port = free_port()
        daemon = self.start(self.config(5))
        user = User(self.tcp(self.port)).associate()
        self.exchange_packets(user)
        self.exchange_the_rest(user)
        daemon.write_config(self.config(9))
        daemon.process.send_signal(signal.SIGHUP)
        user.expect(Type.II_CODE_CHANGE)
        user.expect(Type.KEEP_ALIVE)
        user.send(Type.RELEASE_REQ)
        user.expect(Type.RELEASE_RESP, 0x00)
        user.gicb(4)
        user.expect(Type.ABORT_REQ)
        return user.sent + user.link.blocks

    def assert_agree(self, record, shown):
        """Each field that `modesctl decode` gives, in the order of the wire, against tshark's."""
        self.assertFalse([name for name in shown if name.startswith("_ws.")])
        theirs = [(name, value) for name in shown if name.startswith("asterix.018_")
                  for value in shown[name]]
        for (name, ours), (their_name, text) in zip(tshark.fields(record["items"]), theirs,
                                                    strict=True):
            if name == "PACKET":  # tshark finds the item's end, but does not show what it holds.
                continue
            if their_name == "asterix.018_031_VALUE":
                ours = sum((ord(letter) & 63) << 42 - 6 * i for i, letter in enumerate(f"{ours:8}"))
            elif isinstance(ours, str):
                ours = int(ours, 8 if name == "MODE3A" else 16)
            self.assertAlmostEqual(ours, float(text) if "." in text else int(text, 0), 6,
                                   their_name)

    def test_tshark_decodes_all_23_and_agrees_field_by_field(self):
        blocks = self.real_run()
        decoded = modesctl("decode", stdin=b"".join(blocks)).stdout.splitlines()
        latest = {}
        for line, shown in zip(decoded, tshark.dissect(blocks), strict=True):
            with self.subTest(line):
                self.assert_agree(json.loads(line), shown)
            latest[int(shown["asterix.018_000_VALUE"][0])] = shown
        self.assertEqual(len(latest), 23)

        meant = {
            Type.REPORT: {"005_VALUE": "0x3c6586", "008_UCS": "1", "008_DCS": "0", "010_COM": "3",
                          "032_MOD3A": str(0o1000), "033_FL": "350", "034_VALUE": str(450 / 3600)},
            Type.II_CODE_CHANGE: {"004_PREVIOUSII": "5", "004_CURRENTII": "9"},
            Type.UPLINK_ACK: {"001_CAUSE": "1", "001_DIAG": "7", "017_VALUE": "1"},
            Type.GICB_RESPONSE: {"027_VALUE": "0x44", "029_VALUE": str(0x01020304050607)},
            Type.DOWNLINK_BROADCAST: {"023_VALUE": "0x00fe010203040506"},
        }
        for message_type, values in meant.items():
            for name, value in values.items():
                self.assertEqual(latest[message_type]["asterix.018_" + name], [value], name)
