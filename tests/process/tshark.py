"""Asks tshark, as an independent decoder, what blocks mean."""

import json
import struct

from harness import run

PORT = 8600


def pcap(datagrams):
    """A capture of raw IPv4, with one UDP packet for each datagram."""
    parts = [struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 101)]
    for payload in datagrams:
        size = 28 + len(payload)
        parts.append(struct.pack("<IIII", 0, 0, size, size))
        parts.append(struct.pack(">BBHIBBHII", 0x45, 0, size, 0, 64, 17, 0, 0x7f000001, 0x7f000001))
        parts.append(struct.pack(">HHHH", PORT, PORT, size - 20, 0) + payload)
    return b"".join(parts)


def flatten(pairs):
    fields = {}
    for name, value in pairs:
        for key, values in (value if isinstance(value, dict) else {name: [value]}).items():
            fields.setdefault(key, []).extend(values)
    return fields


def dissect(blocks):
    """For each block, a dict from tshark's field names to lists of values, as text."""
    done = run("tshark", "-r", "-", "-d", f"udp.port=={PORT},asterix", "-T", "json",
               stdin=pcap(blocks))
    if done.returncode:
        raise AssertionError(f"tshark failed: {done.stderr}")
    return json.loads(done.stdout, object_pairs_hook=flatten)
