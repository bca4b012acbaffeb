"""The doctor's checks of an I2C address, and of the board that answers there."""

from collections.abc import Mapping, Sequence
from contextlib import aclosing, suppress
from dataclasses import replace
from typing import cast

from lcmkit._diagnostics.findings import Report, Verdict
from lcmkit._diagnostics.printing import quoted
from lcmkit._diagnostics.probe import Identity, identify, module_answers
from lcmkit._errors import InputError
from lcmkit._links import parse_link
from lcmkit._links.expander_boards import BOARDS
from lcmkit._links.i2c import EXPANDER_ADDRESSES, ExpanderLink, I2cLink
from lcmkit._links.light_chips import LIGHT_CHIPS
from lcmkit._modules import Module
from lcmkit_transports import I2cDevice

_OF_THE_BUS = ("clock=", "backpack=", "baud=", "boot=", "sda=", "scl=")


async def check_address(device: I2cDevice, link: I2cLink, report: Report) -> bool:
    try:
        await device.transfer([link.harmless_message])
    except OSError as error:
        report(Verdict.FAULT, str(error))
        return False
    report(Verdict.OK, f"A device answers at 0x{link.address:02x}.")
    return True


async def check_light(link: I2cLink, report: Report) -> None:
    assert link.light
    where = f"0x{link.light.address:02x}"
    try:
        async with aclosing(await link.open_light()) as device:
            await device.transfer([(None, bytes(link.light.registers[:1]))])  # sets no level
    except OSError:
        others = (name for name, chip in LIGHT_CHIPS.items() if chip != link.light)
        report(Verdict.FAULT, f"No backlight answers at {where}. Try light={' or '.join(others)}.")
    else:
        report(Verdict.OK, f"The backlight's driver answers at {where}.")


def name_what_answers(addresses: Sequence[int]) -> str:
    if not addresses:
        return "Nothing answers on the I2C bus. Are SDA and SCL swapped, and has the module power?"
    return "On the I2C bus:" + "".join(f"\n0x{each:02x}: {_likely(each)}." for each in addresses)


def _likely(address: int) -> str:
    if address in (0x3C, 0x3D):
        return "an OLED, such as ssd1306-128x64 or sh1106-128x64"
    if address == 0x3E:
        return "a character module such as aip31068-16x2, or a backpack"
    if address in EXPANDER_ADDRESSES:
        return "a backpack, as on 16x2 or 20x4"
    lights = [name for name, chip in LIGHT_CHIPS.items() if chip.address == address]
    return f"an RGB backlight, light={lights[0]}" if lights else "no display that lcmkit knows"


async def look_around(link: I2cLink, report: Report) -> None:
    """Try the addresses that such a board can be set to."""
    found = []
    for address in link.likely_addresses:
        with suppress(OSError):
            async with aclosing(await replace(link, address=address).open_transport()) as device:
                await device.transfer([link.harmless_message])
            found.append(f"addr=0x{address:02x}")
    if found:
        report(Verdict.NOTE, f"Something answers at another address. Try {' or '.join(found)}.")
    else:
        report(Verdict.NOTE, "Nothing answers at any likely address. Are SDA and SCL swapped?")


async def find_board(
    device: I2cDevice, module: Module, link: ExpanderLink, report: Report
) -> ExpanderLink | None:
    """The wiring through which the module can be read, if there is one."""
    identity = await identify(device)
    if identity.expander is None:
        report(Verdict.FAULT, "It is no PCF8574, MCP23008 or MCP23017. Check the address.")
        return None
    name, expected = identity.expander.upper(), link.expander.upper()
    if name == expected:
        report(Verdict.OK, f"The expander is of type {name}.")
    else:
        report(Verdict.FAULT, f"The expander is of type {name}, and the link says {expected}.")
    if link.pins.is_8080:
        report(Verdict.NOTE, "No known board has an 8080 bus, so the pin map is not probed.")
        return link if link.readable and name == expected else None
    boards = _boards(module, link, identity.expander)
    own = [(link.text, link)] if name == expected else []
    for typed, candidate in [*own, *boards.items()]:
        if "rw" in candidate.pins.signals and await module_answers(device, candidate):
            if candidate is link:
                report(Verdict.OK, "The module answers on the pins that the link names.")
            elif name == expected:
                report(Verdict.FAULT, "The module answers on other pins than the link names.")
            typed, candidate = _with_light(typed, candidate, boards, identity, link, report)
            report(Verdict.NOTE, f"The link that fits: {quoted(typed)}")
            return replace(candidate, readable=True)
    blind = [typed for typed, board in boards.items() if not board.pins.readable]
    report(
        Verdict.FAULT if link.readable else Verdict.NOTE,
        "No module answers through any known pin map. It is missing or has no power, or its R/W "
        "is tied to ground, so that the pin map cannot be told."
        + " Try `lcmkit testcard` with each of:" * bool(blind)
        + "".join(f"\n{quoted(typed)}" for typed in blind),
    )
    return None


def _boards(module: Module, link: ExpanderLink, expander: str) -> dict[str, ExpanderLink]:
    """By link: the boards with this expander that can drive the module, at the same address."""
    target, _, query = link.text.partition("?")
    kept = "".join(f"&{item}" for item in query.split("&") if item.startswith(_OF_THE_BUS))
    boards = {}
    for name, board in BOARDS.items():
        typed = f"{target}?addr=0x{link.address:02x}&board={name}{kept}"
        if board.expander == expander:
            with suppress(InputError):
                found = cast(ExpanderLink, parse_link(typed, module))
                boards[typed] = replace(found, connect=link.connect, dim=link.dim)
    return boards


def _with_light(
    typed: str,
    found: ExpanderLink,
    boards: Mapping[str, ExpanderLink],
    identity: Identity,
    given: ExpanderLink,
    report: Report,
) -> tuple[str, ExpanderLink]:
    """An active-high light hangs on a transistor's base, which holds a released pin low."""
    light = found.pins.mask("backlight")
    if identity.expander != "pcf8574" or not light:
        return typed, found
    low = bool(identity.port & light)
    if low == found.pins.lights_active_low:
        return typed, found
    if low:
        report(
            Verdict.NOTE,
            "The backlight seems to be on when its pin is low. A board with a FET looks the same: "
            "if this link leaves it dark, go back to backlight_active=high.",
        )
    elif found is given:
        report(Verdict.FAULT, "The backlight is on when its pin is high, and the link says low.")
    found = replace(found, pins=replace(found.pins, lights_active_low=low))
    for other, board in boards.items():
        if board.pins == found.pins:
            return other, found
    kept = [item for item in typed.split("&") if not item.startswith("backlight_active")]
    return "&".join([*kept, f"backlight_active={'low' if low else 'high'}"]), found
