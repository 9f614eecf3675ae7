"""The order of the source's layers, as its #include lines have it."""

import graphlib
import pathlib
import re
import unittest

ROOT = pathlib.Path(__file__).resolve().parent.parent

# Lowest first. A file belongs to the longest of these that begins its path. It may include its own
# layer and those of earlier lines, but not another layer of the same line.
LAYERS = """
    codec/
    codec/categories/
    protocol/sensor.h protocol/base/
    protocol/geo/
    protocol/core/
    protocol/tracks/
    protocol/beam/ protocol/outputs/
    protocol/cluster/settings. protocol/cluster/counters. protocol/cluster/mode.
    protocol/cluster/link_pace.
    protocol/cluster/nodes.
    protocol/cluster/agreement/ protocol/cluster/handover/
    protocol/cluster/ protocol/datalink/ protocol/directed/
    protocol/station/
    daemon/base/
    daemon/links/ daemon/recording/
    daemon/sensors/feed/
    daemon/sensors/radar/ daemon/sensors/surface/ daemon/sensors/sim/ daemon/sensors/example/
    daemon/sensors/sim/recorded/
    daemon/sensors/ daemon/monitor/
    daemon/sensors/check/ daemon/config/parsing/
    daemon/config/keys/
    daemon/config/ daemon/simulation/
    daemon/modesctl/base/
    daemon/modesctl/control/ daemon/modesctl/peer/ daemon/modesctl/files/
    daemon/modesctl/main. daemon/service_manager.
    daemon/daemon.
    daemon/loop.
    daemon/main.
"""
RANKS = {layer: rank for rank, line in enumerate(LAYERS.splitlines()) for layer in line.split()}

# None of these reads a clock or opens anything; stdio.h is there for snprintf().
PURE_HEADERS = {"limits.h", "math.h", "search.h", "stdarg.h", "stdbool.h", "stddef.h", "stdint.h",
                "stdio.h", "stdlib.h", "string.h", "strings.h", "sys/queue.h"}

SOURCES = {str(path.relative_to(ROOT)): path.read_text()
           for folder in ("codec", "protocol", "daemon")
           for path in (ROOT / folder).rglob("*.[ch]")}


def includes(pattern):
    return [(name, included) for name, text in sorted(SOURCES.items())
            for included in re.findall(rf"^\s*#\s*include\s*{pattern}", text, re.MULTILINE)]


def layer_of(name):
    return max((layer for layer in RANKS if name.startswith(layer)), key=len, default=None)


class Layers(unittest.TestCase):
    maxDiff = None
    ours = includes('"(.*)"')

    def test_each_file_has_a_layer_and_each_layer_a_file(self):
        self.assertEqual([name for name in SOURCES if not layer_of(name)], [])
        self.assertEqual({layer_of(name) for name in SOURCES}, set(RANKS))

    def test_includes_give_the_whole_path(self):
        self.assertGreater(len(self.ours), len(SOURCES))
        self.assertEqual([pair for pair in self.ours if pair[1] not in SOURCES], [])

    def test_no_file_includes_a_layer_above_or_beside_its_own(self):
        self.assertEqual([f"{name} includes {included}" for name, included in self.ours
                          if layer_of(name) != layer_of(included)
                          and RANKS[layer_of(name)] <= RANKS[layer_of(included)]], [])

    def test_no_modules_form_a_circle(self):
        """A module is a header with the source file of its name."""
        order = graphlib.TopologicalSorter()
        for name, included in self.ours:
            if name[:-2] != included[:-2]:
                order.add(name[:-2], included[:-2])
        try:
            order.prepare()
        except graphlib.CycleError as error:
            self.fail(" includes ".join(reversed(error.args[1])))

    def test_codec_and_protocol_include_no_clock_and_no_io(self):
        self.assertEqual([(name, header) for name, header in includes("<(.*)>")
                          if not name.startswith("daemon/") and header not in PURE_HEADERS], [])
