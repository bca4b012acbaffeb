"""What can go wrong in wiring this module to this link."""

from collections.abc import Iterator

from lcmkit._diagnostics import hosts
from lcmkit._diagnostics.wires import is_3v3_backpack, on_shop_board, supply
from lcmkit._links import Wiring
from lcmkit._links.connector import Connector
from lcmkit._links.i2c import I2cWiring
from lcmkit._links.spi import SpiWiring
from lcmkit._links.streams import StreamWiring
from lcmkit._modules import ColorModule, Module, MonoModule
from lcmkit_protocols.framing.pins import LIGHTS

_HOST_VOLTS = 3.3
_PI_BUSES = {"I2C": range(2, 4), "SPI": range(7, 12), "the serial port": range(14, 16)}
_SPARE = ("e2", "cs2", "reset", "rw", "rd", "cs")


def cautions(module: Module, wiring: Wiring) -> list[str]:
    connector = Connector(module, wiring)
    return [
        *_missing_pins(module, wiring, connector),
        *_levels(module, wiring),
        *_contrast(module, wiring, connector),
        *_backlight(module, wiring, connector),
        *module.notes,
        *_host_pins(wiring),
    ]


def _missing_pins(module: Module, wiring: Wiring, connector: Connector) -> Iterator[str]:
    signals = wiring.pins.signals
    needed = [name for name in signals if name not in LIGHTS and name not in _SPARE]
    needed += ["sclk", "mosi"] * isinstance(wiring, SpiWiring)
    if lacking := [name.upper() for name in needed if not connector.find(name)]:
        yield f"The connector has no {' or '.join(lacking)}, so this link cannot drive the module."
        return
    width = len(wiring.pins.data)
    if width and not set(connector.data) <= set(connector.bus):
        yield f"The connector has {len(connector.bus)} data pins, and this link has {width} lines."
    elif width and len(connector.bus) > max(width, 8):
        yield f"The module is built for {len(connector.bus)} data lines, and this link has {width}."
    lit = any(map(connector.find, ("backlight", "cathode")))
    for name, line in signals.items():
        if not (lit if name in LIGHTS else connector.find(name)):
            yield f"The connector has no pin for {name}= ({hosts.line_name(wiring, line)})."


def _levels(module: Module, wiring: Wiring) -> Iterator[str]:
    volts = supply(module)
    if volts != module.supply:
        yield (
            f"The module is specified at {module.supply:g} V, and no input may be above its "
            f"supply. With {volts:g} V signals run it from {volts:g} V, as in the table."
        )
    if isinstance(wiring, StreamWiring):
        if wiring.dialect:
            yield "Use logic-level serial. An RS-232 port's 12 V destroys a board not made for it."
        elif volts < 4.5:
            yield (
                f"An Uno's or a Mega's 5 V signals destroy this {volts:g} V module. "
                "Put a level shifter in every line."
            )
        if is_3v3_backpack(wiring):
            yield (
                "An OpenLCD is a 3.3 V board, and 5 V on its RX can damage it. "
                "Use a 3.3 V serial port, or put a level shifter in the line."
            )
        elif volts > _HOST_VOLTS and (wiring.dialect or wiring.scheme != "serial"):
            yield "A 5 V board's TX can damage a 3.3 V RX pin. " + (
                "lcmkit does not need it: leave it open." if wiring.dialect else "Add a divider."
            )
    elif isinstance(wiring, I2cWiring):
        if volts > _HOST_VOLTS:
            yield (
                f"The board runs from {volts:g} V, and its pull-ups take SDA and SCL there, which "
                "can damage a 3.3 V host. Put an I2C level shifter between them."
            )
    else:
        if module.input_high > _HOST_VOLTS:
            yield (
                f"The module needs {module.input_high:g} V for a high, and a 3.3 V host is below "
                "that. It often works. To be sure, add a buffer such as a 74HCT245."
            )
        if wiring.readable and volts > _HOST_VOLTS:
            yield (
                f"When read, the module puts {volts:g} V on the data lines, which can damage a "
                "3.3 V host. Use two-way level shifters, or wire it write-only."
            )


def _contrast(module: Module, wiring: Wiring, connector: Connector) -> Iterator[str]:
    pin = connector.find("contrast")
    if not pin or wiring.dialect or any(pin.name in note for note in module.notes):
        return
    if on_shop_board(wiring):
        yield "The glass is blank, or all blocks, until the board's contrast trimmer is set."
        return
    negative = " Many such modules need it below ground." * isinstance(module, MonoModule)
    yield (
        f"{pin.name} sets the contrast: take it to the wiper of a 10 kΩ trimmer between the supply "
        f"and ground. The glass is blank until that is set.{negative}"
    )


def _backlight(module: Module, wiring: Wiring, connector: Connector) -> Iterator[str]:
    current = f"{module.backlight_ma} mA" if module.backlight_ma else "its rated current"
    if on_shop_board(wiring):
        if module.backlight_ma:
            yield f"The backlight takes {current}. Check that the board limits it, and carries it."
    elif module.backlight_ma or connector.find("anode"):
        shared = " in all" * isinstance(module, ColorModule)
        yield (
            f"Limit the backlight to {current}{shared} with a series resistor, unless the module "
            "has one. Never feed it from a signal pin."
        )


def _host_pins(wiring: Wiring) -> Iterator[str]:
    if isinstance(wiring, StreamWiring) and hosts.needs_mega(wiring):
        yield "These pins need a Mega."
    if not hosts.on_pi_header(wiring):
        return
    for bus, lines in _PI_BUSES.items():
        if taken := ", ".join(f"GPIO{line}" for line in lines if line in wiring.pins.lines):
            if isinstance(wiring, SpiWiring) and bus == "SPI":
                continue
            yield f"On a Raspberry Pi, switch {bus} off to free {taken}."
    if isinstance(wiring, SpiWiring):
        for role, line in hosts.spi_lines(wiring).items():
            if line in wiring.pins.lines:
                yield f"On a Raspberry Pi GPIO{line} is this bus's {role.upper()}. Use another."
        if wiring.mode != 3:
            yield "If the module has no CS pin, add mode=3 to the link, and wire reset=."
        elif "reset" not in wiring.pins.signals:
            yield (
                "With mode=3 a Raspberry Pi raises the clock line at its first message. A module "
                "with no CS pin counts that as a bit, and stays out of step until its reset pin "
                "is pulsed. Wire that pin, and add reset= to the link."
            )
    yield from _pwm_pins(wiring)


def _pwm_pins(wiring: Wiring) -> Iterator[str]:
    lines = hosts.pwm_lines(wiring)
    taken = set(wiring.pins.lines)
    if isinstance(wiring, SpiWiring):
        taken.update(hosts.spi_lines(wiring).values())
    for model, line in lines.items():
        clash = " The link uses that line already: move one of them." * (line in taken)
        yield f"On a Raspberry {model} this PWM channel is {hosts.pwm_pin(line)}.{clash}"
    if lines:
        yield "The PWM chip's number differs between kernels. `lcmkit scan` shows the header's."
