"""The JSON of `modesctl decode`, and `modesctl encode` as its inverse."""

import json
import select
import subprocess
import unittest

from harness import MODESCTL, ROOT, modesctl, recording

VECTORS_PATH = ROOT / "tests/codec/vectors.jsonl"
VECTORS = [json.loads(line) for line in VECTORS_PATH.read_text().splitlines()]
VECTOR_BLOCKS = bytes.fromhex("".join(vector["hex"] for vector in VECTORS))

GOOD_LINE = b'{"cat":48,"items":{"010":{"SAC":20,"SIC":1}}}\n'
GOOD_BLOCK = bytes.fromhex("300006801401")


def output(*arguments, data=b""):
    done = modesctl(*arguments, stdin=data, text=False)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


def block(category, records):
    octets = bytes.fromhex(records)
    return bytes([category]) + (3 + len(octets)).to_bytes(2, "big") + octets


def lines(*objects):
    return "".join(json.dumps(one) + "\n" for one in objects).encode()


def decoded(data):
    return [json.loads(line) for line in output("decode", data=data).splitlines()]


class Form(unittest.TestCase):
    # Category, record, and the members of its line.
    CASES = [
        (17, "01c0 e80000ce0000 2fc0", {"items": {
            "045": {"LAT": -33.75, "LON": -70.3125},
            "070": {"V": 0, "G": 0, "L": 1, "MODE3A": "7700"}}}),
        (17, "0180 000001ffffff", {"items": {"045": {"LAT": 180 / 2**23, "LON": -180 / 2**23}}}),
        (17, "0132 3ffc 08004000 02 00beef 4840d6", {"items": {
            "050": {"V": 0, "G": 0, "FL": -1}, "200": {"GSP": 0.125, "HDG": 90},
            "210": [{"ADDRESS": "00BEEF"}, {"ADDRESS": "4840D6"}]}}),
        (18, "0140 0401aabb", {"items": {"019": {"PACKET": "01aabb"}}}),
        (7, "210108 00 8184", {"items": {"410": {"TYPE": 0}, "030": [{"W/E": 64}, {"W/E": 66}]}}),
        (7, "2110 06 0202", {"items": {"410": {"TYPE": 6}, "415": {"MIPT": 2}}}),
        (7, "2101010120 04 50 3fff1f3f 7ffe", {"items": {"410": {"TYPE": 4}, "085": {
            "PMN": {"PIN": 16383, "NAT": 31, "MIS": 63}, "GA": {"RES": 1, "GA": -50}}}}),
        (14, "44 932ff4 9002", {"items": {
            "140": {"TOD": 9646.068}, "090": {"R": 1, "ALTITUDE": -50}}}),
        (48, "0101 0146 1f 03aabb 01", {"items": {
            "055": {"V": 0, "G": 0, "L": 0, "MODE1": "73"},
            "SP": {"DATA": "aabb"}, "RE": {"DATA": ""}}}),
        (48, "0140 89c020060820", {"items": {"240": {"ID": '"\\@ A'}}}),
        (48, "00", {"items": {}}),
        # What no field shows.
        (48, "0110 f04d", {"items": {"161": {"TRN": 77, "spare": "f000"}}}),
        (14, "04 1000", {"items": {"090": {"R": 0, "ALTITUDE": 0, "spare": "1000"}}}),
        (48, "0102 4183fffe", {"items": {"170": {
            "CNF": 0, "RAD": 2, "DOU": 0, "MAH": 0, "CDM": 0, "TRE": 1, "GHO": 0, "SUP": 0,
            "TCC": 0, "spare": "0002", "extents": "fffe"}}}),
        (48, "030100 4100 05", {"items": {"130": {"SRR": 5, "primary_size": 2}}, "fspec_size": 3}),
        (7, "2110 06 fa02", {"items": {"410": {"TYPE": 6}, "415": {"MIPT": 2, "spare": "f8"}}}),
        (7, "2101010140 02 02", {"items": {"410": {"TYPE": 2}, "450": {"spare": "02"}}}),
        (48, "", {"hex": "300003"}),
        (62, "80 1401", {"hex": "3e0006801401"}),
    ]

    def test_fields_have_their_names_and_units_and_come_back(self):
        data = VECTOR_BLOCKS + b"".join(block(cat, record) for cat, record, _ in self.CASES)
        expected = [{"cat": cat, "block": number, **members}
                    for number, (cat, _, members) in enumerate(self.CASES, len(VECTORS))]
        self.assertEqual(decoded(data)[len(VECTORS):], expected)
        for form in [], ["--raw"]:
            self.assertEqual(output("encode", data=output("decode", *form, data=data)), data)

    def test_the_vectors_are_themselves_valid_input(self):
        self.assertEqual(output("encode", VECTORS_PATH), VECTOR_BLOCKS)

    def test_recordings_come_back_in_both_forms(self):
        for name in "five-radars.ast", "midnight.ast":
            path = recording(name)
            for form in [], ["--raw"]:
                text = output("decode", *form, path)
                self.assertTrue(output("encode", "-", data=text) == path.read_bytes(), name)


