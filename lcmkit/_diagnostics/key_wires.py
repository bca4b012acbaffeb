"""The wiring table of a display's keys."""

from collections.abc import Callable, Iterator
from functools import partial

from lcmkit._diagnostics import hosts
from lcmkit._keys.links import GpioKeys, KeyLink
from lcmkit._keys.wiring import KeyWiring
from lcmkit._links import ParsedLink
from lcmkit._links.i2c import I2cLink
from lcmkit._links.spi import SpiLink


def key_wires(wiring: KeyWiring, link: ParsedLink) -> Iterator[tuple[str, str]]:
    """Each key, and what its contact joins."""
    if wiring.expander:
        yield from _contacts(wiring.expander, partial(hosts.line_name, link), "ground")
    if wiring.on_board:
        yield from _contacts(wiring.on_board, hosts.board_pin, "ground")
    if wiring.keypad and link.keys:
        yield from ((name, f"keypad code {code}") for code, name in wiring.keypad.buttons.items())
    for keys in wiring.devices:
        if isinstance(keys, GpioKeys):
            common = "ground" if keys.active_low else "3.3 V"
            yield from _contacts(keys, partial(hosts.chip_line, keys.device), common)
        else:
            yield "(any)", f"the input device {keys.device}"


def key_cautions(wiring: KeyWiring, link: ParsedLink) -> Iterator[str]:
    bus = hosts.spi_lines(link) if isinstance(link, SpiLink) else {}
    bus = hosts.i2c_lines(link) if isinstance(link, I2cLink) else bus
    for keys in *wiring.devices, wiring.on_board:
        if not isinstance(keys, GpioKeys):
            continue
        if keys.encoders:
            yield "If an encoder's board has a + pin, feed it 3.3 V: 5 V would reach the lines."
        if keys.pull == "none":
            yield "With pull=none, each key needs a resistor of its own, or its line will float."
        for role, line in bus.items():
            if line in keys.lines and keys.device in hosts.PI_CHIPS:
                yield f"On a Raspberry Pi GPIO{line} is this bus's {role.upper()}. Move that key."


def _contacts(
    keys: KeyLink, line_name: Callable[[int], str], common: str
) -> Iterator[tuple[str, str]]:
    for line, name in keys.buttons.items():
        yield name, f"{line_name(line)}, and {common}"
    for name, (first, second) in keys.encoders.items():
        yield f"{name} A (CLK)", line_name(first)
        yield f"{name} B (DT)", line_name(second)
        yield f"{name} C", common
