"""Usage: seeds.py VECTORS DIRECTORY. Writes each vector's block as a file, for the fuzzers."""

import json
import pathlib
import sys

# The vectors have no surveillance messages: a north marker, and a report with a register.
SURVEILLANCE = ["22000ae0140101546040",
                "300025fde01401546040a064002000020005783c65865054d4d3282001c4600030aa000040"]


def main(vectors: pathlib.Path, directory: pathlib.Path) -> None:
    blocks = [json.loads(line)["hex"] for line in vectors.read_text().splitlines()] + SURVEILLANCE
    directory.mkdir(parents=True)
    for number, block in enumerate(blocks):
        (directory / f"{number:02}.ast").write_bytes(bytes.fromhex(block))


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[2]))
