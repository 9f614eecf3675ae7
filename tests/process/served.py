"""A station with a peer in each protocol, for tests of what a fault does to all of them."""

from asterix import u16
from cluster_peers import DATA, FINAL, FINAL_REPLY, REQUEST, Neighbour
from datalink_peers import JET, Type, User
from harness import ProcessTest, datalink, directed, free_port, station, surveillance


class ServedTest(ProcessTest):
    """The sensor must see the aircraft JET east of the station."""

    def serve(self, sensor, directed_keys="", **options):
        """Returns with a GICB request open for every scan, and track data flowing."""
        nodes, users, clients = free_port(), free_port(), free_port()
        self.display, self.neighbour = self.udp(), Neighbour(self, "20/2", nodes)
        self.modesd = self.start(
            station() + sensor + surveillance(self.display.url)
            + datalink(f"tcp://127.0.0.1:{users}", "keep_alive_s = 0.2; t3_s = 100;")
            + directed(f"udp://127.0.0.1:{clients}", directed_keys)
            + f"""cluster = {{ listen = "udp://127.0.0.1:{nodes}";
                nim_period_s = 0.1; silence_periods = 20;
                nodes = ( {{ id = "20/2"; address = "{self.neighbour.link.url}";
                             latitude = 50; longitude = 11; range_nm = 150; }} ); }};""", **options)
        self.client = self.udp(clients)
        self.user = User(self.tcp(users)).associate()
        self.user.gicb(1, {"028": u16(0)})
        self.user.expect(Type.GICB_RESPONSE, 0x50)
        self.neighbour.join("20/1", "20/2")
        self.ask_for_track_data()

    def ask_for_track_data(self):
        """Waits for a new agreement first."""
        self.neighbour.expect(FINAL)
        self.neighbour.send(FINAL_REPLY, {"210": b"\0"})
        self.neighbour.send(REQUEST, {"220": JET})
        return self.neighbour.expect(DATA)
