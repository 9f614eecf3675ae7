"""`modesctl decode` on every form of recording, whole and damaged."""

import itertools
import json
import os
import pathlib
import pty
import random
import select
import subprocess
import tempfile
import unittest

import recording_forms as forms
from harness import MODESCTL, PATIENCE_S, recording
from recording_forms import block, ethernet, ipv4, ipv6, pcap, pcapng, tcp, udp

BLOCKS = forms.traffic(60)


def decode(data, *options):
    return subprocess.run([MODESCTL, "decode", *options], input=data, capture_output=True,
                          timeout=PATIENCE_S)


def contents(output):
    """What each block holds, whatever its number."""
    lines = [json.loads(line) for line in output.splitlines()]
    return [[line.get("hex") or line["items"] for line in group]
            for _, group in itertools.groupby(lines, lambda line: line["block"])]


def summary(data, *options):
    return json.loads(decode(data, "--summary", "--json", *options).stdout)


class Case(unittest.TestCase):
    def assert_reads(self, data, blocks=BLOCKS, damage=None):
        done = decode(data, "--raw")
        if damage:
            self.assertRegex(done.stderr.decode(), damage)
        else:
            self.assertEqual(done.stderr, b"")
        self.assertEqual(done.returncode, 1 if damage else 0)
        self.assertEqual(contents(done.stdout), contents(decode(b"".join(blocks), "--raw").stdout))

    def assert_all_read(self, cases):
        for name, data in cases.items():
            with self.subTest(name):
                self.assert_reads(data)


class Files(Case):
    def test_raw_blocks_give_their_items(self):
        data = block(48, forms.report(1, 0x3C6586, 90), forms.report(2, 0xABCDEF, 180))
        lines = [json.loads(line) for line in decode(data + b"\x3e\0\5\1\2").stdout.splitlines()]
        self.assertEqual([(line["cat"], line["block"]) for line in lines],
                         [(48, 0), (48, 0), (62, 1)])
        self.assertEqual(lines[1]["items"]["040"], {"RHO": 80, "THETA": 180})
        self.assertEqual(lines[2]["hex"], "3e00050102")
        self.assertEqual(len(contents(decode(b"".join(BLOCKS)).stdout)), len(BLOCKS))

    def test_final_and_gps(self):
        pairs = [b"".join(BLOCKS[at:at + 2]) for at in range(0, len(BLOCKS), 2)]
        self.assert_all_read({"final": forms.final(BLOCKS), "final in pairs": forms.final(pairs),
                              "gps": forms.gps(BLOCKS), "gps of zeros": forms.gps(BLOCKS, b"\0"),
                              "gps of spaces": forms.gps(BLOCKS, b" ")})

    def test_a_single_block_in_each_form(self):
        for one in BLOCKS[0], BLOCKS[4], BLOCKS[7]:
            for form in b"".join, forms.final, forms.gps, forms.capture:
                with self.subTest(category=one[0], form=form.__name__):
                    self.assert_reads(form([one]), [one])
            self.assert_reads(one.hex().encode(), [one])

    def test_hex_text(self):
        lines = [one.hex() for one in BLOCKS]
        text, whole = "\n".join(lines), b"".join(BLOCKS)
        self.assert_all_read({
            "no last line end": text.encode(),
            "upper case, spaces": "\n".join(one.hex(" ").upper() for one in BLOCKS).encode(),
            "blank lines, CRLF": ("\r\n" + " \r\n\r\n\t".join(lines) + "\r\n").encode(),
            "byte-order mark": text.encode("utf-8-sig"),
            "UTF-16": text.encode("utf-16"),
            "UTF-16, big-endian, unmarked": text.encode("utf-16-be"),
            "UTF-32": text.encode("utf-32"),
            "UTF-32, little-endian, unmarked": text.encode("utf-32-le"),
            "UTF-32, big-endian, unmarked": text.encode("utf-32-be"),
            "colons, comments": "".join(f"# é\n{one.hex(':')}\n" for one in BLOCKS).encode(),
            "C arrays": "\n".join(", ".join(map(hex, one)) for one in BLOCKS).encode(),
            "one line": whole.hex().encode(),
            "wrapped": "\n".join(whole[at:at + 30].hex()
                                 for at in range(0, len(whole), 30)).encode(),
            "stray octets": "\n".join(line + "a5c3" for line in lines).encode(),
        })

    def test_what_is_no_recording_fails(self):
        rng = random.Random(2)
        cases = [b"", b"\n\n", b"station = { id = \"20/1\"; };\n", b'{"cat":48}\n', bytes(5000),
                 b"\xff" * 5000, b"\x1f\x8b\x08\0" + rng.randbytes(99), pcap([]),
                 forms.capture([b"\x12\x34\x01\0\0\1" + bytes(30)]), pcap([bytes(60)], link=105),
                 *(rng.randbytes(size) for size in (1, 10, 100, 3000, 100000))]
        for data in cases:
            with self.subTest(data[:20]):
                done = decode(data)
                self.assertEqual((done.returncode, done.stdout), (1, b""))
                self.assertIn(b"modesctl decode: stdin: ", done.stderr)


