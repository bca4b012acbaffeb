"""The I2C backpacks that shops sell: which expander, and which of its pins go where.

On an MCP23017, pins 0-7 are port A and 8-15 are port B.
"""

from dataclasses import replace
from typing import NamedTuple

from lcmkit_protocols import Expander, Mcp23008, Mcp23017, Pcf8574, PinMap

EXPANDERS: dict[str, type[Expander]] = {
    "pcf8574": Pcf8574,
    "mcp23008": Mcp23008,
    "mcp23017": Mcp23017,
}


class ExpanderBoard(NamedTuple):
    expander: str
    address: int
    """As it leaves the factory."""
    pins: PinMap
    soldered: bool = True
    """False for wiring that is only a suggestion."""
    keys: tuple[tuple[str, int], ...] = ()
    """Its buttons: each is a name, and the pin that a press pulls low."""


def _pins(data: tuple[int, ...], *, low: bool = False, **signals: int) -> PinMap:
    return PinMap(signals, data, lights_active_low=low)


BOARDS = {
    "pcf8574": ExpanderBoard("pcf8574", 0x27, _pins((4, 5, 6, 7), rs=0, rw=1, e=2, backlight=3)),
    "lcm1602": ExpanderBoard(
        "pcf8574", 0x27, _pins((4, 5, 6, 7), rs=0, rw=1, e=2, backlight=3, low=True)
    ),
    "mjkdz": ExpanderBoard(
        "pcf8574", 0x20, _pins((0, 1, 2, 3), rs=6, rw=5, e=4, backlight=7, low=True)
    ),
    "lcdxio": ExpanderBoard(
        "pcf8574", 0x20, _pins((0, 1, 2, 3), rs=4, rw=5, e=6, backlight=7, low=True)
    ),
    "mcp23008": ExpanderBoard("mcp23008", 0x20, _pins((3, 4, 5, 6), rs=1, e=2, backlight=7)),
    "wide-hk": ExpanderBoard("mcp23008", 0x20, _pins((0, 1, 2, 3), rs=4, rw=5, e=7, backlight=6)),
    "jeelabs": ExpanderBoard("mcp23008", 0x24, _pins((0, 1, 2, 3), rs=4, e=6, backlight=7)),
    "elecfreaks": ExpanderBoard("mcp23008", 0x20, _pins((5, 4, 3, 2), rs=7, e=6, backlight=1)),
    "mlt": ExpanderBoard("mcp23008", 0x20, _pins((4, 5, 6, 7), rs=1, e=3, backlight=0)),
    "adafruit-rgb": ExpanderBoard(
        "mcp23017",
        0x20,
        _pins((12, 11, 10, 9), rs=15, rw=14, e=13, red=6, green=7, blue=8, low=True),
        keys=(("up", 3), ("down", 2), ("left", 4), ("right", 1), ("enter", 0)),
    ),
    # No shop sells this one: it is our wiring for a bare chip, wide enough for any 6800 module.
    # Pins 7 and 15 must not be inputs, so DB7 is on pin 8.
    "mcp23017": ExpanderBoard(
        "mcp23017",
        0x20,
        _pins((0, 1, 2, 3, 4, 5, 6, 8), rs=7, rw=9, e=10, e2=11, backlight=15),
        soldered=False,
    ),
}


def with_rw(pins: PinMap, named: ExpanderBoard) -> PinMap:
    """`pins` with the board's R/W, if they leave it out. Left alone, it would rest high.

    The board is one that has the same RS, E and data pins, or else the one that the link names.
    """
    if pins.readable or pins.is_8080:
        return pins
    alike = [
        board
        for board in BOARDS.values()
        if board.expander == named.expander and _bus_lines(board.pins) == _bus_lines(pins)
    ]
    for board in alike or [named] * named.soldered:
        line = board.pins.signals.get("rw")
        if line is not None and line not in pins.lines:
            return replace(pins, signals={**pins.signals, "rw": line})
    return pins


def _bus_lines(pins: PinMap) -> tuple[int, ...]:
    return pins.signals["rs"], pins.signals["e"], *pins.data
