"""The transports: framing, who is a peer, dialling, multicast, outputs and reload."""

import socket
import sys
import time

from cluster_peers import NIM
from datalink_peers import Type
from harness import (MODESD, Link, ProcessTest, aircraft, datalink, directed, free_port, run, sim,
                     station, surveillance, wait_for)
from link_peers import (STATION, ask, associate, cluster, expect_answer, nim, peer, request,
                        require_ipv6, user_message)

DROPPED = "modesd_records_dropped_total"
GROUP = "239.255.77.17"
IP_RECVTTL = 12
DAMAGED = bytes.fromhex("070005ff00")


def clients(listen, keys):
    return f'directed = {{ listen = "{listen}"; clients = ( {{ id = "20/210"; {keys} }} ); }};'


def dialled_user(port, more=""):
    user = f'{{ id = "20/200"; address = "tcp://127.0.0.1:{port}"; }}'
    return f"datalink = {{ {more} users = ( {user} ); }};"


class Datagrams(ProcessTest):
    def test_each_block_of_a_datagram_is_read_even_after_a_damaged_one(self):
        port = free_port()
        daemon = self.start(STATION + directed(f"udp://127.0.0.1:{port}"))
        client = self.udp(port)
        client.send_octets(b"")
        client.send_octets(request(1) + DAMAGED + request(2))
        expect_answer(client, 1)
        expect_answer(client, 2)
        self.assertEqual(daemon.metric(DROPPED, reason="malformed"), 1)

    def test_an_unknown_sender_is_counted_and_sent_nothing(self):
        link_port, port = free_port(), free_port()
        daemon = self.start(STATION + datalink(f"udp://127.0.0.1:{link_port}")
                            + directed(f"udp://127.0.0.1:{port}"))
        stranger, impostor = self.udp(port), self.udp(port, host="127.0.0.2")
        stranger.send_octets(request(1, client="20/77") + request(2, to="20/9") + DAMAGED)
        impostor.send_octets(request(3))
        ask(self.udp(port))
        stranger.target = impostor.target = ("127.0.0.1", link_port)
        stranger.send_octets(user_message(Type.ASSOCIATE_REQ, "20/77"))
        impostor.send_octets(user_message(Type.ASSOCIATE_REQ))
        self.assertEqual(associate(self.udp(link_port)), 0)

        self.assertEqual(stranger.drain() + impostor.drain(), [])
        self.assertEqual([daemon.metric(DROPPED, reason=reason)
                          for reason in ("unknown_peer", "wrong_host", "wrong_destination")],
                         [2, 2, 1])

    def test_a_node_is_sent_to_at_its_address_from_the_listening_socket(self):
        port, neighbour = free_port(), self.udp()
        self.start(STATION + cluster(f"udp://127.0.0.1:{port}",
                                     {"20/2": f'address = "{neighbour.url}";'}))
        self.assertEqual(neighbour.socket.recvfrom(100)[1], ("127.0.0.1", port))
        elsewhere = self.udp(port)
        wait_for(lambda: elsewhere.send_octets(nim("20/2"))
                 or neighbour.expect(17, NIM)["350"][0] == 2, "the node to be listed")
        self.assertEqual(elsewhere.drain(), [])

    def test_an_answer_comes_from_the_address_that_was_asked(self):
        for any_host in "0.0.0.0", "[::]":
            with self.subTest(any_host):
                if any_host == "[::]":
                    require_ipv6()
                port = free_port()
                self.start(STATION + directed(f"udp://{any_host}:{port}"))
                client = self.udp()
                client.target = ("127.0.0.5", port)
                client.socket.connect(client.target)
                ask(client)

    def test_ipv6(self):
        require_ipv6()
        for scheme, connect in ("udp", self.udp), ("tcp", self.tcp):
            port = free_port()
            daemon = self.start(STATION + clients(f"{scheme}://[::1]:{port}", 'host = "::1";'))
            client = connect(port, host="::1")
            ask(client)
            self.assertEqual(peer(daemon, "20/210")["address"], f"{scheme}://[::1]:{client.port}")

    def test_a_port_in_use_stops_the_start(self):
        for scheme, taken in ("udp", self.udp().port), ("tcp", self.listener().getsockname()[1]):
            daemon = self.daemon(STATION + directed(f"{scheme}://127.0.0.1:{taken}"))
            done = run(MODESD, "--config", daemon.config_path)
            self.assertEqual(done.returncode, 1)
            self.assertIn(f"{scheme}://127.0.0.1:{taken}: Address already in use", done.stderr)


