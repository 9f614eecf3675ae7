"""A second ASTERIX codec that shares nothing with the product's, for tests to speak through.

A record is a dict from item number to the item's octets, with its category in `.cat`:

    block = encode(18, {"036": node("20/200"), "037": node("20/1"), "000": u8(0)})
    record = decode(block)[0];  record.type, record.int("036"), record["001"]
"""

import struct


def extended(data):
    size = 1
    while data[size - 1] & 1:
        size += 1
    return size


def explicit(data):
    return data[0]


def repetitive(each):
    return lambda data: 1 + each * data[0]


def size_of(shape, data):
    return shape if isinstance(shape, int) else shape(data)


def flagged(data):
    """The positions, from 0, that an FSPEC or a primary subfield sets."""
    return [7 * i + bit for i in range(extended(data)) for bit in range(7) if data[i] & 128 >> bit]


def compound(*shapes):
    def size(data):
        total = extended(data)
        for position in flagged(data):
            total += size_of(shapes[position], data[total:])
        return total
    return size


TARGET = {
    "010": 2, "020": extended, "030": extended, "040": 4, "042": 4, "050": 2, "055": 1, "060": 2,
    "065": 1, "070": 2, "080": 2, "090": 2, "100": 4, "110": 2, "120": compound(2, repetitive(6)),
    "130": compound(*[1] * 7), "140": 3, "161": 2, "170": extended, "200": 4, "210": 4, "220": 3,
    "230": 2, "240": 6, "250": repetitive(8), "260": 7}
SHAPES = {
    7: {**TARGET, "025": 2, "085": compound(1, 4, 6, 2, 2, 1, 1), "400": 2, "410": 1,
        "415": compound(0, 0, 0, 0, 0, 6, 1), "420": 8, "440": repetitive(1),
        "450": compound(1, 1, 1, 2, 1, 1)},
    17: {"000": 1, "010": 2, "012": 2, "045": 6, "050": 2, "070": 2, "140": 3, "200": 4,
         "210": repetitive(3), "220": 3, "221": 2, "230": 1, "240": 1, "350": repetitive(2),
         "360": 1},
    18: {"000": 1, "001": 1, "002": 3, "004": 1, "005": 3, "006": repetitive(3), "007": 1,
         "008": extended, "009": extended, "010": 1, "011": 7, "012": 1, "013": 1, "014": 4,
         "015": 4, "016": 4, "017": repetitive(4), "018": 1, "019": explicit, "020": 4, "021": 6,
         "022": 4, "023": 7, "025": 4, "027": 1, "028": 2, "029": 7, "030": 2, "031": 6, "032": 2,
         "033": 2, "034": 2, "035": 2, "036": 2, "037": 2},
    14: {"010": 1, "020": extended, "045": 4, "046": 4, "070": 2, "090": 2, "092": 2, "100": 1,
         "140": 3, "161": 2, "190": 2, "220": 3, "240": 6},
    34: {"000": 1, "010": 2, "020": 1, "030": 3, "041": 2, "050": compound(1, 0, 0, 1, 1, 2),
         "060": compound(1, 0, 0, 1, 1, 1), "070": repetitive(2), "090": 2, "100": 8, "110": 1,
         "120": 8},
    48: TARGET,
}
UAPS = {
    7: "010 025 410 140 400 020 040 070 090 130 220 240 250 161 042 200 170 210 030 080 100 110 120"
       " 230 260 055 050 065 060 450 085 - - SP RE",
    14: "010 140 020 045 070 090 190 220 240 100 046 161 092",
    17: "010 012 000 350 220 221 140 045 070 050 200 230 240 210 360 - - - - - SP",
    18: "036 037 000 001 005 016 017 018 019 028 030 025 027 029 002 006 007 008 009 010 011 014"
        " 015 020 021 022 023 004 031 032 033 034 035 012 013",
    34: "010 000 030 020 041 050 060 070 100 110 120 090 RE SP",
    48: "010 140 020 040 070 090 130 220 240 250 161 042 200 170 210 030 080 100 110 120 230 260"
        " 055 050 065 060 SP RE",
}
REQUEST_UAP = "010 025 410 140 400 040 220 161 042 200 415 420 440 - - - - - - SP RE"


