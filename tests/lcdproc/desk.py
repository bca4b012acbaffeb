"""The server without I/O, worked as LCDd is in the comparison with it."""

from lcmkit._serve.lcdproc.grid import BarCell, DigitCell, IconCell
from lcmkit._serve.lcdproc.model import LcdprocClient
from lcmkit._serve.lcdproc.server import LcdprocServer
from lcmkit_protocols.keys import Key
from lcmkit_protocols.lcdproc import LineReader

EVENTS = ("listen ", "ignore ", "key ", "menuevent ")
ART = "▒"
"""A cell of a big digit, or the second of an icon, where LCDd has ASCII art."""
# What LCDd's text driver draws.
ICONS = {
    "block": "#",
    "heart": "#",
    "open heart": "-",
    "up": "^",
    "down": "v",
    "ellipsis": "_",
    "empty box": "N",
    "check": "Y",
    "gray box": "o",
    "play": ">",
    "reverse": "<",
    "stop": "[",
    "pause": "|",
    "next": ">",
    "previous": "|",
    "record": "(",
    "blank": ART,
}


class Desk:
    def __init__(self, size=(20, 4), **options):
        self.size, self.now = size, 0
        self.server = LcdprocServer(size, **{"heartbeat": False, **options})
        self._peers = {}

    def send(self, peer, lines=()):
        """All that the peer has heard since it last asked."""
        if peer not in self._peers:
            heard = []
            self._peers[peer] = LcdprocClient(heard.append), heard
        client, heard = self._peers[peer]
        data = b"".join(line.encode("latin-1") + b"\n" for line in lines)
        for line in LineReader().feed(data):
            self.server.handle(client, line, self.now)
        told, heard[:] = [line.decode("latin-1")[:-1] for line in heard], []
        return told

    def say(self, *lines, peer="a"):
        return self.send(peer, lines)

    def press(self, *names):
        for name in names:
            for key in Key.tap({"Escape": "back", "F1": "F1"}.get(name, name.lower())):
                self.server.press(key, self.now)
            self.look()

    def look(self, tick=None):
        self.now = self.now if tick is None else tick
        outlook, self.due = self.server.look(self.now)
        return outlook

    def rows(self, tick=None):
        grid = self.look(tick).content or [" " * self.size[0]] * self.size[1]
        return ["".join(map(as_text, row)) for row in grid]


def as_text(cell):
    match cell:
        case IconCell(name):
            return ICONS[name]
        case BarCell(_, upright):
            return "-|"[upright]
        case DigitCell():
            return ART
    return {"←": "<", "→": ">"}.get(cell, cell)
