"""Reloading: all of a new config or none of it, and no harm to peers that stay."""

import signal

from datalink_peers import Type
from harness import aircraft, datalink, directed, free_port, sim, station, wait_for
from monitored import MonitorTest, cluster


class Reload(MonitorTest):
    def setUp(self):
        self.port = free_port()
        self.config = station() + sim(aircraft()) + datalink(f"tcp://127.0.0.1:{self.port}")
        self.running = self.start(self.config)
        self.gdlp = self.associate(self.port)
        self.ask_each_scan(self.gdlp)

    def reload(self, config):
        self.running.write_config(config)
        return self.running.control("reload")

    def assert_still_served(self):
        self.gdlp.drain()
        self.assertEqual(self.gdlp.expect(18, Type.GICB_RESPONSE).int("025"), 7)
        self.assertEqual([request["number"] for request in self.running.json("requests")], [7])

    def assert_refused(self, done, reason):
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, reason)
        self.assertRegex(self.running.log(), f"error config: reload refused.*{reason}")
        self.assertEqual(self.running.json("status")["ii_code"], 5)
        self.assert_still_served()

    def test_a_bad_file_changes_nothing(self):
        changed = self.config.replace("ii_code = 5", "ii_code = 6")
        self.assert_refused(self.reload(changed + "log = { lvel = 1; };"), r"modesd.conf:4: .*lvel")
        self.running.config_path.unlink()
        self.assert_refused(self.running.control("reload"), "modesd.conf: .*No such file")

    def test_a_setting_that_needs_a_restart_is_named(self):
        changed = self.config.replace("ii_code = 5", "ii_code = 6").replace('"20/1"', '"20/5"')
        self.assert_refused(self.reload(changed), "restart.*station.id")

    def test_a_port_in_use_undoes_all_that_was_opened(self):
        taken, fresh = free_port(), free_port()
        self.listener(taken)
        self.running.config_path.write_text(
            self.config.replace("ii_code = 5", "ii_code = 6") + directed(f"tcp://127.0.0.1:{fresh}")
            + f'control = {{ socket = "new.sock"; }}; http = {{ listen = "127.0.0.1:{taken}"; }};')
        self.assert_refused(self.running.control("reload"), "http.listen: .*in use")
        self.assertFalse((self.running.folder / "new.sock").exists())
        self.listener(fresh)
        self.assertEqual(self.running.get("/healthz")[0], 200)

    def test_unchanged_peers_keep_their_links_and_requests(self):
        leaving = self.associate(self.port, "20/201")
        done = self.reload(self.config.replace("20/201", "20/202")
                           + directed(f"udp://127.0.0.1:{free_port()}"))
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        leaving.expect_close()
        self.associate(self.port, "20/202")
        self.assertEqual(sorted(peer["id"] for peer in self.running.json("peers")),
                         ["20/200", "20/202", "20/210", "20/211"])
        self.assert_still_served()

    def test_hup_reloads_and_tells_systemd(self):
        self.running.write_config(self.config.replace("ii_code = 5", "ii_code = 6"))
        self.running.process.send_signal(signal.SIGHUP)
        wait_for(lambda: self.running.notices().count("READY=1") == 2)
        self.assertIn("RELOADING=1", self.running.notices())
        self.assertEqual(self.running.json("status")["ii_code"], 6)
        self.assert_still_served()

    def test_the_socket_and_http_move_and_the_capture_starts(self):
        daemon = self.running
        old_socket, old_port, daemon.http_port = daemon.socket_path, daemon.http_port, free_port()
        idle = self.tcp(old_port)
        daemon.config_path.write_text(
            f'{self.config} control = {{ socket = "new.sock"; }}; record = {{ directory = "t"; }};'
            f' http = {{ listen = "127.0.0.1:{daemon.http_port}"; }};')
        self.assertEqual(daemon.control("reload").returncode, 0)
        daemon.socket_path = daemon.folder / "new.sock"
        self.assertFalse(old_socket.exists())
        idle.expect_close()
        wait_for(lambda: daemon.metric("modesd_capture_packets_total"))
        self.assert_still_served()

    def test_a_level_set_by_hand_lasts_until_the_config_gives_another(self):
        self.running.control("log-level", "debug")
        self.reload(self.config)
        self.assertEqual(self.running.control("log-level").stdout, "debug\n")
        self.reload(self.config + 'log = { level = "error"; };')
        self.assertEqual(self.running.control("log-level").stdout, "error\n")

    def test_a_cluster_stays_agreed(self):
        ports = {"20/1": free_port(), "20/2": free_port()}
        self.start(station("20/2", longitude=11.0) + sim() + cluster(ports, "20/2"))
        self.reload(self.config + cluster(ports, "20/1"))
        wait_for(lambda: self.running.json("status")["ii_code"] == 7)
        agreements = self.running.metric("modesd_cluster_agreements_total")
        self.assertEqual(self.reload(self.config + cluster(ports, "20/1", "stop_tries = 4;"))
                         .returncode, 0)
        self.gdlp.drain()
        self.gdlp.expect(18, Type.GICB_RESPONSE)
        self.assertEqual(self.running.json("status")["cluster"]["state"], 1)
        self.assertEqual(self.running.metric("modesd_cluster_agreements_total"), agreements)
