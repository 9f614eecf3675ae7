"""What the page of modesctl simulate --report holds. tests/browser checks how it is drawn."""

import html
import os
import re

from harness import modesctl
from scenarios import EMPTY_SKY, PAIR, ScenarioTest


def part(page, name):
    return re.search(rf"<section id={name}>.*?</section>", page, re.DOTALL)[0]


def cells(text):
    """The texts of each row of the tables' bodies."""
    return [[html.unescape(re.sub("<.*", "", cell)).strip()
             for cell in re.split("<td[^>]*>", row)[1:]]
            for row in re.findall("<tr[^>]*><td.*", text)]


def tooltips(text):
    return [html.unescape(title) for title in re.findall("<title>(.*?)</title>", text)]


class Report(ScenarioTest):
    def page(self, *arguments):
        results, path = self.report(*arguments)
        return results, path.read_text()

    def test_it_has_the_figures_of_the_results(self):
        for options in [], ["--seeds", "1-3"]:
            results, page = self.page(self.scenario(), "--no-coordination", *options)
            self.assertIn("Everything on this page is simulated", page)
            for key in "handovers_missed", "gaps", "aircraft":
                self.assertRegex(page, f"<div id={key}><dt>[^<]*<dd[^>]*>{results[key]:,}<")
            bins = cells(part(page, "lengths").split("</table>")[0])
            self.assertEqual([{"scans": int(scans.rstrip("+")), "count": int(count)}
                              for scans, _, count in bins if count != "0"],
                             results["gap_histogram"])
            for row, gap in zip(cells(part(page, "worst")), results["worst_gaps"], strict=True):
                self.assertLessEqual({gap["station"], gap["address"], gap["cause"],
                                      f"{gap['at_s']:.1f}", f"{gap['latitude']:.4f}"}, set(row))

    def test_the_timeline_is_that_of_the_worst_seed(self):
        path = self.scenario()
        total, page = self.page(path, "--seeds", "1-6")
        _, single = self.page(path, "--seed", total["worst_seed"])
        self.assertIn(f"with seed {total['worst_seed']}<", part(page, "states"))
        self.assertEqual(*(part(text, "states").split("</h2>")[1] for text in (page, single)))
        self.assertLessEqual({"down from 40.0 s to 60.0 s", "20/2 dies", "20/2 returns"},
                             set(tooltips(part(page, "states"))))
        self.assertRegex(page, r"distributed in state 1 from 6\d\.\d s to 120.0 s")

    def test_the_timeline_ends_with_the_last_change_that_was_kept(self):
        flapping = PAIR.replace("loss = 0.1", "loss = 0.6").replace("count = 20", "count = 0")
        results, page = self.page(self.scenario(flapping), "--duration", 30000)
        end_s = results["state_changes"][-1]["at_s"]
        self.assertIn(f"the {results['state_changes_omitted']} later changes were not kept", page)
        self.assertAlmostEqual(max(map(float, re.findall(r" s to ([\d.]+) s<", page))), end_s,
                               delta=0.1)

    def test_only_maps_that_differ_are_drawn(self):
        def maps(text):
            _, page = self.page(self.scenario(text), "--duration", 1)
            return [title for title in tooltips(part(page, "maps")) if "did not see" not in title]

        self.assertEqual(maps(PAIR), ["Surveillance map: 20/1", "Surveillance map: 20/2"])
        own = "maps = { surveillance = { floor_ft = 9000; }; lockout = { floor_ft = 12000; }; };"
        self.assertCountEqual(
            maps(PAIR.replace("ii_code = 1;", "ii_code = 1; known_as = { range_nm = 104; };" + own)
                 .replace("ii_code = 7;",
                          'ii_code = 7; stations = ( { id = "20/2"; range_nm = 150; } );')),
            ["Surveillance map: 20/1 from 9000 ft", "Lockout map: 20/1 from 12000 ft",
             "The others' copy: 20/1", "Surveillance map: 20/2",
             "Surveillance map in a state: 20/2 in state 1"])

    def test_it_says_when_there_were_no_gaps(self):
        _, page = self.page(self.scenario(EMPTY_SKY))
        self.assertIn("There were no gaps", page)
        self.assertNotIn("id=worst", page)

    def test_a_file_name_stays_text(self):
        _, page = self.page(self.scenario(EMPTY_SKY, os.fsdecode(b"<b>&amp;\xff\x1b.conf")))
        self.assertNotIn("<b>", page)
        self.assertEqual(tooltips(page)[0], r"Simulation of <b>&amp;\xff\x1b.conf")

    def test_a_file_that_cannot_be_opened_fails_before_the_run(self):
        path = self.scenario()
        for options in [], ["--seeds", "1-1000"]:
            done = modesctl("simulate", path, "--duration", 365 * 86400, "--report", path / "page",
                            *options)
            self.assertEqual((done.returncode, done.stdout), (1, ""))
            self.assertIn(f"cannot write {path}/page: Not a directory", done.stderr)

    def test_a_full_disk_is_reported_and_the_results_are_still_printed(self):
        done = modesctl("simulate", self.scenario(EMPTY_SKY), "--report", "/dev/full")
        self.assertEqual(done.returncode, 1)
        self.assertIn("cannot write /dev/full: No space left", done.stderr)
        self.assertIn("Stations    1", done.stdout)
