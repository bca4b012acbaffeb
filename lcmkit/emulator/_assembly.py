"""Builds the hardware that a link string describes."""

from typing import cast

from lcmkit._errors import UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._links.buses import usual_link
from lcmkit._links.framebuffer import FramebufferLink
from lcmkit._links.i2c import ControlByteLink, ExpanderLink, I2cBackpackLink
from lcmkit._links.spi import SpiLink
from lcmkit._links.streams import StreamLink
from lcmkit._modules import CharacterModule, Module
from lcmkit.emulator._boards.expanders import EXPANDERS
from lcmkit.emulator._boards.light_chips import LIGHT_CHIPS
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.hardware import Hardware
from lcmkit.emulator._devices.header import GpioHeader, SpiHeader
from lcmkit.emulator._devices.i2c import BackpackTarget, ControlByteTarget
from lcmkit.emulator._devices.uart import SerialBoard, SerialLine


def default_link(module: Module) -> str:
    """The module's usual wiring, with a dimmer where the link can have one."""
    link = usual_link(module)
    if link.startswith("fb:"):
        return f"{link}?backlight=emulated"
    dimmable = module._has_backlight and not (module.wiring or link.startswith("i2c:"))
    return f"{link}{'&' if '?' in link else '?'}pwm=0,0" if dimmable else link


def assemble(module: Module, link: ParsedLink, clock: ChipClock) -> Hardware:
    if isinstance(link, StreamLink):
        return SerialLine(
            lambda wire: _make_board(module, link, wire, link.baud),
            clock,
            link.baud,
            answers=link.dialect is None,
        )
    if isinstance(link, I2cBackpackLink):
        return BackpackTarget(_make_board(module, link, clock, link.clock), clock, link.clock)
    if isinstance(link, ExpanderLink):
        return EXPANDERS[link.expander](Circuit(module, link.pins, clock), link.clock)
    circuit = Circuit(module, link.pins.packed(), clock)
    if isinstance(link, FramebufferLink):
        from lcmkit.emulator._devices.framebuffer import KernelDriver

        return KernelDriver(circuit)
    if isinstance(link, ControlByteLink):
        target = ControlByteTarget(circuit, link.clock)
        if link.light:
            target.light = LIGHT_CHIPS[link.light.chip](circuit, link.clock)
        return target
    return SpiHeader(circuit, link.clock) if isinstance(link, SpiLink) else GpioHeader(circuit)


def _make_board(module: Module, link: ParsedLink, wire: ChipClock, baud: int) -> SerialBoard:
    if link.dialect:
        from lcmkit.emulator._boards.backpacks import BOARDS

        if link.dialect.name not in BOARDS:
            raise UnsupportedError(
                f"There is no emulated {link.dialect.name} board. Use sim: alone."
            )
        return BOARDS[link.dialect.name](cast(CharacterModule, module), wire, baud)
    from lcmkit.emulator._boards.bridge import EmulatedBridge

    return EmulatedBridge(module, link.pins, wire, baud)