class Record(dict):
    def __init__(self, cat):
        super().__init__()
        self.cat = cat

    def int(self, item, signed=False):
        return int.from_bytes(self[item], "big", signed=signed)

    @property
    def type(self):
        """The message type; for CAT048, the detection type."""
        if self.cat == 48:
            return self["020"][0] >> 5
        return self.int("410" if self.cat == 7 else "000")

    def __repr__(self):
        return f"CAT{self.cat:03} " + " ".join(f"{item}={self[item].hex()}" for item in self)


def uap_of(cat, message_type):
    return (REQUEST_UAP if cat == 7 and message_type >= 5 else UAPS[cat]).split()


def encode_record(cat, items):
    uap = uap_of(cat, items.get("410", b"\0")[0])
    positions = sorted(uap.index(item) for item in items)
    fspec = bytearray([1] * (positions[-1] // 7) + [0])
    for position in positions:
        fspec[position // 7] |= 128 >> position % 7
    return bytes(fspec) + b"".join(items[uap[position]] for position in positions)


def encode(cat, *records):
    """One block of these records."""
    body = b"".join(encode_record(cat, items) for items in records)
    return struct.pack(">BH", cat, 3 + len(body)) + body


def split(data):
    """The whole blocks at the start of `data`, and the rest."""
    blocks, at = [], 0
    while len(data) - at >= 3 and 3 <= (size := data[at + 1] << 8 | data[at + 2]) <= len(data) - at:
        blocks.append(data[at:at + size])
        at += size
    return blocks, data[at:]


def decode_block(block):
    cat, data, records = block[0], block[3:], []
    while data:
        record, at = Record(cat), extended(data)
        for position in flagged(data):
            item = uap_of(cat, record.get("410", b"\0")[0])[position]
            size = size_of(explicit if item in ("SP", "RE") else SHAPES[cat][item], data[at:])
            record[item], at = data[at:at + size], at + size
        if at > len(data):
            raise ValueError(f"a record runs past its block: {block.hex()}")
        records.append(record)
        data = data[at:]
    return records


def decode(data):
    """The records of whole blocks. Categories without a table here are passed over."""
    blocks, rest = split(data)
    if rest:
        raise ValueError(f"octets after the last block: {rest.hex()}")
    return [record for block in blocks if block[0] in UAPS for record in decode_block(block)]


# ---- Values to octets ----

def unsigned(value, size):
    return (round(value) % 256 ** size).to_bytes(size, "big")


def u8(value):
    return unsigned(value, 1)


def u16(value):
    return unsigned(value, 2)


def u24(value):
    return unsigned(value, 3)


def u32(value):
    return unsigned(value, 4)


def node(name):
    return bytes(int(part) for part in name.split("/"))


def address(text):
    return bytes.fromhex(text)


def time_of_day(seconds):
    return u24(seconds % 86400 * 128)


def polar(rho_nm, theta_deg):
    return u16(rho_nm * 256) + u16(theta_deg / 360 * 65536)


def velocity(speed_kt, heading_deg):
    return u16(speed_kt / 3600 * 2 ** 14) + u16(heading_deg / 360 * 65536)


def wgs84(latitude, longitude):
    return u24(latitude / 180 * 2 ** 23) + u24(longitude / 180 * 2 ** 23)


def flight_level(level):
    return u16(round(level * 4) % 2 ** 14)


def listed(entries):
    """A repetitive item."""
    return u8(len(entries)) + b"".join(entries)


# ---- Octets to values ----

def read_polar(octets):
    rho, theta = struct.unpack(">HH", octets)
    return rho / 256, theta * 360 / 65536


def read_velocity(octets):
    speed, heading = struct.unpack(">HH", octets)
    return speed / 2 ** 14 * 3600, heading * 360 / 65536


def read_wgs84(octets):
    return tuple(int.from_bytes(part, "big", signed=True) * 180 / 2 ** 23
                 for part in (octets[:3], octets[3:]))


def read_flight_level(octets):
    return ((int.from_bytes(octets, "big") & 0x3fff ^ 0x2000) - 0x2000) / 4


def read_list(octets, each):
    return [octets[at:at + each] for at in range(1, len(octets), each)]


def read_registers(record):
    """Item 250, from register number to contents."""
    return {entry[7]: entry[:7] for entry in read_list(record.get("250", b"\0"), 8)}


def read_warnings(record):
    return [octet >> 1 for octet in record.get("030", b"")]
