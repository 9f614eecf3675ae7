"""The status page in Chromium, served by the real daemon."""

import signal

from asterix import address, flight_level, node, polar, time_of_day, u8
from chromium import Chromium
from harness import aircraft, datalink, free_port, sim, station, utc_now, wait_for
from monitored import MonitorTest, cluster

# The middle and number of the plan's pixels that have about the colour of a CSS property.
FIND_COLOUR = """
    const canvas = document.querySelector("#plan > canvas");
    const hex = getComputedStyle(canvas).getPropertyValue("--" + arguments[0]).trim();
    const colour = [1, 3, 5].map(at => parseInt(hex.slice(at, at + 2), 16));
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0, right = 0, down = 0;
    for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] > 100 && colour.every((part, k) => Math.abs(data[i + k] - part) < 6)) {
            count++;
            right += i / 4 % canvas.width - canvas.width / 2;
            down += i / 4 / canvas.width - canvas.height / 2;
        }
    }
    return count ? { count, right: right / count, down: down / count } : null;"""

# How many frames the plan draws for 200 turns of the wheel that come at once.
COUNT_FRAMES = """
    const canvas = document.querySelector("#plan > canvas"), context = canvas.getContext("2d");
    const scale = context.scale;
    let frames = 0;
    context.scale = (x, y) => { frames++; scale.call(context, x, y); };
    for (let i = 0; i < 200; i++)
        canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -1 }));
    return new Promise(done => requestAnimationFrame(() => done(frames)));"""


def six_bit(text):
    return sum((ord(c) & 0x3f) << 42 - 6 * i for i, c in enumerate(text)).to_bytes(6, "big")


class Page(MonitorTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = cls.enterClassContext(Chromium())

    def open(self, daemon):
        self.browser.open(f"http://127.0.0.1:{daemon.http_port}/")

    def expect(self, selector, text):
        wait_for(lambda: text in self.browser.text(selector), f"{text!r} in {selector}")

    def drawn(self, name):
        return wait_for(lambda: self.browser.run(FIND_COLOUR, name), f"the colour of {name}")

    def test_a_cluster_with_a_handover_and_support(self):
        ports, port = {"20/1": free_port(), "20/2": free_port()}, free_port()
        unheard = "silent = ( { from_s = 4; to_s = 9000; } );"
        maps = "maps = { lockout = { range_nm = 150; }; datalink = { range_nm = 100; }; };"
        self.start(station("20/2", longitude=11.0) + cluster(ports, "20/2")
                   + sim(aircraft("AAAAAA", 49.0, 9.0)))
        daemon = self.start(station(more=f"ii_code = 5; range_nm = 200; {maps}")
                            + sim(aircraft(more="start_s = 3;"),
                                  aircraft("AAAAAA", 49.0, 9.0, unheard))
                            + cluster(ports, "20/1", "acquisition_scans = 1000;")
                            + datalink(f"tcp://127.0.0.1:{port}"))
        self.ask_each_scan(self.associate(port))
        self.open(daemon)
        self.expect("#cluster", "distributed, state 1")
        self.expect("#code", "II 7")
        self.expect("#peers", "20/200\tgdlp\tassociated")
        self.expect("#requests", "20/200\tgicb 7\t3C6586")
        self.expect("#track-legend .handing-over b", "1")
        self.expect("#track-legend .supported b", "1")
        for name in "surveillance", "lockout", "datalink":
            self.drawn(name)
        self.assertGreater(self.drawn("member")["right"], 0)
        self.assertLess(self.drawn("handing-over")["down"], 0)
        self.assertGreater(self.drawn("supported")["down"], 0)
        self.browser.type("#find", "3c65")
        self.expect("#selected", "TEST42")
        self.assertEqual(self.browser.errors(), [])

    def test_it_shows_when_the_daemon_is_gone_or_hangs_and_when_it_is_back(self):
        daemon = self.start(station() + sim(aircraft()))
        self.open(daemon)
        self.expect("#health", "Healthy")
        daemon.stop(signal.SIGKILL)
        self.expect("#gone", "does not answer")
        daemon.start()
        self.expect("#health", "Healthy")
        self.assertEqual(self.browser.text("#gone"), "")
        daemon.process.send_signal(signal.SIGSTOP)
        self.addCleanup(daemon.process.send_signal, signal.SIGCONT)
        self.expect("#health", "No answer")

    def test_a_call_sign_stays_text_and_an_alarm_is_shown(self):
        port = free_port()
        daemon = self.start(station() + 'sensor = { type = "radar"; scan_period_s = 1;'
                                        f' input = "udp://127.0.0.1:{port}"; }};')
        feed = self.udp(port)
        self.open(daemon)

        def is_selected():
            feed.send(48, {"010": node("20/4"), "140": time_of_day(utc_now()), "020": u8(0xa0),
                           "040": polar(1, 10), "090": flight_level(10), "220": address("3C6586"),
                           "240": six_bit('<I>"\\</I')})
            self.browser.click("#plan > canvas")
            return self.browser.text("#selected h2")

        self.assertEqual(wait_for(is_selected), '<I>"\\</I')
        self.assertIsNone(self.browser.run("return document.querySelector('i')"))
        self.expect("#alarms", "sensor: ")
        self.assertEqual(self.browser.errors(), [])

    def test_a_thousand_tracks_add_no_elements_and_moves_share_a_frame(self):
        self.open(self.start(station() + sim(scan_s=1, more="traffic = { count = 1050; };")))
        wait_for(lambda: int(self.browser.text("#track-legend .tracked b") or 0) >= 1000)
        self.assertGreater(self.drawn("tracked")["count"], 10000)
        self.assertLess(self.browser.run("return document.querySelectorAll('*').length"), 200)
        self.assertEqual(self.browser.run(COUNT_FRAMES), 1)
        self.assertEqual(self.browser.errors(), [])

    def test_a_controller_shows_its_stations(self):
        ports = {name: free_port() for name in ("20/1", "20/2", "20/99")}
        self.open(self.start('station = { id = "20/99"; };' + cluster(ports, "20/99")))
        self.expect("#sensor", "controller")
        self.assertLess(abs(self.drawn("outsider")["right"]), 30)
        self.assertEqual(self.browser.errors(), [])
