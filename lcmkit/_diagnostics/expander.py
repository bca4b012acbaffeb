"""The doctor's checks of an I2C address, and of the board that answers there."""

from collections.abc import Mapping
from contextlib import aclosing, suppress
from dataclasses import replace
from typing import cast

from lcmkit._diagnostics.findings import Report, Verdict
from lcmkit._diagnostics.printing import quoted
from lcmkit._diagnostics.probe import Identity, identify, module_answers
from lcmkit._errors import InputError
from lcmkit._links import parse_link
from lcmkit._links.i2c import I2cWiring
from lcmkit._modules import Module
from lcmkit_protocols.framing.boards import BOARDS
from lcmkit_transports import I2cDevice

_ADDRESSES = (*range(0x20, 0x28), *range(0x38, 0x40))


async def check_address(device: I2cDevice, wiring: I2cWiring, report: Report) -> bool:
    """Reading a byte changes no pin of any expander."""
    try:
        await device.transfer([(None, 1)])
    except OSError as error:
        report(Verdict.FAULT, str(error))
        return False
    report(Verdict.OK, f"A device answers at 0x{wiring.address:02x}.")
    return True


async def look_around(wiring: I2cWiring, report: Report) -> None:
    found = []
    for address in _ADDRESSES:
        with suppress(OSError):
            async with aclosing(await replace(wiring, address=address).connect()) as device:
                await device.transfer([(None, 1)])
            found.append(f"addr=0x{address:02x}")
    if found:
        report(Verdict.NOTE, f"Something answers at another address. Try {' or '.join(found)}.")
    else:
        report(Verdict.NOTE, "Nothing answers at 0x20-0x27 or 0x38-0x3f. Are SDA and SCL swapped?")


async def find_board(
    device: I2cDevice, module: Module, text: str, wiring: I2cWiring, report: Report
) -> I2cWiring | None:
    """The wiring through which the module can be read, if there is one."""
    identity = await identify(device)
    if identity.expander is None:
        report(Verdict.FAULT, "It is no PCF8574, MCP23008 or MCP23017. Check the address.")
        return None
    name, expected = identity.expander.upper(), wiring.expander.upper()
    if name == expected:
        report(Verdict.OK, f"The expander is of type {name}.")
    else:
        report(Verdict.FAULT, f"The expander is of type {name}, and the link says {expected}.")
    if wiring.pins.is_8080:
        report(Verdict.NOTE, "No known board has an 8080 bus, so the pin map is not probed.")
        return wiring if wiring.readable and name == expected else None
    boards = _boards(module, text, identity.expander)
    own = [(text.strip(), wiring)] if name == expected else []
    for link, candidate in [*own, *boards.items()]:
        if "rw" in candidate.pins.signals and await module_answers(device, candidate):
            if candidate is wiring:
                report(Verdict.OK, "The module answers on the pins that the link names.")
            elif name == expected:
                report(Verdict.FAULT, "The module answers on other pins than the link names.")
            link, candidate = _with_light(link, candidate, boards, identity, wiring, report)
            report(Verdict.NOTE, f"The link that fits: {quoted(link)}")
            return replace(candidate, readable=True)
    blind = [link for link, board in boards.items() if not board.pins.readable]
    report(
        Verdict.FAULT if wiring.readable else Verdict.NOTE,
        "No module answers through any known pin map. It is missing or has no power, or its R/W "
        "is tied to ground, so that the pin map cannot be told."
        + " Try `lcmkit testcard` with each of:" * bool(blind)
        + "".join(f"\n{quoted(link)}" for link in blind),
    )
    return None


def _boards(module: Module, text: str, expander: str) -> dict[str, I2cWiring]:
    """By link: the boards with this expander that can drive the module, at the same address."""
    wiring = cast(I2cWiring, parse_link(text, module))
    target, _, query = text.strip().partition("?")
    clock = "".join(f"&{item}" for item in query.split("&") if item.startswith("clock="))
    boards = {}
    for name, board in BOARDS.items():
        link = f"{target}?addr=0x{wiring.address:02x}&board={name}{clock}"
        if board.expander == expander:
            with suppress(InputError):
                boards[link] = cast(I2cWiring, parse_link(link, module))
    return boards


def _with_light(
    link: str,
    found: I2cWiring,
    boards: Mapping[str, I2cWiring],
    identity: Identity,
    given: I2cWiring,
    report: Report,
) -> tuple[str, I2cWiring]:
    """An active-high light hangs on a transistor's base, which holds a released pin low."""
    light = found.pins.mask("backlight")
    if identity.expander != "pcf8574" or not light:
        return link, found
    low = bool(identity.port & light)
    if low == found.pins.lights_active_low:
        return link, found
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
    kept = [item for item in link.split("&") if not item.startswith("backlight_active")]
    return "&".join([*kept, f"backlight_active={'low' if low else 'high'}"]), found
