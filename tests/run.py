"""Runs Check programs and Python test files side by side, and sums up their results."""

import concurrent.futures
import importlib
import os
import pathlib
import re
import subprocess
import sys
import time
import unittest

ROOT = pathlib.Path(__file__).resolve().parent.parent
RESULT = re.compile(r"^result: passed=(\d+) failed=(\d+) skipped=(\d+)$", re.MULTILINE)
HANG_LIMIT_S = 1200


def run_python_file(path):
    """Runs one file's tests in this process, and reports as the Check programs do."""
    sys.path.insert(0, str(path.parent))
    tests = unittest.defaultTestLoader.loadTestsFromModule(importlib.import_module(path.stem))
    result = unittest.TextTestRunner(stream=sys.stdout, verbosity=2).run(tests)
    for test, reason in result.skipped:
        print(f"skipped {test.id()}: {reason}")
    failed = len(result.failures) + len(result.errors)
    passed = max(result.testsRun - failed - len(result.skipped), 0)
    print(f"result: passed={passed} failed={failed} skipped={len(result.skipped)}")
    return 1 if failed else 0


def run_one(test):
    """Returns the passed, failed and skipped counts of one program or file."""
    command = [sys.executable, "-B", __file__, "--file", test] if test.endswith(".py") else [test]
    start = time.monotonic()
    done = subprocess.run(["timeout", str(HANG_LIMIT_S), *command], cwd=ROOT,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace")
    match = RESULT.search(done.stdout)
    passed, failed, skipped = map(int, match.groups()) if match else (0, 1, 0)
    if done.returncode and not failed:
        failed = 1
    shown = [line for line in done.stdout.splitlines() if failed or line.startswith("skipped ")]
    verdict = "FAIL" if failed else "ok"
    print("\n".join([f"{verdict:4} {test} ({passed} in {time.monotonic() - start:.1f} s)", *shown]),
          flush=True)
    return passed, failed, skipped


def main(arguments):
    if arguments[:1] == ["--file"]:
        return run_python_file(pathlib.Path(arguments[1]).resolve())
    cores = os.cpu_count() or 1
    # Check programs keep a core busy, so they run first. Process tests mostly wait.
    stages = [([test for test in arguments if not test.endswith(".py")], cores),
              ([test for test in arguments if test.endswith(".py")], 3 * cores)]
    counts = [(0, 0, 0)]
    for tests, workers in stages:
        with concurrent.futures.ThreadPoolExecutor(workers) as pool:
            counts += pool.map(run_one, tests)
    passed, failed, skipped = map(sum, zip(*counts))
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
