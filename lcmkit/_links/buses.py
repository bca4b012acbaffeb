"""Which buses a module can be on, and how it is usually wired."""

from typing import TypeVar

from lcmkit._errors import UnsupportedError
from lcmkit._modules import Module
from lcmkit._modules.pinout import Pin
from lcmkit_protocols import Bus, I2cBus, ParallelBus, SpiBus

B = TypeVar("B", ParallelBus, SpiBus, I2cBus)

_NAMES = {ParallelBus: "parallel bus", SpiBus: "SPI", I2cBus: "I2C"}
_SCHEMES = {ParallelBus: ("gpio:", "i2c:"), SpiBus: ("spi:",), I2cBus: ("i2c:",)}
# Clear of a Raspberry Pi's other buses, where there are pins enough.
_BYTE = "5,6,12,13,16,19,20,21"
_DATA = {4: "23,17,18,22", 8: _BYTE, 16: f"{_BYTE},4,17,18,22,26,27,9,10"}


def buses_of(module: Module, kind: type[B]) -> list[B]:
    return [bus for bus in module.controller.buses if isinstance(bus, kind)]


def require_buses(module: Module, kind: type[B]) -> list[B]:
    if buses := buses_of(module, kind):
        return buses
    schemes = " or ".join(schemes_of(module))
    raise UnsupportedError(f"{module.name} has no {_NAMES[kind]}. Use {schemes}.")


def schemes_of(module: Module) -> list[str]:
    """The kinds of link that reach the module with no backpack or bridge."""
    if module.wiring:
        return [module.wiring.partition(":")[0] + ":"]
    return [*dict.fromkeys(name for bus in module.controller.buses for name in _SCHEMES[type(bus)])]


def parallel_buses(module: Module) -> list[ParallelBus]:
    return require_buses(module, ParallelBus)


def usual_link(module: Module) -> str:
    """Write-only wiring for the first of the chip's buses that the module's connector has."""
    if module.wiring:
        return module.wiring
    roles = {Pin(None, name).role for name in module.pinout}
    buses = module.controller.buses
    bus = next((bus for bus in buses if _strobe(bus) in roles), buses[0])
    if isinstance(bus, I2cBus):
        return f"i2c:/dev/i2c-1?addr=0x{bus.address:02x}"
    if isinstance(bus, SpiBus):
        return "spi:/dev/spidev0.0?dc=25&reset=24"
    if bus.family == "8080":
        control = "wr=24&reset=23" + "&cs1=27&cs2=22" * (module.chips == 2)
    else:
        control = "e=24" + "&e2=27" * (module.chips == 2)
    return f"gpio:?rs=25&{control}&data={_DATA[bus.width]}"


def _strobe(bus: Bus) -> str:
    """The role of the pin by which a connector shows that it has this bus."""
    if isinstance(bus, ParallelBus):
        return "wr" if bus.family == "8080" else "e"
    return "sclk"
