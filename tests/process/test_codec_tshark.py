"""Seeded values of each item of CAT018, CAT034 and CAT048: `modesctl decode` against tshark."""

import json
import random
import unittest
from xml.etree import ElementTree

import asterix
from harness import MODESCTL, succeed
from recording_forms import capture
from tshark import fields

# Each item's octets: a count of random ones, after an optional prefix in hex. "fx" is a first part
# with one extent. Left out is what tshark 4.0 does not read (I018/019) or reads as a number where
# we show text (I018/031, I048/055). It takes I048/090 and I034/120's height as unsigned, and shows
# only the first code of I048/030 and only the usual characters of I048/240, so those have prefixes.
ITEMS = {
    48: "010:2 140:3 020:fx 040:4 070:2 090:45+1 130:fe+7 220:3 240:5054d4d32820+0 250:02+16 161:2 "
        "042:4 200:4 170:fx 210:4 030:20+0 080:2 100:4 110:2 120:80+2 120:4001+6 230:2 260:7 050:2 "
        "065:1 060:2",
    34: "010:2 000:1 030:3 020:1 041:2 050:9c+5 060:9c+4 070:02+4 100:8 110:1 120:01+7 090:2",
    18: "036:2 037:2 000:1 001:1 005:3 016:4 017:02+8 018:1 028:2 030:2 025:4 027:1 029:7 002:3 "
        "006:02+6 007:1 008:fx 009:fx 010:1 011:7 014:4 015:4 020:4 021:6 022:4 023:7 004:1 032:2 "
        "033:2 034:2 035:2 012:1 013:1",
}
ROUNDS = 8


def item_octets(rng, recipe):
    if recipe == "fx":
        return bytes([rng.randrange(256) | 1, rng.randrange(256) & 0xFE]).hex()
    prefix, _, count = recipe.rpartition("+")
    return prefix + rng.randbytes(int(count)).hex()


class AgainstTshark(unittest.TestCase):
    def assert_same(self, name, ours, shown):
        if name == "ID" and isinstance(ours, str):
            self.assertEqual(ours, shown.strip())
            return
        if isinstance(ours, str):
            ours = int(ours, 8 if name.startswith("MODE") else 16)
        theirs = float(shown) if "." in shown else int(shown, 0)
        self.assertAlmostEqual(ours, theirs, places=8, msg=name)

    def test_every_field_agrees(self):
        rng = random.Random(1)
        records = [{"cat": category, "items": {item[:3]: item_octets(rng, item[4:])}}
                   for category, items in ITEMS.items() for item in items.split() * ROUNDS]
        lines = "\n".join(map(json.dumps, records)).encode()
        data = capture(asterix.split(succeed(MODESCTL, "encode", stdin=lines, text=False))[0])
        packets = ElementTree.fromstring(succeed("tshark", "-r", "-", "-T", "pdml", stdin=data))
        ours = succeed(MODESCTL, "decode", stdin=data).splitlines()

        for record, line, packet in zip(records, ours, packets, strict=True):
            shown = [field.get("show") for field in packet.iter("field")
                     if field.get("name").startswith("asterix.0") and len(field) == 0]
            with self.subTest(record):
                for (name, value), text in zip(fields(json.loads(line)["items"]), shown,
                                               strict=True):
                    self.assert_same(name, value, text)
