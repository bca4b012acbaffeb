"""The wiring table: where each pin of a module goes."""

from lcmkit._diagnostics import hosts
from lcmkit._links import Wiring
from lcmkit._links.connector import Connector, Pin
from lcmkit._links.i2c import I2cWiring
from lcmkit._links.spi import SpiWiring
from lcmkit._links.streams import StreamWiring
from lcmkit._modules import CharacterModule, ColorModule, Module, MonoModule
from lcmkit._modules.description import HD44780_PINOUT
from lcmkit_protocols.framing.boards import BOARDS

_OPEN = "leave open"
_STRAPS = {"pcf8574": (0x20, 0x38), "mcp23008": (0x20,), "mcp23017": (0x20,)}
_BYTE = "5,6,12,13,16,19,20,21"


def suggested_link(module: Module) -> str:
    """Write-only, and clear of a Raspberry Pi's other buses where there are pins enough."""
    if isinstance(module, CharacterModule):
        return f"gpio:?rs=25&e=24{'&e2=27' * (module.chips == 2)}&data=23,17,18,22"
    if isinstance(module, MonoModule):
        return f"gpio:?a0=25&e1=24&e2=23&data={_BYTE}"
    if any(Pin(None, name).role == "wr" for name in module.pinout):
        return f"gpio:?rs=25&wr=24&reset=23&data={_BYTE},4,17,18,22,26,27,9,10"
    return "spi:/dev/spidev0.0?dc=25&reset=24"


def on_shop_board(wiring: Wiring) -> bool:
    """Whether the module is soldered to a board that has its own trimmer and light switch."""
    if isinstance(wiring, I2cWiring):
        shop = [board for name, board in BOARDS.items() if name != "mcp23017"]
        return any((wiring.expander, wiring.pins.data) == (b.expander, b.pins.data) for b in shop)
    return wiring.dialect is not None


def is_3v3_backpack(wiring: Wiring) -> bool:
    return wiring.dialect is not None and wiring.dialect.name == "openlcd"


def module_wires(module: Module, wiring: Wiring) -> list[tuple[Pin, str]]:
    connector = Connector(module, wiring)
    if wiring.dialect:
        return [(pin, _backpack_pin(pin)) for pin in connector.pins]
    ends = _ends_by_role(module, wiring)
    data = dict(zip(connector.data, wiring.pins.data, strict=True))
    return [
        (
            pin,
            hosts.line_name(wiring, data[pin])
            if pin in data
            else ends.get(pin.role or "", "see the module's datasheet"),
        )
        for pin in connector.pins
    ]


def board_wires(module: Module, wiring: Wiring) -> list[tuple[str, str]]:
    """From the board between host and module, if there is one, to the host."""
    if isinstance(wiring, I2cWiring):
        wires = [("GND", "ground"), ("VCC", f"{supply(module):g} V")]
        wires += hosts.i2c_pins(wiring).items()
        if wiring.address & ~7 in _STRAPS[wiring.expander]:
            levels = ", ".join(("low", "high")[wiring.address >> bit & 1] for bit in (2, 1, 0))
            wires.append(("A2 A1 A0", f"{levels}, for address 0x{wiring.address:02x}"))
        if wiring.expander != "pcf8574" and not on_shop_board(wiring):
            wires.append(("RESET", "VCC"))
        return wires
    if not isinstance(wiring, StreamWiring):
        return []
    port = "the serial port" if wiring.scheme == "serial" else "the adapter"
    receive = f"TX of {port}, at {wiring.baud} baud"
    if wiring.dialect:
        power = "3.3 V" if is_3v3_backpack(wiring) else "the board's rated supply"
        return [("GND", "ground"), ("VCC", power), ("RX", receive)]
    if wiring.scheme == "serial":
        return [("USB", wiring.device or "the host")]
    return [("GND", "ground"), ("D0 (RX)", receive), ("D1 (TX)", f"RX of {port}")]


def supply(module: Module) -> float:
    """An ST7789's inputs may not rise above its supply, and hosts have 3.3 V pins."""
    return max(module.supply, 3.3) if isinstance(module, ColorModule) else module.supply


def _backpack_pin(pin: Pin) -> str:
    if dict(enumerate(HD44780_PINOUT, 1)).get(pin.number or 0) == pin.name:
        return f"backpack pin {pin.number}"
    return _OPEN if pin.role == "unconnected" else f"the backpack's {pin.name}"


def _ends_by_role(module: Module, wiring: Wiring) -> dict[str, str]:
    volts = f"{supply(module):g} V"
    ends = {
        "ground": "ground",
        "supply": volts,
        "contrast": "the contrast voltage (see below)",
        "rw": "ground",
        "rd": volts,
        "cs": "ground",
        "reset": "ground" if isinstance(module, MonoModule) and wiring.pins.is_8080 else volts,
        "data": _OPEN,
        "unconnected": _OPEN,
        "anode": "5 V, through a resistor (see below)",
        "cathode": "ground",
        "backlight": volts,
    }
    ends |= {signal: hosts.line_name(wiring, line) for signal, line in wiring.pins.signals.items()}
    if isinstance(wiring, SpiWiring):
        ends |= hosts.spi_pins(wiring)
    if wiring.pwm:
        ends["backlight"] = "PWM chip {}, channel {}".format(*wiring.pwm)
    if wiring.pwm or "backlight" in wiring.pins.signals:
        ends["cathode"] = f"ground, through a transistor switched by {ends['backlight']}"
    elif "red" in wiring.pins.signals:
        colors = "; ".join(f"{color}: {ends[color]}" for color in ("red", "green", "blue"))
        ends["cathode"] = f"one for each colour ({colors})"
    if on_shop_board(wiring):
        ends |= {"contrast": "the board's trimmer", "anode": "the board's LED supply"}
    return ends
