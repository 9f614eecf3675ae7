"""Stand-ins for either end of a CAT018 association."""

import enum
import subprocess

import asterix
from asterix import address, node, u8, u32
from harness import MODESCTL, PATIENCE_S

JET = address("3C6586")


class Type(enum.IntEnum):
    ASSOCIATE_REQ, ASSOCIATE_RESP, RELEASE_REQ, RELEASE_RESP, ABORT_REQ, KEEP_ALIVE = range(6)
    REPORT, COMMAND, II_CODE_CHANGE = 0x10, 0x11, 0x12
    UPLINK, CANCEL_UPLINK, UPLINK_ACK, DOWNLINK, XON, XOFF = 0x20, 0x21, 0x22, 0x23, 0x26, 0x27
    BROADCAST, CANCEL_BROADCAST, BROADCAST_ACK, DOWNLINK_BROADCAST = 0x30, 0x31, 0x32, 0x34
    GICB, CANCEL_GICB, GICB_ACK, GICB_RESPONSE = 0x40, 0x41, 0x42, 0x43


def message(message_type, source="20/200", destination="20/1"):
    """The items that every message has."""
    return {"036": node(source), "037": node(destination), "000": u8(message_type)}


class Peer:
    """`sent` keeps the blocks that it has sent."""

    def __init__(self, link, name, other):
        self.link, self.name, self.other, self.sent = link, name, other, []

    def send(self, message_type, items=()):
        self.sent.append(asterix.encode(18, {**message(message_type, self.name, self.other),
                                             **dict(items)}))
        self.link.send_octets(self.sent[-1])

    def expect(self, message_type, result=None):
        """A result is CAUSE and DIAG in one octet, as on the wire."""
        return self.link.expect(18, message_type,
                                lambda record: result is None or record.get("001") == u8(result))


class User(Peer):
    def __init__(self, link, name="20/200"):
        super().__init__(link, name, "20/1")

    def associate(self):
        """Returns once an aircraft has been reported."""
        self.send(Type.ASSOCIATE_REQ)
        self.expect(Type.ASSOCIATE_RESP, 0x00)
        self.expect(Type.REPORT)
        return self

    def gicb(self, number, more=()):
        self.send(Type.GICB, {"005": JET, "025": u32(number), "027": u8(0x44), **dict(more)})

    def uplink(self, number, packet):
        self.send(Type.UPLINK, {"005": JET, "016": u32(number), "018": u8(1 << 2),
                                "019": u8(len(packet) + 1) + packet})


class Station(Peer):
    """Starts a modesctl command for a ProcessTest, and accepts its association."""

    def __init__(self, test, *arguments):
        listener = test.listener()
        self.output = test.folder() / "output"
        with self.output.open("w") as output:
            self.command = test.enterContext(subprocess.Popen(
                [MODESCTL, *arguments, "--station", "20/1", "--id", "20/200",
                 "--connect", f"tcp://127.0.0.1:{listener.getsockname()[1]}"],
                stdout=output, stderr=subprocess.PIPE, text=True))
        test.addCleanup(self.command.kill)
        super().__init__(test.accept(listener), "20/1", "20/200")
        self.expect(Type.ASSOCIATE_REQ)
        self.send(Type.ASSOCIATE_RESP, {"001": u8(0), "004": u8(0x55)})

    def respond(self, request, result, data=None):
        self.send(Type.GICB_RESPONSE, {"001": u8(result), "002": asterix.time_of_day(3723.5),
                                       **{item: request[item] for item in ("005", "025", "027")},
                                       **({"029": data} if data else {})})

    def release(self):
        self.expect(Type.RELEASE_REQ)
        self.send(Type.RELEASE_RESP, {"001": u8(0)})
        return self.ended()

    def ended(self):
        """The command's status, stdout and stderr."""
        errors = self.command.communicate(timeout=PATIENCE_S)[1]
        return self.command.returncode, self.output.read_text(), errors
