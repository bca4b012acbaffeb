"""Pin options, and whether a pin map can drive a module."""

from collections.abc import Collection
from dataclasses import replace

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.buses import has_selects, parallel_buses
from lcmkit._links.options import Options
from lcmkit._modules import Module
from lcmkit_protocols import ParallelBus, PinMap, Timing

_ONLY_6800 = ("e", "e2", "rw")
_ONLY_8080 = ("wr", "rd")
_IS_LOW = {"low": True, "high": False}
SIGNALS = ("rs", *_ONLY_6800, *_ONLY_8080, *PinMap.SELECTS, "reset", *PinMap.LIGHTS)
PIN_OPTIONS = (*SIGNALS, "data", "backlight_active", "cs_active")


def read_pins(options: Options, highest: int, base: PinMap | None = None) -> PinMap:
    """The pins that the options name. They add to `base`, unless they give a whole bus."""
    named = {name: options.integer(name, 0, highest, 0) for name in SIGNALS if name in options}
    if base is None or "data" in options:
        base = PinMap({}, options.integers("data", highest))
    low = options.choice("backlight_active", _IS_LOW, base.lights_active_low)
    pins = PinMap({**base.signals, **named}, base.data, low)
    users: dict[int, str] = {}
    for name, line in [*pins.signals.items(), *(("data", line) for line in pins.data)]:
        name = options.spelling(name) if name in options else name
        if line in users:
            raise InputError(
                f"Pin {line} is used twice, for {users[line]} and for {name}. "
                "Give each signal a pin of its own."
            )
        users[line] = name
    return pins


def read_bus(
    options: Options, highest: int, module: Module, base: PinMap | None = None
) -> tuple[PinMap, Timing]:
    """The pins of a parallel bus that can drive `module`, and the chip's timing on it."""
    buses = parallel_buses(module)
    pins = read_pins(options, highest, base)
    takes_selects = any(bus.family == "6800" and bus.cs_active for bus in buses)
    if _any(pins, _ONLY_6800) and _any(pins, _ONLY_8080 + PinMap.SELECTS * (not takes_selects)):
        raise InputError(
            "The link mixes a 6800 bus (e, e2, rw) with an 8080 bus (wr, rd, cs, cs2). "
            f"{module.name} needs {_needs(module)}."
        )
    wired = "8080" if pins.is_8080 else "6800", len(pins.data)
    bus = next((bus for bus in buses if (bus.family, bus.width) == wired), None)
    if not (bus and "rs" in pins.signals and _any(pins, ("e", "wr"))):
        given = ", ".join([*pins.signals, f"{len(pins.data)} data lines"])
        raise UnsupportedError(f"{module.name} needs {_needs(module)}. This link has {given}.")
    pins = _with_selects(pins, options, module, bus)
    if 0 < sum(name in pins.signals for name in PinMap.LIGHTS[1:]) < 3:
        raise InputError("An RGB backlight needs all of red=, green= and blue=.")
    return replace(pins, reset_active_low=bus.reset_active_low), bus.timing


def read_cs_active_low(options: Options, usual: str | None) -> bool:
    return options.choice("cs_active", _IS_LOW, usual != "high")


def _with_selects(pins: PinMap, options: Options, module: Module, bus: ParallelBus) -> PinMap:
    """Refuse wiring that cannot tell the module's chips apart."""
    selects = [name for name in PinMap.SELECTS if name in pins.signals]
    if bus.cs_active and "e2" in pins.signals:
        raise InputError(f"The chips of {module.name} share one E. It needs {_needs(module)}.")
    if "cs_active" in options and not selects:
        raise InputError("The link has cs_active= and no select. Add cs=, or leave it out.")
    if module.chips > (most := len(PinMap.SELECTS) if has_selects(bus) else 2):
        raise UnsupportedError(f"{module.name} has {module.chips} chips. This bus reaches {most}.")
    pins = replace(
        pins,
        cs_active_low=read_cs_active_low(options, bus.cs_active),
        cs_encoded=(module.chips, len(selects)) == (3, 2),
    )
    if module.chips > pins.chips or selects != [*PinMap.SELECTS[: len(selects)]]:
        count = ("one controller", "two controllers", "three controllers")[module.chips - 1]
        missing = _selects(max(module.chips, pins.chips)) if has_selects(bus) else "e2="
        raise UnsupportedError(f"{module.name} has {count}. Add {missing} to the link.")
    return pins


def _selects(chips: int) -> str:
    return "cs1= and cs2=" if chips < 3 else "cs1=, cs2= and cs3="


def _needs(module: Module) -> str:
    """The options for the module's usual family of parallel bus."""
    usual, *_ = buses = parallel_buses(module)
    widths = sorted(bus.width for bus in buses if bus.family == usual.family)
    strobes = "wr=" if usual.family == "8080" else "e="
    if module.chips > 1:
        selects = _selects(module.chips).replace(" and", ",")
        strobes = f"{strobes}, {selects}" if has_selects(usual) else "e1=, e2="
    return f"rs=, {strobes} and {' or '.join(map(str, widths))} lines in data="


def _any(pins: PinMap, names: Collection[str]) -> bool:
    return any(name in pins.signals for name in names)
