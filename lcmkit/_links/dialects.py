"""What `backpack=` names. Only a link that has a backpack loads this."""

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.buses import parallel_buses
from lcmkit._links.options import Options
from lcmkit._links.pins import PIN_OPTIONS
from lcmkit._loading import plugins
from lcmkit._modules import Module
from lcmkit_protocols import (
    Adafruit,
    Dialect,
    LosPanel,
    MatrixOrbital,
    Newhaven,
    OpenLcd,
    SerLcd,
    St7066u,
)

DIALECTS: dict[str, type[Dialect]] = {
    dialect.name: dialect
    for dialect in (MatrixOrbital, Adafruit, OpenLcd, SerLcd, Newhaven, LosPanel)
}


def make_dialect(kind: type[Dialect], options: Options, module: Module) -> Dialect:
    parallel_buses(module)  # without one, the bridge is no remedy either
    if module.controller is not St7066u:
        raise UnsupportedError(
            f"{kind.name} drives only character modules with an HD44780. Use backpack=bridge."
        )
    if pin := next((name for name in PIN_OPTIONS if name in options), None):
        raise InputError(f"{kind.name} has fixed wiring. Leave {options.spelling(pin)}= out.")
    try:
        return kind(module._glass())
    except ValueError as error:
        raise UnsupportedError(
            f"{kind.name} cannot drive {module.name}. Use backpack=bridge."
        ) from error


def find_dialect(name: str) -> type[Dialect]:
    known = [*DIALECTS, "bridge", "micropython"]
    return DIALECTS.get(name.lower()) or plugins.require(
        plugins.BACKPACKS, name, Dialect, "value for backpack", known
    )
