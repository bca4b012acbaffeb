"""Which buses a module can be on, and how it is usually wired."""

from collections.abc import Sequence
from typing import TypeVar

from lcmkit._errors import UnsupportedError
from lcmkit._modules import Module
from lcmkit._modules.pinout import Pin
from lcmkit_protocols import Bus, I2cBus, MemoryBus, ParallelBus, PinMap, SpiBus

B = TypeVar("B", ParallelBus, SpiBus, I2cBus, MemoryBus)

_NAMES = {ParallelBus: "parallel bus", SpiBus: "SPI", I2cBus: "I2C"}
_SCHEMES = {
    ParallelBus: ("gpio:", "i2c:"),
    SpiBus: ("spi:",),
    I2cBus: ("i2c:",),
    MemoryBus: ("fb:",),
}
# Clear of a Raspberry Pi's other buses, where there are pins enough.
_BYTE = "5,6,12,13,16,19,20,21"
_DATA = {4: "23,17,18,22", 8: _BYTE, 16: f"{_BYTE},4,17,18,22,26,27,9,10"}


def buses_of(module: Module, kind: type[B]) -> list[B]:
    return [bus for bus in module.controller.buses if isinstance(bus, kind)]


def require_buses(module: Module, kind: type[B]) -> list[B]:
    if buses := buses_of(module, kind):
        return buses
    schemes = " or ".join(schemes_of(module))
    board = "" if buses_of(module, MemoryBus) else " A MicroPython board can drive it too."
    raise UnsupportedError(f"{module.name} has no {_NAMES[kind]}. Use {schemes}.{board}")


def schemes_of(module: Module) -> list[str]:
    """The kinds of link that reach the module with no backpack or bridge."""
    if module.wiring:
        return [module.wiring.partition(":")[0] + ":"]
    return [*dict.fromkeys(name for bus in module.controller.buses for name in _SCHEMES[type(bus)])]


def parallel_buses(module: Module) -> list[ParallelBus]:
    return require_buses(module, ParallelBus)


def has_selects(bus: ParallelBus) -> bool:
    """Whether its chips share a strobe. If not, each has an E of its own."""
    return bus.family == "8080" or bus.cs_active is not None


def chip_lines(module: Module, bus: ParallelBus, lines: Sequence[int]) -> dict[str, int]:
    """The signals that tell a module's chips apart, on the first of `lines`."""
    names = PinMap.SELECTS[: module.chips] if has_selects(bus) else ("e2",)
    return dict(zip(names, lines, strict=False)) if module.chips > 1 else {}


def require_one_chip(module: Module, kind: type[Bus]) -> None:
    if module.chips > 1:
        raise UnsupportedError(
            f"{module.name} has {module.chips} chips, and {_NAMES[kind]} reaches only one. "
            "Open each as a display of its own."
        )


def usual_link(module: Module) -> str:
    """Write-only wiring for the first of the chip's buses that the module's connector has."""
    if module.wiring:
        return module.wiring
    roles = {Pin(None, name).role for name in module.pinout}
    buses = module.controller.buses
    bus = next((bus for bus in buses if _strobe(bus) in roles), buses[0])
    if isinstance(bus, MemoryBus):
        return "fb:/dev/fb1"
    if isinstance(bus, I2cBus):
        return f"i2c:/dev/i2c-1?addr=0x{bus.address:02x}"
    if isinstance(bus, SpiBus):
        options = ["dc=25", "reset=24"] if bus.dc else ["cs=22"] * (bus.cs_active == "high")
        return "?".join(filter(None, ["spi:/dev/spidev0.0", "&".join(options)]))
    control = "wr=24&reset=23" if bus.family == "8080" else "e=24"
    for name, line in chip_lines(module, bus, (27, 22, 17)).items():
        control += f"&{'cs1' if name == 'cs' else name}={line}"
    return f"gpio:?rs=25&{control}&data={_DATA[bus.width]}"


def _strobe(bus: Bus) -> str:
    """The role of the pin by which a connector shows that it has this bus."""
    if isinstance(bus, ParallelBus):
        return "wr" if bus.family == "8080" else "e"
    return "sclk"
