"""Small scenarios for modesctl simulate, and a test case that runs them."""

import json

from harness import ProcessTest, modesctl

# Lost replies give each seed gaps of its own, whatever the cluster does.
PAIR = """
duration_s = 120;
traffic = { count = 20; };
network = { loss = 0.1; };
stations = (
  { id = "20/1"; latitude = 50.0; longitude = 8.0; range_nm = 100; ii_code = 1;
    sensor = { reply_loss = 0.5; }; },
  { id = "20/2"; latitude = 50.0; longitude = 10.0; range_nm = 100; ii_code = 2;
    sensor = { reply_loss = 0.5; }; down = ( { from_s = 40; to_s = 60; } ); } );
cluster = { states = ( { number = 1; members = [ "20/1", "20/2" ]; ii_code = 7; } ); };
"""

EMPTY_SKY = """
duration_s = 20;
stations = ( { id = "20/1"; latitude = 50.0; longitude = 8.0; range_nm = 100; ii_code = 1; } );
"""


class ScenarioTest(ProcessTest):
    def scenario(self, text=PAIR, name="pair.conf"):
        path = self.folder() / name
        path.write_text(text)
        return path

    def output(self, *arguments, **options):
        done = modesctl("simulate", *arguments, **options)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def results(self, *arguments):
        return json.loads(self.output(*arguments, "--json"))

    def report(self, *arguments):
        """The results, and the path of their page."""
        path = self.folder() / "report.html"
        return self.results(*arguments, "--report", path), path
