"""Check a display's module, link and options, touching no device."""

import dataclasses
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from lcmkit._display.resolving import AnyLink, Tracer, resolve, tracer
from lcmkit._drawing.theme import Theme, as_theme
from lcmkit._errors import InputError, UnsupportedError
from lcmkit._errors.checks import duration, flag, fraction, whole
from lcmkit._links import SIM, ParsedLink, without_sim
from lcmkit._loading.libraries import explaining_imports
from lcmkit._modules import Module, find_module
from lcmkit._panels import Panel, make_panel
from lcmkit._panels.panel import Settings
from lcmkit._runtime.logs import get_logger
from lcmkit.widgets import Widget
from lcmkit.widgets._content import Content, as_message
from lcmkit_protocols import Light

if TYPE_CHECKING:
    from lcmkit._keys.wiring import KeyWiring
    from lcmkit.emulator import Emulator

DEFAULT_REFRESH = 60.0
DEFAULT_TIMEOUT = 5.0

_logger = get_logger("lcmkit.advice")


class LastPicture(NamedTuple):
    """What a display leaves on the glass."""

    widget: Widget | None
    dark: bool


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
    traced: Tracer
    """Gives a link that is recorded, if a trace was asked for."""
    settings: Settings
    """Those that it starts with."""
    last_picture: LastPicture | None
    key_wiring: "Callable[[], KeyWiring]"
    """A board's own keys are not worked out until someone wants them."""
    backlight_timeout: float
    patient: bool = False
    """Whether it waits for a missing device, instead of raising."""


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
    backlight: bool | float | None = None,
    exit_text: Content | None = None,
    exit_dark: bool = False,
    keys: str | Sequence[str] | None = None,
    backlight_timeout: float | None = None,
    contrast: float | None = None,
    theme: str | Theme = "dark",
    pixel_shift: bool = False,
    row: int | None = None,
    keep: bool = False,
    **overrides: Any,
) -> DisplayConfig:
    """It loads libraries and fonts, so call it in a thread.

    With `keep` or a `row`, the rest of the glass stays as an earlier program left it.
    """
    module = _override(find_module(module), overrides)
    if whole("rotate", rotate) % 90:
        raise InputError(f"rotate must be 0, 90, 180 or 270, not {rotate}.")
    usual_wiring = isinstance(link, str) and not without_sim(link)
    parsed, emulator = resolve(link, module)
    glyphs = None if glyphs is None else flag("glyphs", glyphs)
    theme = as_theme(theme)
    if keep or row is not None:
        from lcmkit._panels.kept import make_kept_panel

        panel = make_kept_panel(module, parsed, row, glyphs=glyphs)
    else:
        invert = flag("invert", invert)
        panel = make_panel(
            module,
            parsed,
            rotate=rotate % 360,
            invert=invert,
            glyphs=glyphs,
            theme=theme,
            pixel_shift=flag("pixel_shift", pixel_shift),
        )
    name = name or f"{module.name} on {SIM if emulator else parsed.text}"
    seconds = duration("refresh", refresh), duration("timeout", timeout)
    traced = tracer(trace, module)
    light_seconds = duration("backlight_timeout", backlight_timeout)
    if backlight is None and light_seconds < math.inf:
        backlight = True
    settings = _first_settings(panel, parsed, backlight, contrast)
    last_picture = None
    if flag("exit_dark", exit_dark) or exit_text is not None:
        last_picture = LastPicture(None if exit_text is None else as_message(exit_text), exit_dark)
    if module.pinout and not usual_wiring:
        _warn_of_misfit(name, module, parsed)

    @cache
    def key_wiring() -> "KeyWiring":
        from lcmkit._keys.wiring import find_keys, wire_keys

        devices = find_keys(keys, emulated=emulator is not None)
        if emulator:
            return emulator._wire_keys(devices)._wiring
        return wire_keys(module, parsed, devices)

    if keys is not None or parsed.keys:
        key_wiring()
    return DisplayConfig(
        name,
        module,
        parsed,
        panel,
        emulator,
        *seconds,
        traced,
        settings,
        last_picture,
        key_wiring,
        light_seconds,
    )


def _first_settings(
    panel: Panel[Any, Any], link: ParsedLink, backlight: object, contrast: object
) -> Settings:
    starts_dark = link.has_dimmer or (panel.lights_up_last and panel.lighting.light_traits.switch)
    if backlight is None and starts_dark:
        backlight = True
    settings = Settings(
        light=None if backlight is None else Light(fraction("backlight", backlight)),
        contrast=None if contrast is None else fraction("contrast", contrast),
    )
    panel.check(settings)
    return settings


def _override(module: Module, overrides: dict[str, Any]) -> Module:
    given = {name: value for name, value in overrides.items() if value is not None}
    for name in given.keys() - {field.name for field in dataclasses.fields(module)}:
        raise UnsupportedError(f"{name} does not apply to {module.name}. Leave it out.")
    turn = getattr(module, "turn", 0)
    if turn % 180 and given.get("mirror") is (not getattr(module, "mirror", False)):
        given["turn"] = (turn + 180) % 360  # on its side, the glass's mirror swaps top and bottom
    return dataclasses.replace(module, **given)


def _warn_of_misfit(name: str, module: Module, link: ParsedLink) -> None:
    from lcmkit._links.pinout import misfit

    if reason := misfit(module, link):
        _logger.warning("%s: %s Only a look-alike board can work: see `lcmkit pins`.", name, reason)
