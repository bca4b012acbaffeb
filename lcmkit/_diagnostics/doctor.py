"""Check a link from the host outwards, and stop where the way is blocked."""

from contextlib import aclosing
from dataclasses import replace
from typing import Any, cast

from lcmkit._diagnostics.color_ram import check_color_ram
from lcmkit._diagnostics.expander import check_address, find_board, look_around
from lcmkit._diagnostics.findings import Report, Verdict
from lcmkit._diagnostics.ram import check_ram
from lcmkit._display.connection import LINK_FAULTS, connect, explain
from lcmkit._display.plan import Plan
from lcmkit._links import Wiring
from lcmkit._links.connector import Connector
from lcmkit._links.i2c import I2cWiring
from lcmkit._links.streams import StreamWiring
from lcmkit._modules import ColorModule, Module
from lcmkit._ports.port import Port
from lcmkit_transports import I2cDevice

_OPENED = {
    "gpio": "The GPIO chip opens, and the lines are free.",
    "i2c": "The I2C bus opens.",
    "spi": "The SPI device and its GPIO lines open.",
    "serial": "The serial port opens.",
    "tcp": "The server takes the connection.",
    "ble": "The adapter connects, and has a UART service.",
}
_HOW_TO_READ = {
    "gpio": "wire R/W or RD, and add rw= or rd= (see `lcmkit pins` first)",
    "i2c": "add --probe or read=true, if the board wires R/W",
}


async def examine(plan: Plan, report: Report, *, probe: bool) -> None:
    """With `probe`, write to whatever answers at an I2C address, and read the module behind it."""
    try:
        if isinstance(plan.wiring, I2cWiring):
            await _examine_i2c(plan, plan.wiring, report, probe=probe)
        else:
            await _examine_link(plan, report, announce=True)
    except LINK_FAULTS as error:
        report(Verdict.FAULT, explain(error))


async def _examine_i2c(plan: Plan, wiring: I2cWiring, report: Report, *, probe: bool) -> None:
    found = wiring if wiring.readable else None
    async with aclosing(cast(I2cDevice, await _open(plan, report))) as device:
        if not await check_address(device, wiring, report):
            if plan.link.connect is None:
                await look_around(wiring, report)
            return
        if probe:
            found = await find_board(device, plan.module, plan.link.text, wiring, report)
    if found:
        await _examine_link(replace(plan, wiring=found), report, announce=False)
        return
    async with plan.traced_link():  # no line moves, but a file that was asked for is made
        if not probe:
            report(Verdict.NOTE, _untested(wiring))


async def _examine_link(plan: Plan, report: Report, *, announce: bool) -> None:
    wiring, untraced = plan.wiring, plan
    if announce:
        plan = replace(plan, link=replace(plan.link, connect=lambda: _open(untraced, report)))
    async with (
        plan.traced_link() as link,
        connect(link, wiring, plan.panel.timing, plan.name) as port,
    ):
        if wiring.pwm:
            report(Verdict.OK, "The PWM channel opens.")
        if isinstance(wiring, StreamWiring) and not wiring.dialect:
            report(Verdict.OK, "The bridge answers, in this version, and has the link's pins.")
        if wiring.readable:
            await _examine_module(port, plan.module, wiring, report)
        else:
            report(Verdict.NOTE, _untested(wiring))
        await port.settle()


async def _open(plan: Plan, report: Report) -> Any:
    device = await (plan.link.connect or plan.wiring.connect)()
    report(Verdict.OK, _OPENED[plan.wiring.scheme])
    return device


async def _examine_module(port: Port, module: Module, wiring: Wiring, report: Report) -> None:
    connector = Connector(module, wiring)
    if isinstance(module, ColorModule):
        reset_wired = "reset" in wiring.pins.signals
        by_chip = [await check_color_ram(port, connector, reset_wired=reset_wired)]
    else:
        by_chip = [await check_ram(port, module, connector, chip) for chip in range(module.chips)]
    faults = dict.fromkeys(fault for faults in by_chip for fault in faults)
    for fault in faults:
        chips = [index for index, found in enumerate(by_chip, 1) if fault in found]
        report(Verdict.FAULT, f"Chip {chips[0]}: " * (len(chips) < len(by_chip)) + fault)
    if not faults:
        report(Verdict.OK, f"The RAM reads back, and all {len(connector.data)} data lines work.")
    report(Verdict.NOTE, "The test overwrote the picture. The next `lcmkit show` starts afresh.")


def _untested(wiring: Wiring) -> str:
    card = "`lcmkit testcard` shows whether it works."
    if wiring.dialect:
        return f"A backpack never answers, so its kind and baud rate are not checked. {card}"
    if wiring.scheme == "spi":
        return f"SPI only writes, so the module is not tested. {card}"
    how = _HOW_TO_READ.get(wiring.scheme, _HOW_TO_READ["gpio"])
    return f"The module is not tested. For that, {how}. Or else {card}"
