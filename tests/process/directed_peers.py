"""A stand-in for a directing client, in CAT007."""

from asterix import address, listed, node, polar, time_of_day, u8, u16
from harness import utc_now

ACKNOWLEDGE, REJECT, FINISHED, COMPLETED, TARGET, POSITION, WINDOW, TRACK, REGISTERS = range(9)
WHOLE_EXCHANGE = [ACKNOWLEDGE, FINISHED, TARGET, COMPLETED]
N, T, A, C = 8, 4, 2, 1
NORTH_EAST, SOUTH_WEST = (0, 150, 350, 90), (0, 150, 180, 270)


def request(kind, number, items, client="20/210"):
    return {"010": node(client), "025": node("20/1"), "410": u8(kind),
            "140": time_of_day(utc_now()), "400": u16(number), **items}


def window(number, edges, items=None, client="20/210"):
    rho_from, rho_to, theta_from, theta_to = edges
    start, end = polar(rho_from, theta_from), polar(rho_to, theta_to)
    return request(WINDOW, number, {"420": start[:2] + end[:2] + start[2:] + end[2:],
                                    **(items or {})}, client)


def registers(number, *codes, client="20/210"):
    return request(REGISTERS, number,
                   {"220": address("3C6586"), "440": listed([u8(code) for code in codes])}, client)


def answers(link, number):
    """All answers to one request, in order, up to the one that ends it."""
    records = []
    while not records or records[-1].type not in (REJECT, COMPLETED):
        records.append(link.expect(7, where=lambda record: record.int("400") & 0x7fff == number))
    return records


def exchange(link, items):
    link.send(7, items)
    return answers(link, int.from_bytes(items["400"], "big") & 0x7fff)


def types(records):
    return [record.type for record in records]
