"""`modesd --check` on the shipped configs, the docs' examples, and files as people save them."""

import pathlib
import re
import shutil
import socket
import tempfile
import unittest

from harness import MODESD, ROOT, run

SHIPPED = ROOT / "conf" / "modesd.conf"
BAD_CONFIG = 78


def check(path):
    return run(MODESD, "--config", path, "--check")


def fenced(path, language):
    """Yields the line and text of each block whose opening fence names this language."""
    text = path.read_text()
    for block in re.finditer(r"^ *```(\w*)\n(.*?)^ *```$", text, re.MULTILINE | re.DOTALL):
        if block[1] == language:
            yield text.count("\n", 0, block.start()) + 1, block[2]


class ConfigTest(unittest.TestCase):
    def setUp(self):
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "conf" / "maps", self.folder / "maps")

    def saved(self, text, encoding="utf-8"):
        path = self.folder / "station.conf"
        path.write_bytes(text.encode(encoding))
        return path

    def printed(self, path):
        """What --check prints, which must come without a warning."""
        done = check(path)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def assert_valid_example(self, text):
        """An example's driver is not there. It is looked for once all else has passed."""
        done = check(self.saved(text))
        if "sensor.path: cannot load the driver" not in done.stderr:
            self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_shipped_configs_are_valid_and_stay_on_loopback(self):
        paths = [path for path in (ROOT / "conf").rglob("*.conf") if "scenarios" not in path.parts]
        self.assertIn(SHIPPED, paths)
        for path in paths:
            with self.subTest(path=path):
                text = self.printed(path)
                self.assertEqual(self.printed(self.saved(text)), text)
                hosts = re.findall(r'listen = "(?:\w+://)?(.*):\d+"', text)
                self.assertLessEqual(set(hosts), {"127.0.0.1", "[::1]"})

    def test_the_shipped_config_is_valid_with_its_comments_taken_in(self):
        text = re.sub(r"^# (cluster|record|  |};)", r"\1", SHIPPED.read_text(), flags=re.MULTILINE)
        self.assertIn("members", self.printed(self.saved(text)))
        sensors = re.findall(r"^# (sensor = .*)", text, re.MULTILINE)
        self.assertTrue(sensors)
        for sensor in sensors:
            other = re.sub(r"^sensor = .*?^};", sensor, text, flags=re.MULTILINE | re.DOTALL)
            self.assertNotIn('"sim"', other)
            self.assert_valid_example(other)

    def test_examples_in_the_docs_are_valid(self):
        pages = [(path, "libconfig") for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]]
        pages.append((ROOT / "docs" / "man" / "modesd.conf.5.scd", ""))
        examples = [(path, *block) for path, language in pages for block in fenced(path, language)]
        self.assertTrue(examples)
        for path, line, text in examples:
            with self.subTest(example=f"{path.relative_to(ROOT)}:{line}"):
                self.assert_valid_example(text)

    def test_a_config_reads_the_same_however_it_is_saved(self):
        text = "# Zürich\n" + SHIPPED.read_text()
        expected = self.printed(self.saved(text))
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"):
            for line_end in ("\n", "\r\n"):
                with self.subTest(encoding=encoding, line_end=line_end):
                    saved = self.saved(text.rstrip().replace("\n", line_end), encoding)
                    self.assertEqual(self.printed(saved), expected)

    def test_an_error_names_file_line_and_key(self):
        path = self.saved('station = {\r\n  id = "20/1";\r\n  ii_code = 16;\r\n};', "utf-16")
        done = check(path)
        self.assertEqual((done.returncode, done.stdout), (BAD_CONFIG, ""))
        self.assertTrue(done.stderr.startswith(f"{path}:3: station.ii_code: 16 is out of range"),
                        done.stderr)

    def test_a_missing_driver_is_an_error_on_its_line(self):
        station = SHIPPED.read_text().split("sensor =")[0]
        path = self.saved(station + 'sensor = { type = "plugin";\n path = "absent.so"; };')
        done = check(path)
        self.assertEqual(done.returncode, BAD_CONFIG)
        self.assertIn(f"{path}:{len(station.splitlines()) + 2}: sensor.path: ", done.stderr)

    def test_a_warning_stays_out_of_the_printed_config(self):
        wider = "ii_code = 5; maps = { lockout = { range_nm = 250; }; };"
        done = check(self.saved(SHIPPED.read_text().replace("ii_code = 5;", wider)))
        self.assertEqual(done.returncode, 0)
        self.assertIn("warning: station.maps.lockout", done.stderr)
        self.assertNotIn("warning", done.stdout)

    def test_the_check_opens_no_port(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            port = str(taken.getsockname()[1])
            self.assertIn(port, self.printed(self.saved(SHIPPED.read_text().replace("8618", port))))
