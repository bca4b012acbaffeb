"""Pin options, and whether a pin map can drive a module."""

from collections.abc import Collection
from dataclasses import replace

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.options import Options
from lcmkit._modules import CharacterModule, ColorModule, Module, MonoModule
from lcmkit_protocols.framing.pins import LIGHTS, PinMap

_ONLY_6800 = ("e", "e2", "rw")
_ONLY_8080 = ("wr", "rd", "cs", "cs2")
SIGNALS = ("rs", *_ONLY_6800, *_ONLY_8080, "reset", *LIGHTS)
PIN_OPTIONS = (*SIGNALS, "data", "backlight_active")

_BUSES = {
    CharacterModule: ({"6800"}, (4, 8), "rs=, e= and 4 or 8 lines in data="),
    MonoModule: ({"6800", "8080"}, (8,), "a0=, e1=, e2= and 8 lines in data="),
    ColorModule: ({"8080"}, (8, 16), "rs=, wr= and 8 or 16 lines in data="),
}


def read_pins(options: Options, highest: int, base: PinMap | None = None) -> PinMap:
    """The pins that the options name. They add to `base`, unless they give a whole bus."""
    named = {name: options.integer(name, 0, highest, 0) for name in SIGNALS if name in options}
    if base is None or "data" in options:
        base = PinMap({}, options.integers("data", highest))
    low = options.choice("backlight_active", {"low": True, "high": False}, base.lights_active_low)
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


def read_bus(options: Options, highest: int, module: Module, base: PinMap | None = None) -> PinMap:
    """The pins of a parallel bus that can drive `module`."""
    pins = read_pins(options, highest, base)
    _check_bus(pins, module)
    # The level at which an SBN1661G's reset rests chooses its bus: low is the 8080 (section 5.1).
    return replace(pins, reset_active_low=not (isinstance(module, MonoModule) and pins.is_8080))


def _check_bus(pins: PinMap, module: Module) -> None:
    """Refuse a parallel bus that cannot drive `module`."""
    families, widths, needs = next(row for kind, row in _BUSES.items() if isinstance(module, kind))
    if _any(pins, _ONLY_6800) and _any(pins, _ONLY_8080):
        raise InputError(
            "The link mixes a 6800 bus (e, e2, rw) with an 8080 bus (wr, rd, cs, cs2). "
            f"{module.name} needs {needs}."
        )
    complete = "rs" in pins.signals and _any(pins, ("e", "wr"))
    family = "8080" if pins.is_8080 else "6800"
    if not complete or family not in families or len(pins.data) not in widths:
        given = ", ".join([*pins.signals, f"{len(pins.data)} data lines"])
        raise UnsupportedError(f"{module.name} needs {needs}. This link has {given}.")
    if module.chips > pins.chips or ("cs2" in pins.signals and "cs" not in pins.signals):
        second = "cs1= and cs2=" if pins.is_8080 else "e2="
        raise UnsupportedError(f"{module.name} has two controllers. Add {second} to the link.")
    if 0 < sum(name in pins.signals for name in LIGHTS[1:]) < 3:
        raise InputError("An RGB backlight needs all of red=, green= and blue=.")


def _any(pins: PinMap, names: Collection[str]) -> bool:
    return any(name in pins.signals for name in names)
