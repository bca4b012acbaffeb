"""Find out which expander answers at an address, and how a module is wired to it.

A guess drives only its control lines, so on an MCP no output fights the module's data lines.
"""

from typing import NamedTuple

from lcmkit._links.expander_boards import EXPANDERS
from lcmkit._links.i2c import ExpanderLink
from lcmkit_protocols import PinMap, Waveform
from lcmkit_transports import I2cDevice, Message

_PULL_UPS = {"mcp23008": 0x06, "mcp23017": 0x0C}
_CONTROL = ("rs", "rw", "e", "e2")


class Identity(NamedTuple):
    expander: str | None
    """None for a device that is none of ours."""
    port: int = 0
    """What a PCF8574 reads with all its pins released."""


async def identify(device: I2cDevice) -> Identity:
    # An MCP takes 00 for its direction register. A PCF8574 puts every byte on its pins.
    (direction,) = await device.transfer([(0x00, b"\xff"), (0x00, 1)])
    if direction != 0xFF:
        (port,) = await device.transfer([(None, b"\xff"), (None, 1)])
        follows = direction.bit_count() <= 2 < port.bit_count()
        return Identity("pcf8574" if follows else None, port)
    # Once BANK is 0, 0A is an MCP23008's latch, or an MCP23017's IOCON, which has no bit 0.
    (kept,) = await device.transfer([(0x05, b"\x00"), (0x0A, b"\x21"), (0x0A, 1)])
    if kept == 0x21:
        await device.transfer([(0x05, b"\x20")])  # no auto-increment, as the other has by now
    return Identity({0x21: "mcp23008", 0x20: "mcp23017"}.get(kept))


async def module_answers(device: I2cDevice, link: ExpanderLink) -> bool:
    """Whether a status read through this pin map moves any of its data lines."""
    control = {name: line for name, line in link.pins.signals.items() if name in _CONTROL}
    pins = PinMap(control, link.pins.data)
    expander = EXPANDERS[link.expander](pins, link.clock)
    data = sum(1 << line for line in pins.data)
    rest = Waveform([pins.mask("rw")], 0, inputs=data, sample=True)
    strobe = rest._replace(states=[pins.mask("rw") | pins.mask("e")])

    def pull_up(lines: int) -> list[Message]:
        register = _PULL_UPS.get(link.expander)
        return [(register, lines.to_bytes(expander.ports, "little"))] if register else []

    # Two strobes, because a 4-bit chip may give the busy flag in either.
    reads = expander.encode([rest, strobe, rest, strobe, rest])
    samples = expander.decode(await device.transfer([*pull_up(data), *reads, *pull_up(0)]))
    return len({sample & data for sample in samples}) > 1
