"""Builds the hardware that a link string describes."""

from lcmkit._links import Wiring
from lcmkit._links.i2c import I2cWiring
from lcmkit._links.spi import SpiWiring
from lcmkit._links.streams import StreamWiring
from lcmkit._modules import CharacterModule, Module, MonoModule
from lcmkit.emulator._clock import Clock
from lcmkit.emulator._expanders import EXPANDERS
from lcmkit.emulator._hardware import Hardware
from lcmkit.emulator._header import GpioHeader, SpiHeader
from lcmkit.emulator._panel import Panel
from lcmkit.emulator._uart import Board, Uart


def default_link(module: Module) -> str:
    """The module's usual wiring: write-only, with a dimmer."""
    if isinstance(module, CharacterModule):
        second = "&e2=27" if module.chips == 2 else ""
        bus = f"gpio:?rs=25&e=24{second}&data=23,17,5,22"
    elif isinstance(module, MonoModule):
        bus = "gpio:?a0=4&e1=5&e2=6&data=7,8,9,10,11,12,13,14"
    elif "/WR" in module.pinout:
        bus = f"gpio:?rs=2&wr=3&reset=20&data={','.join(map(str, range(4, 20)))}"
    else:
        bus = "spi:?dc=25&reset=24"
    return f"{bus}&pwm=0,0"


def assemble(module: Module, wiring: Wiring, clock: Clock) -> Hardware:
    if isinstance(wiring, StreamWiring):
        return Uart(
            lambda wire: _make_board(module, wiring, wire),
            clock,
            wiring.baud,
            answers=wiring.dialect is None,
        )
    if isinstance(wiring, I2cWiring):
        return EXPANDERS[wiring.expander](Panel(module, wiring.pins, clock), wiring.clock)
    panel = Panel(module, wiring.pins.packed(), clock)
    return SpiHeader(panel, wiring.clock) if isinstance(wiring, SpiWiring) else GpioHeader(panel)


def _make_board(module: Module, wiring: StreamWiring, wire: Clock) -> Board:
    if wiring.dialect and isinstance(module, CharacterModule):
        from lcmkit.emulator._backpacks import BOARDS

        return BOARDS[wiring.dialect.name](module, wire, wiring.baud)
    from lcmkit.emulator._bridge import Bridge

    return Bridge(module, wiring.pins, wire, wiring.baud)
