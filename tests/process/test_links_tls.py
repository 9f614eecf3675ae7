"""tls:// links, with `openssl s_client` as the peer, and between the project's own programs."""

import pathlib
import shutil
import socket
import ssl
import subprocess
import tempfile

from datalink_peers import Type
from harness import (MODESD, Link, ProcessTest, aircraft, datalink, directed, free_port, modesctl,
                     run, sim, station, surveillance, wait_for)
from link_peers import STATION, ask, associate, cluster, peer, request, user_message

ENDED = "modesd_link_connections_ended_total"


class Tls(ProcessTest):
    @classmethod
    def setUpClass(cls):
        cls.keys = pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.issue("ca", "Site CA")
        cls.issue("other-ca", "Other CA")
        for sic in 1, 2, 200, 210:
            cls.issue(str(sic), f"20\\/{sic}", "ca")
        cls.issue("named", "gdlp.example", "ca")
        cls.issue("foreign", "20\\/200", "other-ca")

    @classmethod
    def issue(cls, name, common_name, authority=None):
        signing = ["-CA", f"{authority}.pem", "-CAkey", f"{authority}.key",
                   "-addext", "basicConstraints=CA:FALSE"] if authority else []
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={common_name}",
                        "-keyout", f"{name}.key", "-out", f"{name}.pem", *signing],
                       cwd=cls.keys, check=True, capture_output=True)

    def tls(self, name="1", key=None):
        return (f'tls = {{ certificate = "{self.keys}/{name}.pem";'
                f' key = "{self.keys}/{key or name}.key"; ca = "{self.keys}/ca.pem"; }};')

    def s_client(self, port, name, *options):
        """The plain side of an `openssl s_client` that shows this certificate, or none."""
        ours, its = map(self.enterContext, socket.socketpair(type=socket.SOCK_STREAM))
        ours.bind("")
        identity = ["-cert", f"{name}.pem", "-key", f"{name}.key"] if name else []
        process = self.enterContext(subprocess.Popen(
            ["openssl", "s_client", "-quiet", "-connect", f"127.0.0.1:{port}", "-CAfile", "ca.pem",
             "-verify_return_error", *identity, *options],
            cwd=self.keys, stdin=its, stdout=its, stderr=subprocess.DEVNULL))
        self.addCleanup(process.kill)
        its.close()
        return Link(ours)

    def serve_users(self):
        port = free_port()
        return port, self.start(STATION + self.tls() + datalink(f"tls://127.0.0.1:{port}"))

    def test_a_peer_with_its_certificate_is_served_and_released(self):
        for version in "-tls1_2", "-tls1_3":
            port, daemon = self.serve_users()
            user = self.s_client(port, "200", version)
            self.assertEqual(associate(user), 0)
            self.assertEqual(daemon.stop(), 0)
            user.expect(18, Type.RELEASE_REQ)
            user.expect_close()

    def test_a_certificate_is_good_for_its_own_id_alone(self):
        port, daemon = self.serve_users()
        user = self.s_client(port, "200")
        self.assertEqual(associate(user, "20/200"), 0)
        self.assertEqual(associate(user, "20/201"), 1)
        self.assertIn('the certificate is for "20/200", not for "20/201"', daemon.log())
        self.assertEqual(associate(self.s_client(port, "200", "-bind", "127.0.0.2:0")), 1)

    def test_without_a_certificate_of_the_authority_nothing_is_read(self):
        port, daemon = self.serve_users()
        self.tcp(port).send_octets(b"\x16\x03")  # stalls in its handshake, and holds up nobody
        for stranger in self.s_client(port, None), self.s_client(port, "foreign"), self.tcp(port):
            try:
                stranger.send_octets(user_message(Type.ASSOCIATE_REQ))
            except BrokenPipeError:
                pass  # it has been refused already
            stranger.expect_close()
            self.assertEqual(stranger.records, [])
        wait_for(lambda: daemon.metric(ENDED, reason="tls") >= 3)
        self.assertEqual(daemon.metric("modesd_link_received_bytes_total"), 0)
        self.assertIn("did not return a certificate", daemon.log())
        self.assertEqual(associate(self.s_client(port, "200")), 0)

    def test_a_peer_that_is_configured_for_tls_is_not_heard_without_it(self):
        for scheme, connect in ("udp", self.udp), ("tcp", self.tcp):
            port = free_port()
            section = directed(f"{scheme}://127.0.0.1:{port}").replace(
                '211"; host = "127.0.0.1"', f'211"; address = "tls://127.0.0.1:{free_port()}"')
            daemon = self.start(STATION + self.tls() + section)
            link = connect(port)
            link.send_octets(request(1, "20/211"))
            ask(link)
            self.assertEqual(len(link.records), 1)
            self.assertEqual(daemon.metric("modesd_records_dropped_total", reason="wrong_host"), 1)

    def test_a_reload_keeps_connections_until_the_common_name_changes(self):
        port, daemon = self.serve_users()
        user = self.s_client(port, "200")
        associate(user)
        self.assertEqual(daemon.control("reload").returncode, 0)
        self.assertEqual(associate(user), 0)
        daemon.write_config(STATION + self.tls() + datalink(f"tls://127.0.0.1:{port}").replace(
            'role = "gdlp";', 'common_name = "gdlp.example";'))
        self.assertEqual(daemon.control("reload").returncode, 0)
        user.expect_close()
        self.assertEqual(associate(self.s_client(port, "200")), 1)
        self.assertEqual(associate(self.s_client(port, "named")), 0)

    def test_a_dialled_node_must_show_its_own_certificate(self):
        urls = {sic: f"tls://127.0.0.1:{free_port()}" for sic in (1, 2)}

        def config(own, other, certificate):
            return (station(f"20/{own}") + sim() + self.tls(certificate)
                    + cluster(urls[own], {f"20/{other}": f'address = "{urls[other]}";'}))

        second = self.start(config(2, 1, "200"))
        first = self.start(config(1, 2, "1"))
        wait_for(lambda: 'not for "20/2"' in (peer(first, "20/2")["last_error"] or ""))
        self.assertEqual(second.metric("modesd_link_received_bytes_total"), 0)
        second.write_config(config(2, 1, "2"))
        second.control("reload")
        wait_for(lambda: first.json("status")["cluster"]["members"] == ["20/1", "20/2"])

    def test_a_peer_that_closes_its_sending_side_still_gets_its_answers(self):
        port = free_port()
        daemon = self.start(STATION + self.tls() + directed(f"tls://127.0.0.1:{port}"))
        context = ssl.create_default_context(cafile=self.keys / "ca.pem")
        context.check_hostname = False
        context.load_cert_chain(self.keys / "210.pem", self.keys / "210.key")
        client = self.enterContext(context.wrap_socket(self.tcp(port).socket))
        client.sendall(request(1))
        answer = client.recv(100)
        client.sendall(request(1) * 40000)  # more answers than the kernel holds
        socket.socket.shutdown(client, socket.SHUT_WR)
        wait_for(lambda: daemon.metric(ENDED, reason="peer") == 1)
        self.assertEqual(len(self.enterContext(client.makefile("rb")).read()), 40000 * len(answer))

    def test_an_output(self):
        listener = self.listener()
        self.start(station() + sim(aircraft()) + self.tls()
                   + surveillance(f"tls://127.0.0.1:{listener.getsockname()[1]}"))
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=self.keys / "ca.pem")
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_cert_chain(self.keys / "named.pem", self.keys / "named.key")
        display = context.wrap_socket(self.accept(listener).socket, server_side=True)
        self.assertEqual(Link(self.enterContext(display)).expect(48)["220"].hex(), "3c6586")

    def test_files_that_cannot_be_used_are_named(self):
        shutil.copy(self.keys / "1.key", self.keys / "not-a-certificate.pem")
        for section, culprit in ((self.tls("1", key="2"), "2.key"),
                                 (self.tls("not-a-certificate", key="1"), "not-a-certificate.pem"),
                                 (self.tls("missing", key="1"), "missing.pem")):
            done = run(MODESD, "--config", self.daemon(STATION + section).config_path)
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(culprit, done.stderr)

    def test_modesctl_checks_the_station_and_is_checked(self):
        port = free_port()
        daemon = self.start(station() + sim(aircraft()) + self.tls()
                            + directed(f"tls://127.0.0.1:{port}"))
        wait_for(lambda: daemon.json("status")["tracks"] == 1)

        def interrogate(name, authority="ca", station_id="20/1"):
            return modesctl("interrogate", "--connect", f"tls://127.0.0.1:{port}", "--station",
                            station_id, "--id", "20/210", "--certificate", f"{name}.pem", "--key",
                            f"{name}.key", "--ca", f"{authority}.pem", "--address", "3C6586",
                            "--bds", "40", cwd=self.keys)

        done = interrogate("210")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        for done, cause in ((interrogate("210", station_id="20/2"), "not this station's"),
                            (interrogate("210", authority="other-ca"), "certificate"),
                            (interrogate("foreign"), f"tls://127.0.0.1:{port}: ")):
            self.assertEqual(done.returncode, 1)
            self.assertIn(cause, done.stderr)
