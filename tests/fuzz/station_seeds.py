"""Usage: station_seeds.py DIRECTORY. Writes random scripts: left alone, a fuzzer starts short."""

import pathlib
import random
import sys


def main(directory: pathlib.Path) -> None:
    directory.mkdir(parents=True)
    for seed in range(100):
        (directory / f"{seed:02}").write_bytes(random.Random(seed).randbytes(10 * (seed + 1)))


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]))
