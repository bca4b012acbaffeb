"""What can go wrong in wiring this module to this link."""

from collections.abc import Iterator

from lcmkit._diagnostics import hosts
from lcmkit._diagnostics.wires import is_3v3_backpack, on_shop_board, supply
from lcmkit._links import ParsedLink, parse_link
from lcmkit._links.i2c import I2cLink
from lcmkit._links.pinout import Pinout, misfit
from lcmkit._links.spi import SpiLink
from lcmkit._links.streams import StreamLink
from lcmkit._modules import Module
from lcmkit_protocols import PinMap

_HOST_VOLTS = 3.3
_PWM_CHIP = "The PWM chip's number differs between kernels. `lcmkit scan` shows the header's."
_PI_BUSES = {"I2C": range(2, 4), "SPI": range(7, 12), "the serial port": range(14, 16)}


def cautions(module: Module, link: ParsedLink) -> list[str]:
    pinout = Pinout(module, link)
    return [
        *_missing_pins(module, link, pinout),
        *_levels(module, link),
        *_contrast(module, link, pinout),
        *_backlight(module, link, pinout),
        *module.notes,
        *filter(None, [link.mistaken_chip()]),
        *_host_pins(module, link),
    ]


def _missing_pins(module: Module, link: ParsedLink, pinout: Pinout) -> Iterator[str]:
    signals = link.pins.signals
    if reason := misfit(module, link):
        yield f"{reason} This link cannot drive the module."
        return
    lit = any(map(pinout.find, ("backlight", "cathode")))
    for name, line in signals.items():
        if not (lit if name in PinMap.LIGHTS else pinout.find(name)):
            yield f"The connector has no pin for {name}= ({hosts.line_name(link, line)})."


def _levels(module: Module, link: ParsedLink) -> Iterator[str]:
    volts = supply(module)
    if volts != module.supply:
        yield (
            f"The module is specified at {module.supply:g} V, and no input may be above its "
            f"supply. With {volts:g} V signals run it from {volts:g} V, as in the table."
        )
    if isinstance(link, StreamLink):
        if link.dialect:
            yield "Use logic-level serial. An RS-232 port's 12 V destroys a board not made for it."
        elif volts < 4.5:
            yield (
                f"An Uno's or a Mega's 5 V signals destroy this {volts:g} V module. "
                "Put a level shifter in every line."
            )
        if is_3v3_backpack(link):
            yield (
                "An OpenLCD is a 3.3 V board, and 5 V on its RX can damage it. "
                "Use a 3.3 V serial port, or put a level shifter in the line."
            )
        elif volts > _HOST_VOLTS and (link.dialect or link.scheme != "serial"):
            yield "A 5 V board's TX can damage a 3.3 V RX pin. " + (
                "lcmkit does not need it: leave it open." if link.dialect else "Add a divider."
            )
    elif isinstance(link, I2cLink):
        if is_3v3_backpack(link):
            yield "An OpenLCD is a 3.3 V board. On a 5 V bus, put an I2C level shifter before it."
        elif volts > _HOST_VOLTS:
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
        if link.readable and volts > _HOST_VOLTS:
            yield (
                f"When read, the module puts {volts:g} V on the data lines, which can damage a "
                "3.3 V host. Use two-way level shifters, or wire it write-only."
            )


def _contrast(module: Module, link: ParsedLink, pinout: Pinout) -> Iterator[str]:
    pin = pinout.find("contrast")
    if not pin or link.dialect or any(pin.name in note for note in module.notes):
        return
    if on_shop_board(link):
        yield "The glass is blank, or all blocks, until the board's contrast trimmer is set."
        return
    yield (
        f"{pin.name} sets the contrast: take it to the wiper of a 10 kΩ trimmer between the supply "
        "and ground. The glass is blank until that is set. Some modules need it below ground."
    )


def _backlight(module: Module, link: ParsedLink, pinout: Pinout) -> Iterator[str]:
    current = f"{module.backlight_ma} mA" if module.backlight_ma else "its rated current"
    if on_shop_board(link):
        if module.backlight_ma:
            yield f"The backlight takes {current}. Check that the board limits it, and carries it."
    elif module.backlight_ma or pinout.find("anode"):
        shared = " in all" * (sum(pin.role == "cathode" for pin in pinout.pins) > 1)
        yield (
            f"Limit the backlight to {current}{shared} with a series resistor, unless the module "
            "has one. Never feed it from a signal pin."
        )


def _host_pins(module: Module, link: ParsedLink) -> Iterator[str]:
    if isinstance(link, StreamLink) and hosts.needs_mega(link):
        yield "These pins need a Mega."
    if link.is_on_a_board:
        yield "A Pico's and an ESP32's pins take 3.3 V at most. On a Pico, VBUS (pin 40) has 5 V."
        if link.scheme != "serial":
            yield "The adapter goes to the UART that has the board's REPL, with TX and RX crossed."
    if not hosts.on_pi_header(link):
        return
    for bus, lines in _PI_BUSES.items():
        if taken := ", ".join(f"GPIO{line}" for line in lines if line in link.pins.lines):
            if isinstance(link, SpiLink) and bus == "SPI":
                continue
            yield f"On a Raspberry Pi, switch {bus} off to free {taken}."
    if isinstance(link, SpiLink):
        for role, line in hosts.spi_lines(link).items():
            if line in link.pins.lines:
                yield f"On a Raspberry Pi GPIO{line} is this bus's {role.upper()}. Use another."
        if link.mode != 3:
            if not module.wiring and "rs" in link.pins.signals and "cs" not in link.pins.signals:
                yield "If the module has no CS pin, add mode=3 to the link, and wire reset=."
        elif "reset" not in link.pins.signals:
            yield (
                "With mode=3 a Raspberry Pi raises the clock line at its first message. A module "
                "with no CS pin counts that as a bit, and stays out of step until its reset pin "
                "is pulsed. Wire that pin, and add reset= to the link."
            )
        if "cs" in link.pins.signals and (unused := hosts.spi_lines(link).get("cs")):
            yield f"The kernel still pulses this device's own select, GPIO{unused}. Leave it open."
    yield from _pwm_of_board(module, link) if module.wiring and link.pwm else _pwm_pins(link)


def _pwm_of_board(module: Module, link: ParsedLink) -> Iterator[str]:
    """A board's light is soldered to one line, so it is the channel that must suit."""
    line = parse_link(module.wiring, module).pins.signals.get("backlight")
    if line is None or not (channels := hosts.pwm_channels(line)):
        where = "no line" if line is None else f"GPIO{line}, which has no PWM"
        yield f"This board's light is on {where}. Leave pwm= out."
        return
    yield f"This board's light is on {hosts.pwm_pin(line)}."
    for model, channel in channels.items():
        advice = f" Write pwm={link.pwm[0]},{channel} there." * (channel != link.pwm[1])
        yield f"On a Raspberry {model} that is PWM channel {channel}.{advice}"
    yield _PWM_CHIP


def _pwm_pins(link: ParsedLink) -> Iterator[str]:
    lines = hosts.pwm_lines(link)
    taken = set(link.pins.lines)
    if isinstance(link, SpiLink):
        taken.update(hosts.spi_lines(link).values())
    for model, line in lines.items():
        clash = " The link uses that line already: move one of them." * (line in taken)
        yield f"On a Raspberry {model} this PWM channel is {hosts.pwm_pin(line)}.{clash}"
    if lines:
        yield _PWM_CHIP
