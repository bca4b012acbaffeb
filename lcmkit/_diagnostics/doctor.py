"""Check a link from the host outwards, and stop where the way is blocked."""

import re
from contextlib import AsyncExitStack, aclosing
from dataclasses import replace
from typing import Any

from lcmkit._diagnostics.expander import (
    check_address,
    check_light,
    find_board,
    look_around,
    name_what_answers,
)
from lcmkit._diagnostics.findings import Report, Verdict
from lcmkit._display.config import DisplayConfig
from lcmkit._links import ParsedLink
from lcmkit._links.i2c import ExpanderLink, I2cLink
from lcmkit._links.opening import LINK_FAULTS, connect, explain
from lcmkit._links.pinout import Pinout
from lcmkit._links.streams import StreamLink
from lcmkit._modules import Module
from lcmkit._ports.base import BasePort
from lcmkit_protocols import Controller

_OPENED = {
    "gpio": "The GPIO chip opens, and the lines are free.",
    "i2c": "The I2C bus opens.",
    "spi": "The SPI device and its GPIO lines open.",
    "fb": "The device opens.",
    "serial": "The serial port opens.",
    "tcp": "The server takes the connection.",
    "ble": "The adapter connects, and has a UART service.",
}
_TESTCARD = "`lcmkit testcard` shows whether it works."


async def examine(config: DisplayConfig, report: Report, *, probe: bool) -> None:
    """With `probe`, write to whatever answers at an I2C address, and read the module behind it."""
    link = config.link
    try:
        if isinstance(link, I2cLink):
            await _examine_i2c(config, link, report, probe=probe)
        else:
            await _examine_link(config, replace(link, connect=lambda: _open(link, report)), report)
    except LINK_FAULTS as error:
        report(Verdict.FAULT, explain(error))


async def _examine_i2c(
    config: DisplayConfig, link: I2cLink, report: Report, *, probe: bool
) -> None:
    probe = probe and isinstance(link, ExpanderLink)
    found = link if link.readable else None
    async with aclosing(await _open(link, report)) as transport:
        on_a_board = hasattr(transport, "board") and link.is_on_a_board
        if on_a_board:
            report(Verdict.NOTE, name_what_answers(await transport.scan()))
        if not await check_address(transport, link, report):
            if link.connect is None and not on_a_board:
                await look_around(link, report)
            return
        if link.light and not on_a_board:
            await check_light(link, report)
        if probe and isinstance(link, ExpanderLink):
            found = await find_board(transport, config.module, link, report)
    if found:
        await _examine_link(config, found, report)
        return
    async with AsyncExitStack() as stack:
        await config.traced(link, stack)  # no line moves, but a file that was asked for is made
        if not probe:
            report(Verdict.NOTE, _untested(config.module, link))


async def _examine_link(config: DisplayConfig, link: ParsedLink, report: Report) -> None:
    async with (
        AsyncExitStack() as stack,
        connect(await config.traced(link, stack), config.name) as port,
    ):
        if link.pwm:
            report(Verdict.OK, "The PWM channel opens.")
        if isinstance(link, StreamLink) and not link.dialect:
            report(Verdict.OK, "The bridge answers, in this version, and has the link's pins.")
        if link.readable:
            await _examine_module(port, config.module, link, report)
        else:
            report(Verdict.NOTE, _untested(config.module, link))
        await port.settle()


async def _open(link: ParsedLink, report: Report) -> Any:
    transport = await link.open_transport()
    report(Verdict.OK, _OPENED.get(link.scheme, "The link opens."))
    if link.is_on_a_board and (board := getattr(transport, "board", None)):
        rate = re.search(r"(?:freq|baudrate)=(\d+)", board.bus_text)
        clock = f" Its bus runs at {int(rate[1]):,} Hz." if rate else ""
        report(Verdict.OK, f"MicroPython answers ({board.platform}), and takes the pins.{clock}")
    return transport


async def _examine_module(port: BasePort, module: Module, link: ParsedLink, report: Report) -> None:
    pinout = Pinout(module, link)
    signals = {"rs": "RS"} | {pin.role: str(pin) for pin in reversed(pinout.pins) if pin.role}
    controller = module._controller(module._glass(), link.pins)
    if (test := controller.self_test(signals, [*map(str, pinout.data)])) is None:
        report(Verdict.NOTE, f"lcmkit has no test for this chip. {_TESTCARD}")
        return
    faults = await port.converse(test)
    for fault in faults:
        report(Verdict.FAULT, fault)
    if not faults:
        report(Verdict.OK, f"The RAM reads back, and all {len(pinout.data)} data lines work.")
    report(Verdict.NOTE, "The test overwrote the picture. The next `lcmkit show` starts afresh.")


def _untested(module: Module, link: ParsedLink) -> str:
    if link.dialect:
        rate = " and baud rate are" if isinstance(link, StreamLink) else " is"
        return f"A backpack never answers, so its kind{rate} not checked. {_TESTCARD}"
    if link.scheme == "fb":
        return f"Its size and its pixels suit the module. {_TESTCARD}"
    if not link.pins.data:
        return f"This bus only writes, so the module is not tested. {_TESTCARD}"
    if module._controller.self_test is Controller.self_test:
        return f"lcmkit has no test for this chip. {_TESTCARD}"
    how = "wire R/W or RD, and add rw= or rd= (see `lcmkit pins` first)"
    if isinstance(link, ExpanderLink):
        how = "add --probe or read=true, if the board wires R/W"
    return f"The module is not tested. For that, {how}. Or else {_TESTCARD}"