class Multicast(ProcessTest):
    def test_an_output_goes_to_its_group(self):
        for interface in "127.0.0.1", "lo":
            display = self.udp(host=GROUP)
            display.socket.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                                      socket.inet_aton(GROUP) + socket.inet_aton("127.0.0.1"))
            display.socket.setsockopt(socket.IPPROTO_IP, IP_RECVTTL, 1)
            self.start(station() + sim(aircraft()) + "links = { multicast_hops = 7; };"
                       f'surveillance = {{ interface = "{interface}";'
                       f' outputs = [ "udp://{GROUP}:{display.port}" ]; }};')
            self.assertEqual(display.expect(48)["220"].hex(), "3c6586")
            _, [(_, _, hops)], _, (sender, _) = display.socket.recvmsg(2000, 64)
            self.assertEqual((sender, int.from_bytes(hops, sys.byteorder)), ("127.0.0.1", 7))

    def test_a_cluster_forms_on_one_group_and_ignores_its_own_echo(self):
        group = f"udp://{GROUP}:{free_port()}"
        daemons = [self.start(station(own) + sim() + cluster(
            group, {other: f'address = "{group}"; host = "127.0.0.1";'}, 'interface = "lo";'))
            for own, other in (("20/1", "20/2"), ("20/2", "20/1"))]
        for daemon in daemons:
            wait_for(lambda: daemon.json("status")["cluster"]["members"] == ["20/1", "20/2"])
            self.assertEqual(daemon.metric(DROPPED, reason="unknown_peer"), 0)


class Streams(ProcessTest):
    def test_a_damaged_block_is_passed_over_and_a_length_under_3_closes(self):
        port = free_port()
        daemon = self.start(STATION + directed(f"tcp://127.0.0.1:{port}"))
        client = self.tcp(port)
        largest = b"\x07\xff\xff" + b"\xff" * 65532
        client.send_octets(DAMAGED + largest + request(1) + b"\x07\x00\x02" + request(2))
        client.expect_close()
        self.assertEqual([record.int("400") for record in client.records], [1])
        self.assertEqual(daemon.metric(DROPPED, reason="malformed"), 3)
        self.assertIn("under 3", peer(daemon, "20/210")["last_error"])

    def test_a_peer_that_closes_its_sending_side_still_gets_its_answers(self):
        port = free_port()
        self.start(STATION + directed(f"tcp://127.0.0.1:{port}"))
        client = self.tcp(port)
        client.send_octets(b"".join(request(number) for number in range(1, 501)))
        client.socket.shutdown(socket.SHUT_WR)
        client.expect_close()
        self.assertEqual(len(client.records), 500)

    def test_one_connection_carries_several_peers_but_not_another_hosts(self):
        port = free_port()
        self.start(STATION + datalink(f"tcp://127.0.0.1:{port}"))
        gateway = self.tcp(port)
        self.assertEqual([associate(gateway, user) for user in ("20/200", "20/201")], [0, 0])
        self.assertEqual(associate(self.tcp(port, host="127.0.0.2")), 1)

    def test_a_stop_delivers_its_last_blocks(self):
        port = free_port()
        daemon = self.start(STATION + datalink(f"tcp://127.0.0.1:{port}"))
        user = self.tcp(port)
        associate(user)
        self.assertEqual(daemon.stop(), 0)
        user.expect(18, Type.RELEASE_REQ)
        user.expect_close()


