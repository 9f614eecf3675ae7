"""Generated radar traffic, and every form in which it can be recorded."""

import random
import struct

ETHERNET, RAW_IP, COOKED_V1, COOKED_V2, LOOPBACK = 1, 101, 113, 276, 0
TCP, UDP = 6, 17


def block(category, *records):
    body = b"".join(records)
    return struct.pack(">BH", category, len(body) + 3) + body


def ticks(time_s):
    return round(time_s * 128).to_bytes(3, "big")


def report(time_s, address, theta_deg, source=(20, 4), registers=b"", rho_nm=80):
    """A CAT048 record of a Mode S target at FL 100."""
    return (bytes([0xF5, 0xA0 if registers else 0x80, *source]) + ticks(time_s) + b"\xa0"
            + struct.pack(">HHH", round(rho_nm * 256), round(theta_deg / 360 * 65536) % 65536, 400)
            + address.to_bytes(3, "big")
            + (bytes([len(registers) // 8]) + registers if registers else b""))


def north_marker(time_s, source=(20, 4)):
    return bytes([0xE0, *source, 1]) + ticks(time_s)


def traffic(count, seed=1):
    """Blocks that all differ: reports, north markers, and categories without a table."""
    rng = random.Random(seed)
    blocks = []
    for number in range(count):
        time_s = 30000 + number / 8
        if number % 9 == 4:
            blocks.append(block(34, north_marker(time_s)))
        elif number % 9 == 7:
            blocks.append(block(rng.choice([1, 2, 62]), b"\xf0" + rng.randbytes(20)))
        else:
            blocks.append(block(48, *(
                report(time_s, rng.getrandbits(24), rng.uniform(0, 360),
                       registers=rng.randbytes(8 * rng.randrange(4)))
                for _ in range(rng.randint(1, 3)))))
    return blocks


def final(blocks):
    return b"".join(struct.pack(">HBBB", len(one) + 12, 0, 1, 0) + (3000000 + at).to_bytes(3, "big")
                    + one + b"\xa5" * 4 for at, one in enumerate(blocks))


def gps(blocks, filler=b"\xcd"):
    return filler * 2200 + b"".join(one + bytes(6) + ticks(30000 + at / 8) + b"\0"
                                    for at, one in enumerate(blocks))


def udp(payload, port=8600):
    return struct.pack(">HHHH", 40000, port, len(payload) + 8, 0) + payload


def tcp(payload, sequence, syn=False, port=8600):
    return struct.pack(">HHIIBBHHH", 40000, port, sequence % 2**32, 0, 0x50, 0x02 if syn else 0x18,
                       65535, 0, 0) + payload


def ipv4(payload, protocol=UDP, options=b"", group=1, identifier=0, offset=0, more=False):
    size = 20 + len(options)
    return struct.pack(">BBHHHBBH4B4B", 0x40 | size // 4, 0, size + len(payload), identifier,
                       more << 13 | offset // 8, 64, protocol, 0, 192, 0, 2, 1,
                       239, 0, 0, group) + options + payload


def ipv6(payload, protocol=UDP, identifier=None, offset=0, more=False):
    if identifier is not None:
        payload = struct.pack(">BBHI", protocol, 0, offset | more, identifier) + payload
        protocol = 44
    return struct.pack(">IHBB16s16s", 6 << 28, len(payload), protocol, 64, b"\x20\x01\x0d\xb8",
                       b"\xff\x15") + payload


def fragments(ip, datagram, identifier, size):
    return [ip(datagram[at:at + size], identifier=identifier, offset=at,
               more=at + size < len(datagram)) for at in range(0, len(datagram), size)]


def ether_type(packet):
    return b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\x00"


def ethernet(packet, tags=b"", trailer=b""):
    return (bytes(12) + tags + ether_type(packet) + packet).ljust(60, b"\0") + trailer


def cooked_v1(packet):
    return bytes(14) + ether_type(packet) + packet


def cooked_v2(packet):
    return ether_type(packet) + bytes(18) + packet


def pcap(frames, link=ETHERNET, order="<", nanoseconds=False, snap=262144):
    header = struct.pack(order + "IHHiIII", 0xA1B23C4D if nanoseconds else 0xA1B2C3D4, 2, 4, 0, 0,
                         snap, link)
    per_ms = 10**6 if nanoseconds else 10**3
    return header + b"".join(
        struct.pack(order + "IIII", 30000 + at // 1000, at % 1000 * per_ms, len(frame[:snap]),
                    len(frame)) + frame[:snap] for at, frame in enumerate(frames))


def pcapng(frames, link=ETHERNET, order="<"):
    def part(kind, body):
        body += bytes(-len(body) % 4)
        size = struct.pack(order + "I", len(body) + 12)
        return struct.pack(order + "I", kind) + size + body + size

    return (part(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1))
            + part(1, struct.pack(order + "HHI", link, 0, 262144))
            + b"".join(part(6, struct.pack(order + "5I", 0, 7, at * 1000, len(frame), len(frame))
                            + frame) for at, frame in enumerate(frames)))


def capture(datagrams):
    return pcap(ethernet(ipv4(udp(datagram))) for datagram in datagrams)
