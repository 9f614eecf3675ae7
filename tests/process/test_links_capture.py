"""The capture that `record` writes, as modesctl and tshark read it."""

import json
import resource

from datalink_peers import Type
from harness import MODESD, ProcessTest, datalink, directed, free_port, modesctl, run, wait_for
from link_peers import STATION, ask, associate, request, require_ipv6, user_message


def files(daemon):
    return sorted((daemon.folder / "traffic").glob("modesd-*.pcap"))


def dissect(path, fields, *asterix_ports):
    """A line of these fields for each packet. A checksum's status is 1 if it is good."""
    return run("tshark", "-r", path, "-Tfields", "-Eseparator=,",
               *(f"-dudp.port=={port},asterix" for port in asterix_ports),
               *(f"-o{layer}.check_checksum:TRUE" for layer in ("ip", "tcp", "udp")),
               *(f"-e{field}" for field in fields)).stdout.split()


class Capture(ProcessTest):
    def serve(self, limits=""):
        port = free_port()
        daemon = self.start(STATION + directed(f"udp://127.0.0.1:{port}")
                            + f'record = {{ directory = "traffic"; {limits} }};')
        return daemon, self.udp(port)

    def decode(self, path):
        done = modesctl("decode", "--raw", path)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return [json.loads(line) for line in done.stdout.splitlines()]

    def test_all_traffic_is_there_both_ways_with_good_headers(self):
        require_ipv6()
        tcp_port, udp_port = free_port(), free_port()
        daemon = self.start(STATION + datalink(f"tcp://127.0.0.1:{tcp_port}")
                            + directed(f"udp://[::1]:{udp_port}").replace("127.0.0.1", "::1")
                            + 'record = { directory = "traffic"; };')
        user, client = self.tcp(tcp_port), self.udp(udp_port, host="::1")
        associate(user)
        ask(client)
        daemon.stop()

        [path] = files(daemon)
        self.assertEqual(path.stat().st_mode & 0o007, 0)
        self.assertEqual([line["cat"] for line in self.decode(path)], [18, 18, 7, 7, 18])
        self.assertEqual(
            dissect(path, ["udp.srcport", "ip.checksum.status", "udp.checksum.status",
                           "asterix.category"], tcp_port, udp_port),
            [f"{user.port},1,1,18", f"{tcp_port},1,1,18", f"{client.port},,1,7", f"{udp_port},,1,7",
             f"{tcp_port},1,1,18"])

    def test_a_block_too_large_for_one_packet_is_whole(self):
        port = free_port()
        daemon = self.start(STATION + datalink(f"tcp://127.0.0.1:{port}")
                            + 'record = { directory = "traffic"; };')
        user, largest = self.tcp(port), b"\x63\xff\xff" + bytes(range(254)) * 258
        user.send_octets(user_message(Type.ASSOCIATE_REQ, "20/201") + largest)
        associate(user)
        wait_for(lambda: files(daemon)[0].stat().st_size > len(largest) + 400, "a flush")
        daemon.stop()
        [path] = files(daemon)
        self.assertIn(largest.hex(), [line.get("hex") for line in self.decode(path)])
        packets = dissect(path, ["tcp.seq", "tcp.len", "tcp.checksum.status"])
        self.assertEqual([each for each in packets if each != ",,"], ["1,65495,1", "65496,40,1"])

    def test_the_oldest_files_go_to_stay_within_the_size(self):
        daemon, client = self.serve("file_mb = 0.01; total_mb = 0.04;")
        foreign = daemon.folder / "traffic" / "kept.pcap"
        foreign.write_bytes(bytes(100000))
        numbers = [ask(client).int("400") for _ in range(600)]
        daemon.stop()
        before_restart = files(daemon)

        sizes = [path.stat().st_size for path in before_restart]
        self.assertLessEqual(max(sizes), 0.01 * 2 ** 20)
        self.assertTrue(0.02 * 2 ** 20 < sum(sizes) <= 0.04 * 2 ** 20, sizes)
        kept = [int(line["items"]["400"], 16) for path in before_restart
                for line in self.decode(path) if line["items"]["410"] == "01"]
        self.assertEqual(kept, numbers[-len(kept):])
        daemon.start()
        self.assertEqual(files(daemon)[-2], before_restart[-1])
        self.assertTrue(foreign.exists())

    def test_a_failure_to_write_stops_the_capture_and_nothing_else(self):
        daemon, client = self.serve()
        ask(client)
        wait_for(lambda: files(daemon)[0].stat().st_size > 24, "a flush")
        unlimited = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (8000, unlimited[1]))
        client.send_octets(request(1) * 500)
        wait_for(lambda: daemon.metric("modesd_capture_stopped") == 1)
        self.assertIn("the capture has stopped", daemon.get("/healthz")[1])
        client.drain()
        ask(client)
        self.assertEqual(len(self.decode(files(daemon)[0])), 2)

        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, unlimited)
        self.assertEqual(daemon.control("reload").returncode, 0)
        ask(client)
        self.assertEqual(daemon.metric("modesd_capture_stopped"), 0)
        daemon.stop()
        self.assertEqual(len(self.decode(files(daemon)[-1])), 2)

    def test_a_directory_that_cannot_be_made_stops_the_start(self):
        daemon = self.daemon(STATION + 'record = { directory = "modesd.conf/traffic"; };')
        done = run(MODESD, "--config", daemon.config_path)
        self.assertEqual(done.returncode, 1)
        self.assertIn("modesd.conf/traffic: Not a directory", done.stderr)