class Captures(Case):
    PACKETS = [ipv4(udp(one)) for one in BLOCKS]

    def test_file_formats(self):
        frames = [ethernet(packet) for packet in self.PACKETS]
        self.assert_all_read({
            "pcap": pcap(frames), "big-endian": pcap(frames, order=">"),
            "nanoseconds": pcap(frames, nanoseconds=True),
            "big-endian nanoseconds": pcap(frames, order=">", nanoseconds=True),
            "pcapng": pcapng(frames), "big-endian pcapng": pcapng(frames, order=">"),
            "two sections": pcapng(frames[:9]) + pcapng(frames[9:]),
        })

    def test_link_and_network_layers(self):
        links = {
            "Ethernet": (forms.ETHERNET, ethernet),
            "trailer": (forms.ETHERNET, lambda ip: ethernet(ip, trailer=b"\x30\0\x09" * 7)),
            "VLAN": (forms.ETHERNET, lambda ip: ethernet(ip, b"\x81\0\0\5")),
            "two VLANs": (forms.ETHERNET, lambda ip: ethernet(ip, b"\x88\xa8\0\4\x81\0\0\5")),
            "cooked v1": (forms.COOKED_V1, forms.cooked_v1),
            "cooked v2": (forms.COOKED_V2, forms.cooked_v2),
            "raw IP": (forms.RAW_IP, bytes),
            "loopback": (forms.LOOPBACK, lambda ip: b"\2\0\0\0" + ip),
        }
        networks = [ipv4, ipv6, lambda datagram: ipv4(datagram, options=b"\x94\4\0\0"),
                    lambda datagram: ipv6(b"\x11\0\1\4\0\0\0\0" + datagram, protocol=0)]
        packets = [network(udp(one)) for network, one in zip(itertools.cycle(networks), BLOCKS)]
        self.assert_all_read({name: pcap(map(frame, packets), link)
                              for name, (link, frame) in links.items()})

    def test_several_blocks_and_stray_octets_in_a_datagram(self):
        threes = [b"".join(BLOCKS[at:at + 3]) for at in range(0, len(BLOCKS), 3)]
        for stray in b"", b"\x30", b"\xde\xad", b"\1\0\x10\4", bytes(4), b"\xde\xad\xbe\xef\x01":
            with self.subTest(stray):
                self.assert_reads(forms.capture(datagram + stray for datagram in threes))

    def test_fragments_in_any_order(self):
        rng = random.Random(3)
        for ip in ipv4, ipv6:
            packets = []
            for at in range(0, len(BLOCKS), 20):
                pieces = forms.fragments(ip, udp(b"".join(BLOCKS[at:at + 20])), at + 1, 96)
                packets += rng.sample(pieces, len(pieces))
            self.assert_reads(pcap(map(ethernet, packets)))

    @staticmethod
    def segments(stream, size, first=2**32 - 500, port=8600):
        return [ethernet(ipv4(tcp(b"", first - 1, True, port), forms.TCP))] + [
            ethernet(ipv4(tcp(stream[at:at + size], first + at, port=port), forms.TCP))
            for at in range(0, len(stream), size)]

    def test_tcp_streams(self):
        frames = self.segments(b"".join(BLOCKS), 37)
        self.assert_all_read({
            "in order": pcap(frames), "without its SYN": pcap(frames[1:]),
            "octet by octet": pcap(self.segments(b"".join(BLOCKS), 1)),
            "repeated": pcap(frames[:9] + frames[4:] + frames[-2:]),
            "overtaken": pcap(frames[:5] + frames[8:4:-1] + frames[9:]),
        })

    def test_tcp_stream_with_a_lost_segment(self):
        frames = self.segments(b"".join(BLOCKS), 5)
        del frames[2 + len(b"".join(BLOCKS[:20])) // 5 + 1]
        self.assert_reads(pcap(frames), BLOCKS[:20] + BLOCKS[21:], "lacks 5 octets")

    def test_other_traffic_is_passed_over(self):
        rng = random.Random(4)
        others = [bytes(12) + b"\x08\x06" + bytes(46), ethernet(ipv4(rng.randbytes(64), 1)),
                  ethernet(ipv4(udp(b"\x23" + bytes(47), 123))), ethernet(ipv4(udp(b"", 9))),
                  *self.segments(b"GET / HTTP/1.1\r\nHost: example\r\n\r\n" * 20, 100, port=80),
                  *self.segments(b"".join(b"\x17\3\3\0\x40" + rng.randbytes(64) for _ in range(99)),
                                 1400, port=443),
                  *self.segments(rng.randbytes(100000), 1400, port=22)]
        for _ in range(2000):
            query = rng.randbytes(2) + b"\1\0\0\1" + bytes(6) + b"\7example\3org\0\0\1\0\1"
            others += [ethernet(ipv4(udp(query, 53))),
                       ethernet(ipv4(udp(rng.randbytes(rng.randrange(20, 1200)), 443)))]
        frames = [ethernet(packet) for packet in self.PACKETS]
        self.assert_reads(pcap(others[:90] + frames[:30] + others[90:] + frames[30:]))

    def test_the_first_datagrams_of_a_flow_count_once_it_has_brought_a_block(self):
        def capture(*first):
            return pcap([ethernet(ipv4(udp(one))) for one in (*first, *BLOCKS)])

        unknown = block(62, b"\x80\1\2")
        self.assert_reads(capture(unknown + b"\0\0"), [unknown, *BLOCKS])
        self.assert_reads(capture(b"\x30\0\0\x80\1\2", b"\x30\xff\xff\x80\1\2"), BLOCKS,
                          r"packet 1, .*length 0.*\n.*packet 2, .*length 65535")
        self.assert_reads(capture(*[b"\x30\0\0\x80"] * 70), BLOCKS, r"^[^\n]*packet 7, ")

    def test_damage_at_the_start_of_a_stream_is_named(self):
        stream = b"\x30\0\0\x80\1\2" + b"".join(BLOCKS)
        self.assert_reads(pcap(self.segments(stream, 100)), BLOCKS, "offset 0: .*length 0")

    def test_short_snap_length_and_cut_file(self):
        frames = [ethernet(packet) for packet in self.PACKETS]
        self.assert_reads(pcap(frames, snap=100), [one for one in BLOCKS if len(one) <= 58],
                          r"packet \d+, offset 58: the capture lacks")
        self.assert_reads(pcap(frames)[:-5], BLOCKS[:-1], "packet 60: .*truncated")


class Damage(Case):
    def test_a_block_that_does_not_parse_is_named(self):
        broken = block(48, forms.report(1, 2, 3)[:-1])
        offset = len(b"".join(BLOCKS[:10]))
        self.assert_reads(b"".join(BLOCKS[:10] + [broken] + BLOCKS[10:]), BLOCKS,
                          rf"^modesctl decode: stdin: offset {offset}: I048/220 at .*\n$")

    def test_damage_at_either_end(self):
        self.assert_reads(b"".join(BLOCKS)[:-4], BLOCKS[:-1], "truncated")
        self.assert_reads(b"".join(BLOCKS)[7:], BLOCKS[1:], "offset 0: ")
        self.assert_reads(b"\x30\0\1" + b"".join(BLOCKS), BLOCKS, "offset 0: .* length 1")

    def test_fill_that_looks_like_long_blocks_is_crossed(self):
        for fill in b"\x30", b"\x22", b"\x30\xf0\0\0\0\0":
            done = decode(b"".join(BLOCKS[:30]) + b"\x30\0\1" + fill * (99999 // len(fill))
                          + b"".join(BLOCKS[30:]), "--summary")
            self.assertEqual(done.returncode, 1)
            self.assertRegex(done.stdout.decode(), r"\n20/4 .* 08:20:07.3 ")

    def test_bad_hex_lines_are_named(self):
        lines = [one.hex() for one in BLOCKS]
        lines[5] = lines[5][:-1]
        lines[9] = "3g" + lines[9][2:]
        lines[20] = lines[20][:-8]
        self.assert_reads("\n".join(lines).encode(),
                          [one for at, one in enumerate(BLOCKS) if at not in (5, 9, 20)],
                          r"line 6.*odd number.*\n.*line 10.*'g'.*\n.*line 21.*truncated")

    def test_a_lost_added_or_changed_octet_costs_little(self):
        rng = random.Random(5)
        blocks = forms.traffic(3000, seed=6)
        whole = contents(decode(b"".join(blocks), "--raw").stdout)
        harms = {"lost": lambda: b"", "added": lambda: rng.randbytes(2),
                 "changed": lambda: rng.randbytes(1)}
        for form, harm in itertools.product([b"".join, forms.gps, forms.final], harms):
            with self.subTest(form=form.__name__, harm=harm):
                data = bytearray(form(blocks))
                ends = list(itertools.accumulate(
                    (len(form([one])) - len(form([])) for one in blocks), initial=len(form([]))))
                hit = range(len(blocks) - 20, 0, -20)
                for at in hit:
                    octet = rng.randrange(ends[at], ends[at + 1])
                    data[octet:octet + 1] = harms[harm]()
                done = decode(data, "--raw")
                found = {str(one) for one in contents(done.stdout)}
                lost = [at for at, one in enumerate(whole)
                        if str(one) not in found and at not in hit]
                self.assertEqual(done.returncode, 1)
                self.assertLessEqual(len(lost), len(hit) // 30)


class Options(Case):
    DATA = (block(48, forms.report(10, 0xAAAAAA, 0), forms.report(11, 0xBBBBBB, 90, (20, 9)))
            + block(34, forms.north_marker(12)) + block(62, b"\x80\1\2"))

    def test_filters(self):
        for options, expected in [("--category 34", [34]), ("--category 62,34", [34, 62]),
                                  ("--source 20/4", [48, 34]), ("--address bbbbbb", [48]),
                                  ("--source 20/4 --address BBBBBB", [])]:
            with self.subTest(options):
                output = decode(self.DATA, *options.split()).stdout
                self.assertEqual([json.loads(line)["cat"] for line in output.splitlines()],
                                 expected)

    def test_misuse(self):
        for options in "--category 256", "--source 20-4", "--address 12", "--fast", "a b":
            self.assertEqual(decode(self.DATA, *options.split()).returncode, 64, options)
        done = decode(b"", "no-such-file")
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"no-such-file: No such file", done.stderr)

    def test_summary_of_a_radar_on_two_groups_across_midnight(self):
        blocks = [block(48, forms.report((86390 + 5 * scan + n) % 86400, n + 1, 72 * n))
                  for scan in range(6) for n in range(5)]
        blocks[17] = block(48, forms.report(40000, 3, 144))
        frames = [ethernet(ipv4(udp(one), group=group)) for one in blocks for group in (1, 2)]
        frames.append(ethernet(ipv4(udp(block(48, forms.report(20, 1, 0)[:-1])))))
        self.assertEqual(summary(pcap(frames))["sources"], [{
            "source": "20/4", "records": 60, "categories": {"48": 60}, "addresses": 5,
            "first_s": 86390, "last_s": 19, "span_s": 29, "scan_period_s": 5, "errors": 1,
            "duplicates": 30, "time_steps": 0, "stray_times": 1}])
        self.assertRegex(decode(pcap(frames), "--summary").stdout.decode(),
                         r"20/4 +60 +5 +23:59:50.0 +00:00:19.0 +29.0 s +5.00 s +1 ")


class LongJobs(unittest.TestCase):
    def start(self, *options, **streams):
        process = subprocess.Popen([MODESCTL, "decode", *options], stdin=subprocess.PIPE, bufsize=0,
                                   **streams)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def test_a_live_pipe_is_not_held_up(self):
        for data in BLOCKS[0], BLOCKS[0].hex().encode() + b"\n", forms.capture(BLOCKS[:1]):
            process = self.start(stdout=subprocess.PIPE)
            process.stdin.write(data)
            self.assertTrue(select.select([process.stdout], [], [], PATIENCE_S)[0])
            self.assertEqual(json.loads(process.stdout.readline())["cat"], 48)

    def test_memory_stays_flat(self):
        def peak_kib():
            status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
            return int(status.split("VmHWM:")[1].split()[0])

        packets = forms.capture(forms.traffic(5000))
        process = self.start("--raw", stdout=subprocess.DEVNULL)
        process.stdin.write(packets)
        before = peak_kib()
        for _ in range(30):
            process.stdin.write(packets[24:])
        self.assertLess(peak_kib() - before, 1024)

    def test_progress_shows_on_a_terminal(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        process = self.start("--summary", stdout=subprocess.DEVNULL, stderr=terminal)
        for _ in range(PATIENCE_S * 10):
            process.stdin.write(b"".join(BLOCKS))
            if select.select([screen], [], [], 0.1)[0]:
                break
        os.set_blocking(screen, False)
        self.assertRegex(os.read(screen, 99), rb"^\r\d+\.\d MiB")

    def test_a_full_disk_is_an_error(self):
        with tempfile.TemporaryFile() as data, open("/dev/full", "wb") as full:
            data.write(b"".join(BLOCKS))
            data.seek(0)
            done = subprocess.run([MODESCTL, "decode"], stdin=data, stdout=full,
                                  stderr=subprocess.PIPE)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"No space left", done.stderr)


class RealRecordings(unittest.TestCase):
    def survey(self, name, form, reports, addresses=None):
        found = summary(b"", recording(name))
        categories = {entry["cat"]: entry["records"] for entry in found["categories"]}
        self.assertEqual((found["format"], found["errors"], categories[48]), (form, 0, reports))
        if addresses:
            self.assertEqual(found["addresses"], addresses)
        return found

    def test_five_radars(self):
        for name, form in ("five-radars.gps", "gps"), ("five-radars.ast", "raw"):
            found = self.survey(name, form, 770, 262)
            self.assertEqual([source["source"] for source in found["sources"]],
                             ["20/1", "20/4", "20/7", "20/9", "20/11"])
            self.assertEqual(len(found["categories"]), 2 + 5)
            for source in found["sources"]:
                self.assertAlmostEqual(source["scan_period_s"], 5, delta=0.05)

    def test_midnight(self):
        [source] = self.survey("midnight.ast", "raw", 610, 43)["sources"]
        self.assertEqual((source["source"], source["stray_times"]), ("20/28", 1))
        self.assertAlmostEqual(source["span_s"], 60, delta=0.5)
        self.assertAlmostEqual(source["scan_period_s"], 4, delta=0.05)

    def test_acas_advisory(self):
        [source] = self.survey("acas-advisory.gps", "gps", 1830, 2)["sources"]
        self.assertEqual(round(source["span_s"] / 60), 79)
        output = decode(b"", recording("acas-advisory.gps")).stdout
        self.assertEqual(output.count(b'"260":'), 21)

    def test_multicast(self):
        found = self.survey("multicast.pcap", "pcap", 128)
        self.assertEqual((found["records"], len(found["sources"])), (162, 7))
        self.assertEqual(sum(source["duplicates"] for source in found["sources"]), 81)

    def test_one_frame(self):
        self.assertEqual(self.survey("one-frame.ff", "final", 2)["blocks"], 1)
