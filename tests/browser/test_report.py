"""The report of a simulation in Chromium."""

import json
import math

from chromium import Chromium
from scenarios import EMPTY_SKY, PAIR, ScenarioTest

BOXES = """return [...document.querySelectorAll(arguments[0])].map(node => {
    const { x, y, width, height } = node.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2, width, height };
})"""

# Whether the first surveillance map covers each of the stations' sites.
COVERS_SITES = """
    const map = document.querySelector(".chart path.surveillance");
    return [...document.querySelectorAll(".site circle")].map(site => {
        const { x, y, width, height } = site.getBoundingClientRect();
        const point = new DOMPoint(x + width / 2, y + height / 2);
        return map.isPointInFill(point.matrixTransform(map.getScreenCTM().inverse()));
    })"""


def square(half_side_deg):
    return [[8 + east * half_side_deg, 50 + north * half_side_deg]
            for east, north in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]]


class Report(ScenarioTest):
    """At a phone's width."""

    @classmethod
    def setUpClass(cls):
        cls.browser = cls.enterClassContext(Chromium(width=360, height=740))

    def open(self, *arguments):
        results, path = self.report(*arguments)
        self.browser.open(path.as_uri())
        return results

    def boxes(self, selector):
        return self.browser.run(BOXES, selector)

    def test_it_fits_the_screen_and_loads_nothing(self):
        self.open(self.scenario(name="long" * 30 + ".conf"), "--seeds", "1-3", "--no-coordination")
        self.assertEqual(self.browser.errors(), [])
        self.assertEqual(self.browser.run("return performance.getEntriesByType('resource')"), [])
        self.assertEqual(self.browser.text(".badge"), "Simulated")
        self.assertEqual(self.browser.run("const page = document.documentElement;"
                                          "return page.scrollWidth - page.clientWidth"), 0)
        self.assertGreaterEqual(min(box["height"] for box in self.boxes("svg text")), 9)

    def test_a_gap_is_marked_at_its_place_and_leads_to_its_row(self):
        gap = self.open(self.scenario(), "--no-coordination")["worst_gaps"][0]
        (west, east), (mark,) = self.boxes(".site circle"), self.boxes("[href='#gap-1'] circle")
        degree = (east["x"] - west["x"]) / 2
        self.assertAlmostEqual(8 + (mark["x"] - west["x"]) / degree, gap["longitude"], delta=0.15)
        self.assertAlmostEqual(50 + (west["y"] - mark["y"]) / degree * 0.643, gap["latitude"],
                               delta=0.15)
        self.browser.click("[href='#gap-1'] text")
        self.assertIn(gap["address"], self.browser.text("tr:target"))

    def test_maps_across_the_date_line_are_drawn_as_anywhere_else(self):
        drawn = []
        for text in PAIR, PAIR.replace("= 8.0", "= 179.0").replace("= 10.0", "= -179.0"):
            self.open(self.scenario(text), "--duration", 1)
            drawn.append(self.boxes(".chart path.surveillance"))
        self.assertEqual(len(drawn[0]), 2)
        for here, there in zip(*drawn, strict=True):
            self.assertAlmostEqual(here["width"], here["height"], delta=1)
            for key in here:
                self.assertAlmostEqual(here[key], there[key], delta=1)

    def test_a_map_that_holds_a_pole_is_a_plain_circle(self):
        self.open(self.scenario(EMPTY_SKY.replace("50.0", "89.0")))
        length, width = self.browser.run("const map = document.querySelector('path.surveillance');"
                                         "return [map.getTotalLength(), map.getBBox().width]")
        self.assertAlmostEqual(length / width, math.pi, delta=0.02)

    def test_a_hole_is_left_open(self):
        for rings, is_covered in ([square(1)], True), ([square(1), square(0.3)], False):
            path = self.scenario(EMPTY_SKY.replace(
                "range_nm = 100;",
                'range_nm = 10; maps = { surveillance = { file = "map.geojson"; };'
                ' lockout = { file = "map.geojson"; }; };'))
            path.with_name("map.geojson").write_text(
                json.dumps({"type": "Polygon", "coordinates": rings}))
            self.open(path)
            self.assertEqual(self.browser.run(COVERS_SITES), [is_covered])

    def test_the_timeline_is_to_scale(self):
        self.open(self.scenario())
        row, (down,) = self.boxes(".row")[1], self.boxes(".row .down rect")
        left = row["x"] - row["width"] / 2
        times = [120 * (x - left) / row["width"] for x in
                 (down["x"] - down["width"] / 2, *(box["x"] for box in self.boxes(".events line")))]
        self.assertEqual([round(time) for time in times], [40, 0, 40, 60])
        self.assertEqual(down["y"], row["y"])
