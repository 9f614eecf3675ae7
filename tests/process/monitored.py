"""What the tests of the control socket, reload, metrics and the status page share."""

import json
import socket
import subprocess

from asterix import address, u8, u16, u32
from datalink_peers import Type, message
from harness import MODESCTL, PATIENCE_S, ProcessTest, wait_for


def cluster(ports, own, more=""):
    """The stations 20/1 and 20/2, which share II 7 in state 1, and 20/99 if it has a port."""
    site = {"20/1": "latitude = 50.0; longitude = 8.0; range_nm = 200;",
            "20/2": "latitude = 50.0; longitude = 11.0; range_nm = 200;",
            "20/99": "controller = true;"}
    nodes = ", ".join(f'{{ id = "{name}"; address = "udp://127.0.0.1:{port}"; {site[name]} }}'
                      for name, port in ports.items() if name != own)
    return (f'cluster = {{ listen = "udp://127.0.0.1:{ports[own]}"; nim_period_s = 0.1; {more}'
            f" silence_periods = 50; nodes = ( {nodes} );"
            ' states = ( { number = 1; members = [ "20/1", "20/2" ]; ii_code = 7; } ); };\n')


def read_all(sock):
    with sock.makefile("rb") as stream:
        return stream.read()


class MonitorTest(ProcessTest):
    def associate(self, port, user="20/200"):
        link = self.tcp(port)
        link.send(18, message(Type.ASSOCIATE_REQ, user))
        link.expect(18, Type.ASSOCIATE_RESP)
        return link

    def ask_each_scan(self, link, number=7):
        """Has register 40 of the harness's usual aircraft extracted in every scan."""
        link.expect(18, Type.REPORT, lambda report: report["005"] == address("3C6586"))
        link.send(18, {**message(Type.GICB), "005": address("3C6586"), "025": u32(number),
                       "027": u8(0x40), "028": u16(0)})
        self.assertEqual(link.expect(18, Type.GICB_ACK)["001"], b"\0")

    def control_socket(self, daemon):
        sock = self.enterContext(socket.socket(socket.AF_UNIX))
        sock.settimeout(PATIENCE_S)
        sock.connect(str(daemon.socket_path))
        return sock

    def ask(self, daemon, request):
        sock = self.control_socket(daemon)
        sock.sendall(request)
        with sock.makefile("rb") as stream:
            return json.loads(stream.readline())

    def watch(self, daemon, *options):
        """A `modesctl watch` that is listening."""
        before = daemon.metric("modesd_watchers")
        process = self.enterContext(subprocess.Popen(
            [MODESCTL, "--socket", daemon.socket_path, "watch", *options], text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(process.kill)
        wait_for(lambda: daemon.metric("modesd_watchers") > before, "the watcher")
        return process