class Dialling(ProcessTest):
    def test_the_lower_id_dials_from_its_listening_host_and_the_higher_waits(self):
        port, lower, higher = free_port(), self.listener(), self.listener()
        self.start(station("20/5") + sim() + cluster(f"tcp://127.0.0.3:{port}", {
            name: f'address = "tcp://127.0.0.1:{listener.getsockname()[1]}";'
            for name, listener in (("20/4", lower), ("20/6", higher))}))
        dialled = self.accept(higher)
        dialled.expect(17, NIM)
        self.assertEqual(dialled.socket.getpeername()[0], "127.0.0.3")

        caller = Link(self.enterContext(
            socket.create_connection(("127.0.0.3", port), source_address=("127.0.0.1", 0))))
        caller.send_octets(nim("20/4", "20/5"))
        caller.expect(17, NIM)
        lower.setblocking(False)
        self.assertRaises(BlockingIOError, lower.accept)

    def test_the_wait_doubles_while_a_node_hangs_up(self):
        listener = self.listener()
        self.start(STATION + cluster(f"tcp://127.0.0.1:{free_port()}", {
            "20/2": f'address = "tcp://127.0.0.1:{listener.getsockname()[1]}";'}))
        connection = self.accept(listener)
        for least_s in 0.1, 0.2, 0.4:
            closed_at = time.monotonic()
            connection.socket.close()
            connection = self.accept(listener)
            self.assertGreater(time.monotonic() - closed_at, 0.9 * least_s)

    def test_a_user_with_an_address_is_dialled_until_it_is_there(self):
        port = free_port()
        daemon = self.start(STATION + dialled_user(port))
        wait_for(lambda: "Connection refused" in (peer(daemon, "20/200")["last_error"] or ""))
        self.accept(self.listener(port)).expect(18, Type.ASSOCIATE_REQ)
        self.assertEqual(daemon.log().count("Connection refused"), 1)

    def test_an_output_is_redialled_and_resumes_at_a_block(self):
        listener = self.listener()
        url = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        daemon = self.start(station() + sim(aircraft()) + surveillance(url))
        for _ in range(2):
            display = self.accept(listener)
            display.send_octets(b"\0\0\0 is not read")
            display.expect(48)
            self.assertEqual(daemon.metric("modesd_output_up", address=url), 1)
            display.socket.close()


class Reload(ProcessTest):
    def reload(self, daemon, config):
        daemon.write_config(config)
        return daemon.control("reload")

    def test_only_what_has_changed_is_closed(self):
        port, next_port, output = free_port(), free_port(), self.listener()
        outputs = surveillance(f"tcp://127.0.0.1:{output.getsockname()[1]}")
        daemon = self.start(STATION + outputs + directed(f"tcp://127.0.0.1:{port}"))
        display, kept, removed = self.accept(output), self.tcp(port), self.tcp(port)
        ask(kept)
        ask(removed, "20/211")

        config = STATION + outputs + clients(f"tcp://127.0.0.1:{next_port}", 'host = "127.0.0.1";')
        self.assertEqual(self.reload(daemon, config).returncode, 0)
        removed.expect_close()
        ask(kept)
        ask(self.tcp(next_port))
        self.assertRaises(ConnectionRefusedError, self.tcp, port)
        display.drain()
        display.expect(34)

        config = STATION + clients(f"tcp://127.0.0.1:{next_port}", 'host = "127.0.0.2";')
        self.reload(daemon, config)
        kept.expect_close()
        display.expect_close()
        ask(self.tcp(next_port, host="127.0.0.2"))

    def test_a_port_that_cannot_be_opened_changes_nothing(self):
        port, new_port, taken, user = free_port(), free_port(), self.udp().port, self.listener()
        daemon = self.start(STATION + directed(f"udp://127.0.0.1:{port}"))
        done = self.reload(daemon, STATION + directed(f"udp://127.0.0.1:{taken}")
                           + dialled_user(user.getsockname()[1],
                                          f'listen = "tcp://127.0.0.1:{new_port}";'))
        self.assertEqual(done.returncode, 1)
        self.assertIn("Address already in use", done.stderr)
        ask(self.udp(port))
        self.assertRaises(ConnectionRefusedError, self.tcp, new_port)
        user.setblocking(False)
        self.assertRaises(BlockingIOError, user.accept)

    def test_a_dialled_peer_that_moves_is_followed(self):
        def config(listener):
            return STATION + dialled_user(listener.getsockname()[1])

        old, new = self.listener(), self.listener()
        daemon = self.start(config(old))
        first = self.accept(old)
        self.reload(daemon, config(old))
        self.assertEqual(associate(first), 0)
        self.reload(daemon, config(new))
        first.expect_close()
        self.accept(new).expect(18, Type.ASSOCIATE_REQ)
