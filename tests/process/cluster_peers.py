"""A stand-in for another node of the cluster, in CAT017."""

import threading

import asterix
from asterix import address, listed, node, u8, u16
from harness import utc_now

NIM, DATA, REQUEST, STOP, CANCEL, STOP_ACK = 0, 10, 20, 21, 22, 23
SEGMENT, FINAL, REPLY, FINAL_REPLY, MOVE, MOVE_ACK = 30, 31, 32, 33, 110, 111


class Neighbour:
    """A node that the test plays. Once it has joined, a thread sends its NIMs."""

    def __init__(self, test, name, station_port):
        self.test, self.name, self.link = test, name, test.udp(station_port)

    def send(self, kind, items):
        self.link.send(17, {"010": node(self.name), "012": node("20/1"), "000": u8(kind), **items})

    def join(self, *names):
        def repeat():
            while not left.wait(0.1):
                self.send(NIM, {"350": listed([node(name) for name in names])})

        left, thread = threading.Event(), threading.Thread(target=repeat)
        thread.start()
        self.test.addCleanup(thread.join)
        self.test.addCleanup(left.set)

    def expect(self, kind, where=None):
        return self.link.expect(17, kind, where)

    def send_data(self, target, latitude, longitude, more=None):
        self.send(DATA, {"220": address(target), "140": asterix.time_of_day(utc_now()),
                         "045": asterix.wgs84(latitude, longitude), "070": u16(0o1000),
                         "050": asterix.flight_level(350), "200": asterix.velocity(0, 0),
                         "230": u8(5 << 5), **(more or {})})
