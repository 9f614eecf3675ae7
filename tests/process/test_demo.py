"""What `make run` shows, and that Ctrl-C leaves nothing behind."""

import contextlib
import os
import pathlib
import signal
import subprocess
import sys

from harness import BUILD, ROOT, ProcessTest, recording, run, wait_for

DEMO = [sys.executable, "-B", str(ROOT / "daemon/demo/main.py"), "--build", str(BUILD)]


def is_running(group):
    """Zombies do not count: a sanitizer's leak check can leave one for init to collect."""
    for path in pathlib.Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, its_group = path.read_bytes().rpartition(b")")[2].split()[:3]
            if int(its_group) == group and state != b"Z":
                return True
    return False


class Demo(ProcessTest):
    def show(self, wanted, *arguments):
        scratch, output = self.folder(), self.folder() / "output"
        with open(output, "w") as out:
            demo = subprocess.Popen([*DEMO, *arguments], stdout=out, stderr=out,
                                    env={**os.environ, "TMPDIR": str(scratch)},
                                    start_new_session=True)
        try:
            wait_for(lambda: demo.poll() is not None
                     or all(text in output.read_text() for text in wanted), wanted)
        finally:
            os.killpg(demo.pid, signal.SIGINT)
            status = demo.wait()
        self.assertEqual(status, 0, output.read_text())
        wait_for(lambda: not is_running(demo.pid), "its processes to end")
        self.assertEqual(list(scratch.iterdir()), [])

    def test_simulated_cluster(self):
        self.show(["Status page: http://127.0.0.1:", "track data at", "handover done",
                   "ground speed: 480 kt", "interrogation completed"])

    def test_recording(self):
        self.show(["radar 20/28", "track data at", "magnetic heading", "interrogation completed"],
                  "--recording", str(recording("midnight.ast")))

    def test_a_file_that_is_no_recording(self):
        done = run(*DEMO, "--recording", ROOT / "Makefile")
        self.assertEqual(done.returncode, 1)
        self.assertIn("holds no Mode S reports", done.stderr)
