"""Check a display's module, link and options, touching no device."""

import dataclasses
import logging
import os
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lcmkit._checks import duration, flag, whole
from lcmkit._errors import InputError, UnsupportedError
from lcmkit._libraries import explaining_imports
from lcmkit._links import SIM, ParsedLink, without_sim
from lcmkit._links.pinout import misfit
from lcmkit._modules import Module, find_module
from lcmkit._panels import Panel, make_panel
from lcmkit._resolving import AnyLink, resolve, tracer

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator

DEFAULT_REFRESH = 60.0
DEFAULT_TIMEOUT = 5.0

_logger = logging.getLogger("lcmkit.advice")


@dataclass(frozen=True)
class DisplayConfig:
    """A display that is ready to be opened, once."""

    name: str
    module: Module
    link: ParsedLink
    panel: Panel[Any, Any]
    emulator: "Emulator | None"
    refresh: float
    timeout: float
    traced: Callable[[ParsedLink], AbstractAsyncContextManager[ParsedLink]]
    """Gives a link that is recorded, if a trace was asked for."""


@explaining_imports()
def make_config(
    module: str | Module,
    link: AnyLink,
    *,
    name: str | None = None,
    rotate: int = 0,
    invert: bool = False,
    glyphs: bool | None = None,
    refresh: float | None = DEFAULT_REFRESH,
    timeout: float | None = DEFAULT_TIMEOUT,
    trace: str | os.PathLike[str] | None = None,
    **overrides: Any,
) -> DisplayConfig:
    """It loads libraries and fonts, so call it in a thread."""
    module = _override(find_module(module), overrides)
    if whole("rotate", rotate) % 90:
        raise InputError(f"rotate must be 0, 90, 180 or 270, not {rotate}.")
    usual_wiring = isinstance(link, str) and not without_sim(link)
    parsed, emulator = resolve(link, module)
    panel = make_panel(
        module,
        parsed,
        rotate=rotate % 360,
        invert=flag("invert", invert),
        glyphs=None if glyphs is None else flag("glyphs", glyphs),
    )
    name = name or f"{module.name} on {SIM if emulator else parsed.text}"
    seconds = duration("refresh", refresh), duration("timeout", timeout)
    traced = tracer(trace, module)
    if not usual_wiring and (reason := misfit(module, parsed)):
        _logger.warning("%s: %s Only a look-alike board can work: see `lcmkit pins`.", name, reason)
    return DisplayConfig(name, module, parsed, panel, emulator, *seconds, traced)


def _override(module: Module, overrides: dict[str, Any]) -> Module:
    given = {name: value for name, value in overrides.items() if value is not None}
    for name in given.keys() - {field.name for field in dataclasses.fields(module)}:
        raise UnsupportedError(f"{name} does not apply to {module.name}. Leave it out.")
    return dataclasses.replace(module, **given)
