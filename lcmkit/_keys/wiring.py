"""The keys that a display has: on its own link or board, and on key links beside it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lcmkit._errors import InputError, UnsupportedError, unknown
from lcmkit._keys.links import (
    USUAL_NAMES,
    DeviceKeys,
    GpioKeys,
    KeyLink,
    by_code,
    key_name,
    parse_key_link,
    read_number,
)
from lcmkit._links import ParsedLink, is_emulated, without_sim
from lcmkit._links.expander_boards import BOARDS, EXPANDERS
from lcmkit._links.gpio import HIGHEST_LINE, GpioLink
from lcmkit._links.i2c import ExpanderLink
from lcmkit._links.spi import SpiLink
from lcmkit._links.streams import StreamLink
from lcmkit._modules import Module
from lcmkit_protocols.keys import LosPanelKeypad, MatrixOrbitalKeypad

_MOST_LINKS, _MOST_ON_A_BOARD = 16, 30
_KEYPADS: dict[str, type[MatrixOrbitalKeypad | LosPanelKeypad]] = {
    "matrix-orbital": MatrixOrbitalKeypad,
    "los-panel": LosPanelKeypad,
}


@dataclass(frozen=True)
class KeypadKeys:
    """A backpack's keypad."""

    decoder: type[MatrixOrbitalKeypad | LosPanelKeypad]
    buttons: Mapping[str, str]
    """The name for each code."""

    @property
    def names(self) -> list[str]:
        return [*dict.fromkeys(self.buttons.values())]


class KeyWiring(NamedTuple):
    devices: Sequence[DeviceKeys] = ()
    expander: KeyLink | None = None
    """Buttons on the spare pins of the display's own."""
    keypad: KeypadKeys | None = None
    on_board: GpioKeys | None = None
    """Buttons and encoders on the pins of the display's MicroPython board."""

    @property
    def names(self) -> tuple[str, ...]:
        parts = (
            part for part in (self.expander, self.keypad, self.on_board, *self.devices) if part
        )
        return tuple(dict.fromkeys(name for part in parts for name in part.names))


def find_keys(beside: object, *, emulated: bool) -> list[DeviceKeys]:
    """Check a display's `keys` option, touching no device. An emulated one has emulated keys."""
    texts = [] if beside is None else [beside] if isinstance(beside, str) else beside
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"keys is a link such as 'gpio:?enter=13', or a list, not {beside!r:.60}.")
    if len(texts) > _MOST_LINKS:
        raise InputError(f"A display takes {_MOST_LINKS} links to keys at most, not {len(texts)}.")
    if not emulated and any(map(is_emulated, texts)):
        raise InputError("Only an emulated display has emulated keys. Put sim: before its link.")
    devices = [parse_key_link(text) for text in map(without_sim, texts) if text or not emulated]
    for device in [] if emulated else devices:
        device.check_device()
    return devices


def wire_keys(module: Module, link: ParsedLink, beside: Sequence[DeviceKeys]) -> KeyWiring:
    """A board's own buttons give way to any other use of their lines. The user's do not."""
    given = None if link.keys is None else _pairs(link.keys)
    if link.is_on_a_board:
        wiring = KeyWiring(beside, on_board=_on_board(link, given) if given else None)
    elif link.dialect or isinstance(link, StreamLink):
        wiring = KeyWiring(beside, keypad=_keypad(link, given))
    elif isinstance(link, ExpanderLink):
        wiring = KeyWiring(beside, expander=_on_expander(link, given))
    else:
        wiring = KeyWiring([*_on_header(module, link, given, beside), *beside])
    users = dict.fromkeys(link.claims(), "the display")
    for claim in (claim for device in wiring.devices for claim in device.claims()):
        if claim in users:
            raise InputError(f"A key and {users[claim]} both use {claim}. Give each its own.")
        users[claim] = "another key"
    return wiring


def _pairs(text: str) -> list[tuple[str, str]]:
    """Each code of the `keys=` option, with its name."""
    pairs = []
    for item in [] if text.lower() == "none" else text.split(","):
        name, _, code = (part.strip() for part in item.partition(":"))
        if not code:
            raise InputError(
                f"The link option keys takes NAME:CODE with commas between, or none, not {item!r}."
                + " An encoder's pins are written as in encoder:6+7." * ("encoder" in text)
            )
        pairs.append((code, key_name(name)))
    return pairs


