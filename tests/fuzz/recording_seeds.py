"""Writes a few generated blocks in each form of recording into a folder."""

import pathlib
import sys

import recording_forms as forms
from recording_forms import ethernet, ipv4, ipv6, pcap, tcp, udp


def seeds() -> list[bytes]:
    blocks = forms.traffic(9)
    whole = b"".join(blocks)
    text = "\n".join(block.hex(" ") for block in blocks)
    pieces = forms.fragments(ipv4, udp(whole), 1, 96) + forms.fragments(ipv6, udp(whole), 2, 96)
    segments = [ipv4(tcp(whole[at:at + 100], at), forms.TCP) for at in range(0, len(whole), 100)]
    return [whole, forms.final(blocks), forms.gps(blocks), text.encode(), text.encode("utf-16"),
            forms.capture(blocks), pcap(pieces, forms.RAW_IP),
            pcap(map(forms.cooked_v2, segments), forms.COOKED_V2),
            forms.pcapng(ethernet(ipv6(udp(block)), b"\x81\0\0\5") for block in blocks)]


def main(folder: pathlib.Path) -> None:
    folder.mkdir(parents=True)
    for number, seed in enumerate(seeds()):
        (folder / str(number)).write_bytes(seed)


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]))
