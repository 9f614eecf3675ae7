"""The listening sensors in the real daemon, fed over loopback."""

import socket

import recording_forms as forms
from asterix import address, u8, u16, u24, u32
from datalink_peers import Type, message
from harness import ProcessTest, datalink, free_port, sensor, station, surveillance, utc_now


class Live(ProcessTest):
    def start_on(self, link, more="", **keys):
        self.output = self.udp()
        self.station = self.start(station() + sensor(input=link, **keys)
                                  + surveillance(self.output.url) + more)

    @staticmethod
    def plot(target, time_s=None, source=(20, 4)):
        return forms.block(48, forms.report(time_s or utc_now(), target, 10 * target, source))

    def next_address(self):
        return self.output.expect(48, 5).int("220")

    def test_udp_with_another_radar_damage_and_a_second_path(self):
        ports = free_port(), free_port()
        self.start_on(f"udp://127.0.0.1:{ports[0]}", second_input=f"udp://[::1]:{ports[1]}")
        first, second, twice = self.udp(ports[0]), self.udp(ports[1], host="::1"), self.plot(1)
        second.send_octets(twice + twice)
        self.assertEqual(self.next_address(), 1)
        first.send_octets(self.plot(2, source=(20, 9)))
        first.send_octets(b"\x30\0\6\xf0\x14\4" + self.plot(3) + b"\xff\1")
        self.assertEqual(self.next_address(), 3)
        self.assertRegex(self.station.log(), "(?s)holds 20/9 as well as 20/4.*damage in the feed")

    def test_multicast(self):
        port = free_port()
        self.start_on(f"udp://239.255.86.1:{port}", interface="127.0.0.1")
        sender = self.udp().socket
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 0)
        sender.sendto(self.plot(7), ("239.255.86.1", port))
        self.assertEqual(self.next_address(), 7)

    def test_tcp_listens_and_idle_connections_do_not_oust_the_feed(self):
        port = free_port()
        self.start_on(f"tcp://127.0.0.1:{port}")
        feed = self.tcp(port)
        for octet in self.plot(1):
            feed.send_octets(bytes([octet]))
        self.assertEqual(self.next_address(), 1)
        idle = [self.tcp(port) for _ in range(4)]
        idle[0].expect_close()
        feed.send_octets(self.plot(2))
        self.assertEqual(self.next_address(), 2)

    def test_tcp_dials_an_address_that_is_taken_and_redials(self):
        listener = self.listener()
        self.start_on(f"tcp://127.0.0.1:{listener.getsockname()[1]}")
        for target in 1, 2:
            feed = self.accept(listener)
            feed.send_octets(self.plot(target) + self.plot(9)[:7])
            self.assertEqual(self.next_address(), target)
            feed.socket.close()

    def test_silence_sets_nogo_until_the_radar_returns(self):
        def is_nogo(record):
            return record["050"][1] & 0x80

        port = free_port()
        self.start_on(f"udp://127.0.0.1:{port}", scan_period_s=0.25)
        self.output.expect(34, where=is_nogo)
        self.assertNotEqual(self.station.get("/healthz")[0], 200)
        self.output.drain()
        self.udp(port).send_octets(forms.block(34, forms.north_marker(utc_now())))
        self.output.expect(34, 1, lambda record: not is_nogo(record))
        self.output.drain()
        self.output.expect(34, where=is_nogo)

    def test_the_station_takes_a_feeds_own_time_but_not_a_stray(self):
        port = free_port()
        self.start_on(f"udp://127.0.0.1:{port}", scan_period_s=0.25)
        feed, start_s = self.udp(port), (utc_now() + 7200) % 80000
        feed.send_octets(self.plot(1, start_s) + self.plot(2, start_s + 3600))
        for _ in range(2):
            end = self.output.expect(48, 0, lambda record: "040" not in record)
            self.assertAlmostEqual(end.int("140") / 128, start_s, delta=60)
        feed.send_octets(self.plot(3, start_s + 3600) + self.plot(4, start_s + 3600))
        end = self.output.expect(48, 0, lambda record: record.int("220") == 4)
        self.assertAlmostEqual(end.int("140") / 128, start_s + 3600, delta=60)

    def test_surface_reports_are_tracked_and_uplinks_refused(self):
        ports, fusion = (free_port(), free_port()), self.udp()
        self.start_on(f"udp://127.0.0.1:{ports[0]}", kind="surface", update_period_s=20,
                      more=datalink(f"tcp://127.0.0.1:{ports[1]}")
                      + "surface = { tower = { latitude = 50.01; longitude = 8.01; height_m = 100;"
                      + f' }}; outputs = [ "{fusion.url}" ]; }};')
        report = {"010": u8(9), "140": u24(utc_now() * 1000), "020": b"\xca", "090": u16(0x1002),
                  "045": u16(-1200) + u16(300), "220": address("3C6586")}
        self.udp(ports[0]).send(14, report)
        again = fusion.expect(14)
        self.assertEqual({item: again[item] for item in report}, {**report, "010": u8(1)})
        self.assertEqual(self.next_address(), 0x3C6586)

        gdlp = self.tcp(ports[1])
        gdlp.send(18, message(Type.ASSOCIATE_REQ))
        self.assertEqual(gdlp.expect(18, Type.REPORT)["005"], address("3C6586"))
        gdlp.send(18, {**message(Type.UPLINK), "005": address("3C6586"), "016": u32(1),
                       "018": u8(1), "019": b"\3ab"})
        self.assertEqual(gdlp.expect(18, Type.UPLINK_ACK)["001"], b"\x13")

        self.udp(ports[0]).send(14, {**report, "100": u8(0)})
        drop = fusion.expect(14)
        self.assertEqual((drop["100"][0] >> 6, drop["161"]), (0, again["161"]))
