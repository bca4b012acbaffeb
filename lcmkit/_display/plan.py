"""Check all that was asked for, touching no device."""

import dataclasses
import logging
import os
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from lcmkit._checks import duration, flag, whole
from lcmkit._errors import InputError, UnsupportedError
from lcmkit._libraries import explaining_imports
from lcmkit._links import SIM, Link, Wiring, is_emulated, parse_link, without_sim
from lcmkit._links.connector import misfit
from lcmkit._modules import Module, find_module
from lcmkit._panels import Panel, make_panel

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator

DEFAULT_REFRESH = 60.0
DEFAULT_TIMEOUT = 5.0

_logger = logging.getLogger("lcmkit.advice")


@dataclass(frozen=True)
class Plan:
    """A display that is ready to be opened, once."""

    name: str
    module: Module
    link: Link
    wiring: Wiring
    panel: Panel[Any]
    emulator: "Emulator | None"
    refresh: float
    timeout: float
    traced_link: Callable[[], AbstractAsyncContextManager[Link]]
    """Gives `link`, recorded if a trace was asked for."""


@explaining_imports()
def make_plan(
    module: str | Module,
    link: "str | Link | Emulator",
    *,
    name: str | None = None,
    rotate: int = 0,
    invert: bool = False,
    glyphs: bool | None = None,
    refresh: float | None = DEFAULT_REFRESH,
    timeout: float | None = DEFAULT_TIMEOUT,
    trace: str | os.PathLike[str] | None = None,
    **overrides: Any,
) -> Plan:
    """It loads libraries and fonts, so call it in a thread."""
    module = _override(find_module(module), overrides)
    if whole("rotate", rotate) % 90:
        raise InputError(f"rotate must be 0, 90, 180 or 270, not {rotate}.")
    usual_wiring = isinstance(link, str) and not without_sim(link)
    link, emulator = _resolve(link, module)
    wiring = parse_link(link.text, module)
    if link.connect is None:
        wiring.check_device()
    dimmer = bool(link.dim or wiring.pwm)
    panel = make_panel(
        module,
        wiring,
        dimmer=dimmer,
        rotate=rotate % 360,
        invert=flag("invert", invert),
        glyphs=None if glyphs is None else flag("glyphs", glyphs),
    )
    name = name or f"{module.name} on {SIM if emulator else link.text.strip()}"
    seconds = duration("refresh", refresh), duration("timeout", timeout)
    traced = _traced(trace, module, link, wiring)
    if not usual_wiring and (reason := misfit(module, wiring)):
        _logger.warning("%s: %s Only a look-alike board can work: see `lcmkit pins`.", name, reason)
    return Plan(name, module, link, wiring, panel, emulator, *seconds, traced)


def _traced(
    trace: object, module: Module, link: Link, wiring: Wiring
) -> Callable[[], AbstractAsyncContextManager[Link]]:
    if trace is None:
        return lambda: nullcontext(link)
    if not isinstance(trace, str | os.PathLike):
        raise InputError(f"trace is the name of a file, such as 'out.vcd', not {trace!r}.")
    from lcmkit._trace import tracing

    return partial(tracing, trace, module, link, wiring)


def _override(module: Module, overrides: dict[str, Any]) -> Module:
    given = {name: value for name, value in overrides.items() if value is not None}
    for name in given.keys() - {field.name for field in dataclasses.fields(module)}:
        raise UnsupportedError(f"{name} does not apply to {module.name}. Leave it out.")
    return dataclasses.replace(module, **given)


def _resolve(link: "str | Link | Emulator", module: Module) -> "tuple[Link, Emulator | None]":
    if isinstance(link, Link):
        return link, None
    if isinstance(link, str) and not is_emulated(link):
        return Link(link), None
    from lcmkit.emulator import Emulator

    if isinstance(link, str):
        link = Emulator(module, link)
    if not isinstance(link, Emulator):
        raise InputError(f"A link is a string such as 'sim:', a Link or an Emulator, not {link!r}.")
    return link.link, link
