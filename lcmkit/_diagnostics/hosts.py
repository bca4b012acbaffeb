"""The host's end of each wire."""

from lcmkit._links import ParsedLink
from lcmkit._links.i2c import ExpanderLink, I2cLink
from lcmkit._links.micropython import BoardLink
from lcmkit._links.spi import SpiLink
from lcmkit._links.streams import StreamLink
from lcmkit_transports import PI_PWM_LINES

# The place of GPIO0 to GPIO27 on the 40-pin header.
_HEADER = (
    *(27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33),
    *(8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13),
)
PI_CHIPS = ("", "/dev/gpiochip0", "/dev/gpiochip4")  # 4 on a Pi 5 with an older kernel
_PI_SPI = {
    "/dev/spidev0.0": (10, 11, 8),
    "/dev/spidev0.1": (10, 11, 7),
    "/dev/spidev1.0": (20, 21, 18),
    "/dev/spidev1.1": (20, 21, 17),
    "/dev/spidev1.2": (20, 21, 16),
}
_PI_I2C = {"/dev/i2c-0": (0, 1), "/dev/i2c-1": (2, 3)}
_PWM_OVERLAYS = {
    12: "dtoverlay=pwm,pin=12,func=4",
    13: "dtoverlay=pwm,pin=13,func=4",
    18: "dtoverlay=pwm",
    19: "dtoverlay=pwm,pin=19,func=2",
}
# The place of GP0 to GP28 on a Pico. The rest are its own.
_PICO = (1, 2, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15, 16, 17, 19, 20, 21, 22, 24, 25, 26, 27, 29)
_PICO_PLACES = dict(enumerate(_PICO)) | {26: 31, 27: 32, 28: 34}
_UNO_PINS, _UNO_A0, _MEGA_A0 = 20, 14, 54


def line_name(link: ParsedLink, line: int) -> str:
    if isinstance(link, ExpanderLink):
        if link.expander == "mcp23017":
            return f"MCP23017 GP{'AB'[line // 8]}{line % 8}"
        return f"PCF8574 P{line}" if link.expander == "pcf8574" else f"MCP23008 GP{line}"
    if link.is_on_a_board:
        return board_pin(line)
    if isinstance(link, StreamLink):
        if line >= _MEGA_A0:
            return f"Arduino A{line - _MEGA_A0}"
        on_uno = f" (A{line - _UNO_A0} on an Uno)" * (line >= _UNO_A0 and not needs_mega(link))
        return f"Arduino D{line}{on_uno}"
    return pi_pin(line) if on_pi_header(link) else f"line {line} of {_chip(link) or 'the chip'}"


def board_pin(line: int) -> str:
    place = f", a Pico's pin {_PICO_PLACES[line]}" if line in _PICO_PLACES else ""
    return f"GP{line} of the board{place}"


def chip_line(chip: str, line: int) -> str:
    on_header = chip in PI_CHIPS and line < len(_HEADER)
    return pi_pin(line) if on_header else f"line {line} of {chip or 'the chip'}"


def needs_mega(link: StreamLink) -> bool:
    return max(link.pins.lines, default=0) >= _UNO_PINS


def on_pi_header(link: ParsedLink) -> bool:
    """Whether the link's lines could be those of a Raspberry Pi."""
    direct = link.scheme in ("gpio", "spi")
    return direct and _chip(link) in PI_CHIPS and max(link.pins.lines, default=0) < len(_HEADER)


def spi_lines(link: SpiLink) -> dict[str, int]:
    """The GPIO numbers of the bus itself, if it is one of a Raspberry Pi's."""
    return dict(zip(("mosi", "sclk", "cs"), _PI_SPI.get(link.device, ()), strict=False))


def spi_pins(link: SpiLink) -> dict[str, str]:
    if isinstance(link, BoardLink):
        return {"sclk": board_pin(link.bus_pins["sck"]), "mosi": board_pin(link.bus_pins["mosi"])}
    lines = spi_lines(link)
    return {
        role: f"SPI {role.upper()}" + (f": {pi_pin(lines[role])}" if lines else "")
        for role in ("mosi", "sclk", "cs")
        if role not in link.pins.signals
    }


def i2c_lines(link: I2cLink) -> dict[str, int]:
    """The GPIO numbers of the bus itself, if it is one of a Raspberry Pi's."""
    return dict(zip(("sda", "scl"), _PI_I2C.get(link.device, ()), strict=False))


def i2c_pins(link: I2cLink) -> dict[str, str]:
    if isinstance(link, BoardLink):
        return {name.upper(): board_pin(pin) for name, pin in link.bus_pins.items()}
    lines = _PI_I2C.get(link.device)
    return {
        name: pi_pin(lines[index]) if lines else f"{name} of {link.device}"
        for index, name in enumerate(("SDA", "SCL"))
    }


def pwm_lines(link: ParsedLink) -> dict[str, int]:
    """The GPIO number of the link's PWM channel, on each kind of Raspberry Pi that has it."""
    if not link.pwm:
        return {}
    _, channel = link.pwm
    return {model: lines[channel] for model, lines in PI_PWM_LINES.items() if channel < len(lines)}


def pwm_channels(line: int) -> dict[str, int]:
    """The PWM channel that can be put on a GPIO line, on each kind of Raspberry Pi."""
    if line not in _PWM_OVERLAYS:
        return {}
    # Before the Pi 5, each channel has a choice of two lines.
    return {
        model: lines.index(line) if len(lines) > 2 else line % 2
        for model, lines in PI_PWM_LINES.items()
    }


def pwm_pin(line: int) -> str:
    return f"{pi_pin(line)}, with {_PWM_OVERLAYS[line]} in config.txt"


def pi_pin(line: int) -> str:
    return f"GPIO{line}, header pin {_HEADER[line]}"


def _chip(link: ParsedLink) -> str:
    return link.chip if isinstance(link, SpiLink) else link.device
