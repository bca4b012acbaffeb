"""The wiring table: where each pin of a module goes."""

from lcmkit._diagnostics import hosts
from lcmkit._links import ParsedLink
from lcmkit._links.expander_boards import BOARDS
from lcmkit._links.i2c import ControlByteLink, ExpanderLink, I2cBackpackLink
from lcmkit._links.micropython import BoardLink
from lcmkit._links.pinout import Pinout
from lcmkit._links.spi import SpiLink
from lcmkit._links.streams import StreamLink
from lcmkit._modules import Module
from lcmkit._modules.description import HD44780_PINOUT
from lcmkit._modules.pinout import Pin

_OPEN = "leave open"
_STRAPS = {"pcf8574": (0x20, 0x38), "mcp23008": (0x20,), "mcp23017": (0x20,)}


def on_shop_board(link: ParsedLink) -> bool:
    """Whether the module is soldered to a board that has its own trimmer and light switch."""
    if isinstance(link, ExpanderLink):
        shop = [board for board in BOARDS.values() if board.soldered]
        return any((link.expander, link.pins.data) == (b.expander, b.pins.data) for b in shop)
    return link.dialect is not None


def is_3v3_backpack(link: ParsedLink) -> bool:
    return link.dialect is not None and link.dialect.name == "openlcd"


def module_wires(module: Module, link: ParsedLink) -> list[tuple[Pin, str]]:
    pinout = Pinout(module, link)
    if link.dialect:
        return [(pin, _backpack_pin(pin)) for pin in pinout.pins]
    ends = _ends_by_role(module, link)
    if module.wiring and not link.is_on_a_board:
        # A HAT has seen to the pins that its link does not name.
        fixed = {"reset"} if link.pwm else {"reset", "backlight"}
        ends |= dict.fromkeys(fixed - set(link.pins.signals), "set by the board")
    data = dict(zip(pinout.data, link.pins.data, strict=True))
    return [
        (
            pin,
            hosts.line_name(link, data[pin])
            if pin in data
            else ends.get(pin.role or "", "see the module's datasheet"),
        )
        for pin in pinout.pins
    ]


def board_wires(module: Module, link: ParsedLink) -> list[tuple[str, str]]:
    """From the board between host and module, if there is one, to the host."""
    if isinstance(link, ExpanderLink):
        wires = [("GND", "ground"), ("VCC", f"{supply(module):g} V")]
        wires += hosts.i2c_pins(link).items()
        if link.address & ~7 in _STRAPS[link.expander]:
            levels = ", ".join(("low", "high")[link.address >> bit & 1] for bit in (2, 1, 0))
            wires.append(("A2 A1 A0", f"{levels}, for address 0x{link.address:02x}"))
        if link.expander != "pcf8574" and not on_shop_board(link):
            wires.append(("RESET", "VCC"))
        return wires
    if isinstance(link, I2cBackpackLink):
        return [("GND", "ground"), ("VCC", _backpack_supply(link)), *hosts.i2c_pins(link).items()]
    if not isinstance(link, StreamLink):
        return []
    port = "the serial port" if link.scheme == "serial" else "the adapter"
    receive = f"TX of {port}, at {link.baud} baud"
    if link.dialect:
        return [("GND", "ground"), ("VCC", _backpack_supply(link)), ("RX", receive)]
    if link.scheme == "serial":
        return [("USB", link.device or "the host")]
    return [("GND", "ground"), ("D0 (RX)", receive), ("D1 (TX)", f"RX of {port}")]


def supply(module: Module) -> float:
    """A chip's inputs may not rise above its supply, and hosts have 3.3 V pins."""
    return max(module.supply, 3.3)


def _backpack_supply(link: ParsedLink) -> str:
    return "3.3 V" if is_3v3_backpack(link) else "the board's rated supply"


def _backpack_pin(pin: Pin) -> str:
    if dict(enumerate(HD44780_PINOUT, 1)).get(pin.number or 0) == pin.name:
        return f"backpack pin {pin.number}"
    return _OPEN if pin.role == "unconnected" else f"the backpack's {pin.name}"


def _ends_by_role(module: Module, link: ParsedLink) -> dict[str, str]:
    volts = f"{supply(module):g} V"
    ends = {
        "ground": "ground",
        "supply": volts,
        "contrast": "the contrast voltage (see below)",
        "rw": "ground",
        "rd": volts,
        "cs": "ground" if link.pins.cs_active_low else volts,
        "trimmer": "the contrast trimmer, if the board has none (see below)",
        "psb": f"{'ground' if isinstance(link, SpiLink) else volts}, unless the board ties it",
        "reset": volts if link.pins.reset_active_low else "ground",
        "data": _OPEN,
        "unconnected": _OPEN,
        "anode": "5 V, through a resistor (see below)",
        "cathode": "ground",
        "backlight": volts,
    }
    ends |= {signal: hosts.line_name(link, line) for signal, line in link.pins.signals.items()}
    if isinstance(link, SpiLink):
        ends |= hosts.spi_pins(link)
    if isinstance(link, ControlByteLink):
        ends["mosi"], ends["sclk"] = hosts.i2c_pins(link).values()
    if link.pwm:
        ends["backlight"] = "PWM chip {}, channel {}".format(*link.pwm)
    light_pin = link.light_pin if isinstance(link, BoardLink) else None
    if light_pin is not None:
        ends["backlight"] = hosts.board_pin(light_pin)
    if link.pwm or light_pin is not None or "backlight" in link.pins.signals:
        ends["cathode"] = f"ground, through a transistor switched by {ends['backlight']}"
    elif "red" in link.pins.signals:
        colors = "; ".join(f"{color}: {ends[color]}" for color in ("red", "green", "blue"))
        ends["cathode"] = f"one for each colour ({colors})"
    if on_shop_board(link):
        ends |= {"contrast": "the board's trimmer", "anode": "the board's LED supply"}
    return ends
