"""The least that a user, a client or a node must say to be served, for the tests of the links."""

import itertools
import socket
import unittest

import asterix
from asterix import address, listed, node, time_of_day, u8, u16
from cluster_peers import NIM
from datalink_peers import Type, message
from directed_peers import REGISTERS, REJECT
from harness import sim, station, utc_now

STATION = station() + sim()
_numbers = itertools.cycle(range(1, 0x8000))


def user_message(message_type, user="20/200"):
    return asterix.encode(18, message(message_type, user))


def associate(link, user="20/200"):
    """Returns the CAUSE of the answer."""
    link.send_octets(user_message(Type.ASSOCIATE_REQ, user))
    return link.expect(18, Type.ASSOCIATE_RESP).int("001") >> 4


def request(number, client="20/210", to="20/1"):
    """For an aircraft that is not there, so that it is answered at once and leaves nothing open."""
    return asterix.encode(7, {"010": node(client), "025": node(to), "410": u8(REGISTERS),
                              "140": time_of_day(utc_now()), "400": u16(number),
                              "220": address("ABCDEF"), "440": listed([b"\x40"])})


def expect_answer(link, number):
    return link.expect(7, REJECT, lambda record: record.int("400") == number)


def ask(link, client="20/210"):
    """Fails unless the station answers."""
    number = next(_numbers)
    link.send_octets(request(number, client))
    return expect_answer(link, number)


def nim(source, destination="20/1"):
    return asterix.encode(17, {"010": node(source), "012": node(destination), "000": u8(NIM),
                               "350": listed([node(source)])})


def cluster(listen, nodes, more=""):
    """`nodes` maps each id to its keys."""
    entries = ", ".join(f'{{ id = "{name}"; {keys} latitude = 50; longitude = 9; range_nm = 200; }}'
                        for name, keys in nodes.items())
    return f'cluster = {{ listen = "{listen}"; nim_period_s = 0.1; {more} nodes = ({entries}); }};'


def peer(daemon, name):
    return next(each for each in daemon.json("peers") if each["id"] == name)


def require_ipv6():
    try:
        with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as probe:
            probe.bind(("::1", 0))
    except OSError:
        raise unittest.SkipTest("loopback has no IPv6 address")
