"""Metrics and alerts, against Prometheus's own tools and against the manual."""

import json
import re
import subprocess
import urllib.parse
import urllib.request

from datalink_peers import Type, message
from harness import (PATIENCE_S, ROOT, aircraft, datalink, directed, free_port, run, sim, station,
                     surveillance, wait_for)
from monitored import MonitorTest, cluster

MANUAL = ROOT / "docs/metrics.md"
OPERATIONS = ROOT / "docs/operations.md"
ALERTS = ROOT / "conf/alerts.yml"
METRIC_NAME = r"\b(?:modesd|process)_[a-z0-9_]+"
LABELS_FROM_THE_CONFIG = {"address", "category", "peer", "station", "version"}


def manual_rows(text):
    """The manual's row for each metric of an exposition."""
    rows = []
    for name, help_text, kind, samples in re.findall(
            r"# HELP (\S+) (.*)\n# TYPE \S+ (\S+)\n((?:[^#].*\n)*)", text):
        labels = {}
        for label, value in re.findall(r'(\w+)="([^"]*)"', samples):
            labels.setdefault(label, {})[value] = None
        labels.pop("le", None)
        shown = "; ".join(
            f"`{label}`" if label in LABELS_FROM_THE_CONFIG else f"`{label}`: {', '.join(values)}"
            for label, values in labels.items())
        rows.append(f"| `{name}` | {kind} | {shown} | {help_text} |")
    return rows


def series(text):
    return re.findall(r"^([^#].*) \S+$", text, re.MULTILINE)


class Metrics(MonitorTest):
    maxDiff = None

    def start_with_everything(self):
        self.port, ports = free_port(), {"20/1": free_port(), "20/2": free_port()}
        return self.start(
            station() + sim(aircraft()) + cluster(ports, "20/1")
            + datalink(f"tcp://127.0.0.1:{self.port}") + directed(f"udp://127.0.0.1:{free_port()}")
            + surveillance(self.udp().url) + 'record = { directory = "traffic"; };'
            'surface = { tower = { latitude = 50.0; longitude = 8.0; height_m = 100; };'
            f' outputs = [ "{self.udp().url}" ]; }};')

    def test_promtool_accepts_each_kind_of_node(self):
        ports = {name: free_port() for name in ("20/1", "20/2", "20/99")}
        for daemon in (self.start_with_everything(), self.start(station() + sim()),
                       self.start('station = { id = "20/99"; };' + cluster(ports, "20/99"))):
            text = daemon.get("/metrics")[1]
            done = run("promtool", "check", "metrics", stdin=text.encode())
            self.assertEqual((done.returncode, done.stdout + done.stderr), (0, ""))
            self.assertEqual(len(series(text)), len(set(series(text))))
            for name in ("tracks", "cluster_state", "records_received_total", "records_sent_total",
                         "records_dropped_total"):
                self.assertIn(f"# TYPE modesd_{name} ", text)

    def test_the_manual_lists_exactly_what_the_code_has(self):
        text = self.start_with_everything().get("/metrics")[1]
        listed = re.findall(rf"^\| `{METRIC_NAME}` .*", MANUAL.read_text(), re.MULTILINE)
        self.assertCountEqual(listed, manual_rows(text))

        exported = set(re.findall(r"# TYPE (\S+)", text))
        sources = [file for top in ("protocol", "daemon") for file in (ROOT / top).rglob("*.c")]
        declared = {name for file in sources for name in re.findall(
            rf'(?:sink|writer|METRIC_\w+),\s+"({METRIC_NAME})"', file.read_text())}
        self.assertEqual(declared, exported)
        used = re.findall(METRIC_NAME, ALERTS.read_text() + OPERATIONS.read_text())
        self.assertLessEqual({name.removesuffix("_bucket") for name in used}, exported)

    def test_the_alerts_fire_when_they_should_and_are_in_the_manual(self):
        done = run("promtool", "test", "rules", ROOT / "tests/conf/alerts_test.yml")
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        alerts = set(re.findall(r"alert: (\w+)", ALERTS.read_text()))
        for file in MANUAL, ROOT / "tests/conf/alerts_test.yml":
            self.assertEqual(set(re.findall(r"Modesd[A-Z]\w+", file.read_text())), alerts)

    def test_traffic_is_counted_and_strangers_add_no_series(self):
        daemon = self.start_with_everything()
        gdlp = self.associate(self.port)
        self.ask_each_scan(gdlp)
        gdlp.expect(18, Type.GICB_RESPONSE)
        before = series(daemon.get("/metrics")[1])
        for sic in range(20):
            stranger = self.tcp(self.port, f"127.0.1.{sic + 1}")
            stranger.send(18, message(Type.ASSOCIATE_REQ, f"9/{sic}"))
            daemon.get(f"/{sic}")
        wait_for(lambda: daemon.metric("modesd_records_dropped_total", reason="unknown_peer") == 20)
        self.assertEqual(daemon.metric("modesd_records_received_total", peer="20/200"), 2)
        self.assertEqual(daemon.metric("modesd_answer_seconds_count", function="datalink"), 22)
        self.assertEqual(daemon.metric("modesd_datalink_open_requests", service="gicb"), 1)
        wait_for(lambda: daemon.metric("modesd_loop_lag_seconds_count"))
        self.assertEqual(set(series(daemon.get("/metrics")[1])), set(before))

    def test_prometheus_scrapes_it_and_loads_the_alerts(self):
        daemon, folder, port = self.start_with_everything(), self.folder(), free_port()
        (folder / "prometheus.yml").write_text(json.dumps({
            "global": {"scrape_interval": "1s"},
            "rule_files": [str(ALERTS)],
            "scrape_configs": [{"job_name": "modesd", "static_configs": [
                {"targets": [f"127.0.0.1:{daemon.http_port}"]}]}]}))
        server = self.enterContext(subprocess.Popen(
            ["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data",
             f"--web.listen-address=127.0.0.1:{port}", "--log.level=error"], cwd=folder))
        self.addCleanup(server.kill)
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def api(path):
            try:
                with opener.open(f"http://127.0.0.1:{port}/api/v1/{path}", None, PATIENCE_S) as got:
                    return json.load(got)["data"]
            except OSError:
                return {}

        query = "query?query=" + urllib.parse.quote('modesd_tracks * up{job="modesd"} > 0')
        sample, = wait_for(lambda: api(query).get("result"), "a scrape", 4 * PATIENCE_S)
        self.assertEqual(sample["value"][1], "1")
        group, = api("rules")["groups"]
        self.assertEqual(len(group["rules"]), ALERTS.read_text().count("alert:"))