class Writing(unittest.TestCase):
    def encodes(self, category, items, record):
        self.assertEqual(output("encode", data=lines({"cat": category, "items": items})).hex(),
                         block(category, record).hex())

    def test_items_come_in_any_order_and_either_form(self):
        self.encodes(48, {"220": {"ADDRESS": "3c6586"}, "010": "14C8"}, "8180 14c8 3c6586")

    def test_flags_may_be_left_out_or_be_booleans(self):
        self.encodes(48, {"020": {"TYP": 5.0, "TST": True}, "070": {"MODE3A": "1000"}},
                     "28 a180 0200")

    def test_measures_are_rounded(self):
        self.encodes(48, {"040": {"RHO": 99.999, "THETA": 359.999}}, "10 64000000")
        self.encodes(14, {"140": {"TOD": 43200.5}}, "40 932ff4")

    def test_lines_of_one_category_and_number_make_a_block(self):
        text = lines(*({"cat": cat, "block": number, "items": {}, "note": "ignored"}
                       for cat, number in [(48, 7), (48, 7), (34, 7), (34, 8)]))
        self.assertEqual(output("encode", data=text + GOOD_LINE * 2),
                         block(48, "0000") + block(34, "00") * 2 + GOOD_BLOCK * 2)

    def test_a_full_block_is_continued_in_another(self):
        line = {"cat": 48, "block": 0, "items": {}, "fspec_size": 30000}
        record = "01" * 29999 + "00"
        self.assertTrue(output("encode", data=lines(line, line, line))
                        == block(48, record * 2) + block(48, record))

    def test_text_is_read_as_people_save_it(self):
        line = GOOD_LINE.decode().strip()
        pretty = json.dumps(json.loads(line), indent=2)
        for data in [f"\ufeff{line}\r\n\r\n  {line}".encode(), f"{line}\n{line}".encode("utf-16"),
                     f"{pretty}\n{pretty}\n".encode()]:
            self.assertEqual(output("encode", data=data), GOOD_BLOCK * 2)

    def test_a_pipe_gets_each_block_when_it_is_complete(self):
        with subprocess.Popen([MODESCTL, "encode"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              bufsize=0) as process:
            process.stdin.write(GOOD_LINE)
            self.assertTrue(select.select([process.stdout], [], [], 60)[0])
            self.assertEqual(process.stdout.read(100), GOOD_BLOCK)


class Refusals(unittest.TestCase):
    LINES = [
        (b'{"cat":48,', "not JSON at column 10"),
        (b'{', "not JSON"),
        (b'{"cat":48,"cat":48}', "duplicate object key"),
        (b'[]', "each line must be one JSON object"),
        (b'{"cat":"48","items":{}}', "cat must be a whole number from 0 to 255"),
        (b'{"cat":48,"block":-1,"items":{}}', "block must be a whole number"),
        (b'{"cat":48}', "neither items nor hex"),
        (b'{"cat":48,"items":[]}', "CAT048: items must be an object"),
        (b'{"cat":48,"items":{},"fspec_size":0}', "fspec_size must be a whole number"),
        (b'{"cat":48,"items":{"010":"1401"},"fspec_size":65532}', "does not fit in a block"),
        (b'{"cat":62,"items":{}}', "there is no table for this category"),
        (b'{"cat":62,"hex":"3e000"}', "hex must be a string of hex digits"),
        (b'{"cat":62,"hex":"3e000580"}', "hex must be one whole block"),
        (b'{"cat":62,"hex":"3f0003"}', "another category"),
        (b" " * 2**20 + GOOD_LINE.strip(), "longer than 1 MiB"),
    ]
    ITEMS = [
        (48, {"\x1b[2J": "00"}, 'CAT048: there is no item "?[2J" in the UAP'),
        (7, {"410": "00", "420": {}}, 'no item "420" in the UAP for this message type'),
        (7, {"410": {"TYPE": 256}}, "I007/410: TYPE must be a whole number from 0 to 255"),
        (48, {"010": "14"}, "I048/010: the raw form ends inside the item"),
        (48, {"010": "140102"}, "I048/010: the raw form has 3 octets, not 2"),
        (48, {"010": "14 1"}, "I048/010: the raw form must be a string of hex digits"),
        (34, {"050": "4000"}, "I034/050: the item flags a subfield that is not defined"),
        (48, {"010": 5121}, "I048/010: an object is needed"),
        (48, {"010": {"SAC": 20}}, "I048/010: SIC is missing"),
        (48, {"010": {"SAC": 20.5, "SIC": 1}}, "SAC must be a whole number from 0 to 255"),
        (48, {"020": {"typ": 5}}, 'I048/020: there is no field "typ"'),
        (48, {"040": {"RHO": 256, "THETA": 0}}, "RHO must be a number from 0 to 255.996094"),
        (48, {"040": {"RHO": 1, "THETA": "90"}}, "THETA must be a number from 0 to 360"),
        (48, {"090": {"FL": -1e300}}, "FL must be a number from -2048 to 2047.75"),
        (48, {"070": {"MODE3A": 7700}}, "MODE3A must be a string of four octal digits"),
        (48, {"055": {"MODE1": "74"}}, "MODE1 must be a string of two octal digits"),
        (48, {"220": {"ADDRESS": "3C65"}}, "ADDRESS must be a string of 6 hex digits"),
        (48, {"240": {"ID": "TEST42ABC"}}, "ID must be a string of up to 8"),
        (48, {"240": {"ID": "TÉST"}}, "ID must be a string of up to 8"),
        (48, {"120": {"CAL": {"CAL": 512}}}, "I048/120 CAL: CAL must be a number from -512 to 511"),
        (48, {"130": {"SRX": 1}}, 'I048/130: there is no field "SRX"'),
        (48, {"030": []}, "I048/030: an array of one or more objects is needed"),
        (17, {"210": [{"ADDRESS": "3C6586"}] * 256}, "an array of up to 255 objects is needed"),
        (48, {"SP": {"DATA": "00" * 255}}, "I048/SP: DATA has more than 254 octets"),
        (48, {"161": {"TRN": 0, "spare": "f0"}}, "spare must be a string of 4 hex digits"),
        (48, {"161": {"TRN": 0, "spare": "0001"}}, "spare sets a bit of TRN"),
        (48, {"130": {"spare": "80"}}, "spare sets the flag of a subfield"),
        (48, {"170": {"spare": "01"}}, "spare sets FX"),
        (48, {"170": {"extents": "01"}}, "extents must have FX set in every octet but the last"),
    ]

    def test_a_bad_line_is_named_and_the_rest_is_encoded(self):
        cases = self.LINES + [(json.dumps({"cat": cat, "items": items}).encode(), reason)
                              for cat, items, reason in self.ITEMS]
        done = modesctl("encode", text=False,
                        stdin=b"".join(line + b"\n" + GOOD_LINE for line, _ in cases))
        messages = done.stderr.splitlines()
        self.assertEqual((done.returncode, done.stdout), (1, GOOD_BLOCK * len(cases)))
        self.assertEqual(len(messages), len(cases), messages)
        for index, (message, (_, reason)) in enumerate(zip(messages, cases)):
            self.assertIn(f"standard input:{2 * index + 1}: ", message)
            self.assertIn(reason, message)

    def test_messages_stop_after_a_hundred(self):
        messages = modesctl("encode", stdin=b"?\n" * 150).stderr.splitlines()
        self.assertEqual(len(messages), 101)
        self.assertIn("50 more lines were refused", messages[-1])

    def test_files_and_usage(self):
        for arguments, status, reason in [([ROOT / "absent"], 1, "No such file"),
                                          ([ROOT], 1, "Is a directory"),
                                          (["a", "b"], 64, "one file too many"),
                                          (["--raw"], 64, "--raw")]:
            done = modesctl("encode", *arguments)
            self.assertEqual(done.returncode, status)
            self.assertIn(reason, done.stderr)

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "wb") as full:
            done = subprocess.run([MODESCTL, "encode"], input=GOOD_LINE, stdout=full,
                                  stderr=subprocess.PIPE, timeout=120)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"No space left", done.stderr)