def _numbered(pairs: list[tuple[str, str]], highest: int, what: str) -> dict[int, str]:
    return by_code(((read_number(name, code, highest), name) for code, name in pairs), what)


def _keypad(link: ParsedLink, given: list[tuple[str, str]] | None) -> KeypadKeys | None:
    board = link.dialect.name if link.dialect else "the bridge"
    if board not in _KEYPADS and given:
        raise UnsupportedError(f"{board} has no keypad. Leave keys= out of the link.")
    if board not in _KEYPADS or given == []:
        return None
    decoder = _KEYPADS[board]
    codes = {code.lower(): code for code in decoder.codes}
    for code, _ in given or ():
        if code.lower() not in codes:
            raise unknown(f"key code for {board}", code, decoder.codes)
    pairs = given or [(code, code) for code in decoder.codes]
    return KeypadKeys(decoder, by_code(((codes[c.lower()], name) for c, name in pairs), "Code"))


def _on_expander(link: ExpanderLink, given: list[tuple[str, str]] | None) -> KeyLink | None:
    if given is None:
        wired = link.expander, link.pins.data
        boards = (board for board in BOARDS.values() if (board.expander, board.pins.data) == wired)
        keys = (key for board in boards for key in board.keys)
        buttons = {pin: name for name, pin in keys if pin not in link.pins.lines}
    else:
        buttons = _numbered(given, 8 * EXPANDERS[link.expander].ports - 1, "Pin")
    for pin, name in buttons.items():
        if pin in link.pins.lines:
            raise InputError(f"Pin {pin} is used twice, for the display and for {name}. Move it.")
        if link.expander == "mcp23017" and pin in (7, 15):
            raise UnsupportedError(
                f"An MCP23017 must not read on pin {pin}: that can corrupt the I2C bus. "
                f"Move {name} to another."
            )
    return KeyLink(buttons=buttons) if buttons else None


def _on_board(link: Any, given: list[tuple[str, str]]) -> GpioKeys:
    """An encoder's two pins have a + between them."""
    from lcmkit._links.micropython import HIGHEST_PIN

    pins = [
        (name, [read_number(name, n, HIGHEST_PIN) for n in code.split("+")]) for code, name in given
    ]
    for name, lines in pins:
        fewest = 2 if name == "encoder" else 1
        most = 1 if name in USUAL_NAMES else 2
        if not fewest <= len(lines) <= most:
            raise InputError("A button has one pin and an encoder two, as in enter:2,encoder:6+7.")
    names = by_code(((line, name) for name, lines in pins for line in lines), "Pin")
    if len(names) > _MOST_ON_A_BOARD:
        raise InputError(f"A board takes keys on {_MOST_ON_A_BOARD} pins at most.")
    if taken := names.keys() & link.used_pins:
        pin = min(taken)
        raise InputError(f"Pin {pin} is used twice, for the display and for {names[pin]}. Move it.")
    return GpioKeys(
        buttons={lines[0]: name for name, lines in pins if len(lines) == 1},
        encoders={name: tuple(lines) for name, lines in pins if len(lines) == 2},
        changes=link.changes,
        reverse=link.reverse,
    )


def _on_header(
    module: Module,
    link: ParsedLink,
    given: list[tuple[str, str]] | None,
    beside: Sequence[DeviceKeys],
) -> Iterator[GpioKeys]:
    chip = link.chip if isinstance(link, SpiLink) else link.device * isinstance(link, GpioLink)
    if given is None:
        taken = {*link.claims(), *(claim for device in beside for claim in device.claims())}
        buttons = {
            line: name
            for name, line in module.keys
            if taken.isdisjoint(GpioKeys(device=chip, buttons={line: name}).claims())
        }
    else:
        buttons = _numbered(given, HIGHEST_LINE, "Line")
    if buttons:
        yield GpioKeys(device=chip, buttons=buttons)
