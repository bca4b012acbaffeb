"""What all panels share."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar

from lcmkit._drawing import Renderer
from lcmkit._errors import UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._panels.lighting import LineLighting, MixedLighting, OwnLighting
from lcmkit._ports.base import BasePort
from lcmkit_protocols import Controller, Cursor, Dialect, Light, Step, Wait

Frame = TypeVar("Frame")
C = TypeVar("C", bound=Controller[Any])
Job = Callable[[BasePort], Awaitable[object]]
"""A short piece of work on the port, done between two frames."""


class Scroll(NamedTuple):
    lines: int = 0
    top: int = 0
    bottom: int = 0


@dataclass(frozen=True)
class Settings:
    """All that a display keeps beside its picture."""

    on: bool = True
    light: Light | None = None
    """None until the user asks, so that a board keeps the light that it has stored."""
    contrast: float | None = None
    cursor: Cursor | None = None
    scroll: Scroll = Scroll()  # noqa: RUF009 (a tuple)


class Panel(ABC, Generic[Frame, C]):
    size: tuple[int, int]
    """As the user sees it, after rotation."""
    renderer: Renderer[Frame]
    lights_up_last = False
    """The backlight stays off while the glass is set up and first painted."""
    frame_seconds = 0.0
    """How long a whole frame takes to send, where that can be long."""
    stores_glyphs = False
    """Glyphs are drawn, though each goes to the board's EEPROM."""

    def __init__(self, controller: type[C], glass: object, link: ParsedLink) -> None:
        try:
            self.controller: C = link.dialect or controller(glass, link.pins)  # type: ignore[assignment]
        except ValueError as error:
            raise UnsupportedError(str(error)) from None
        self.lighting: Dialect | LineLighting | MixedLighting | OwnLighting
        if link.dialect and not link.has_dimmer:
            self.lighting = link.dialect
        elif link.light and not link.dim:
            self.lighting = MixedLighting()
        elif self.controller.lit_dots:
            dims = self.controller.sets_contrast
            self.lighting = OwnLighting(link.pins, dimmer=link.has_dimmer, sets_contrast=dims)
        else:
            self.lighting = LineLighting(link.pins, dimmer=link.has_dimmer)
        self.stale = False
        """Others have written to the chip since the last frame."""
        self._link = link
        self._settings: Settings | None = None
        self._is_lit = False
        # What a board was last told. It may have stored these, so a fault does not clear them.
        self._light: Light | None = None
        self._contrast: float | None = None

    async def start(self, port: BasePort) -> None:
        """Initialise a module in any state."""
        self._forget()
        self._is_lit = False
        await port.run(self.controller.start())

    async def resume(self, port: BasePort) -> None:
        """After a fault: get the module to listen again, and trust nothing that it holds."""
        self._forget()
        self._is_lit = False
        await port.run([Wait(self.controller.power_on_seconds)])  # the fault may have cut it
        await self._recover(port)

    async def update(
        self, port: BasePort, frame: Frame, settings: Settings, *, moving: bool
    ) -> None:
        """Bring the module up to date. `moving` marks a frame that only an animation asked for."""
        if self.stale:
            self._forget()
            await self._resync(port)
        await self._paint(port, frame, moving=moving)
        if (settings := self.for_the_chip(settings)) != self._settings:
            await self._apply(port, settings, self._settings)

    def for_the_chip(self, settings: Settings) -> Settings:
        """On glass that gives its own light, the backlight's level is a share of the contrast."""
        controller, light = self.controller, settings.light
        if not (controller.lit_dots and light):
            return settings
        if not light.level:
            return replace(settings, on=False, cursor=None)
        if not controller.sets_contrast:
            return settings
        full = (controller.usual_contrast or 1) if settings.contrast is None else settings.contrast
        return replace(settings, contrast=full * light.level)

    def refresh_jobs(self) -> list[Job]:
        """Mend unseen faults in place, unless it is `stale`. `update` may come between the jobs."""
        return [self._resync, *self._repaint_jobs(), self._apply_again]

    def check(self, settings: Settings) -> None:
        """Refuse what the module or the link cannot do."""
        traits, light = self.lighting.light_traits, settings.light
        if light and not traits.switch:
            raise UnsupportedError(
                f"This link has no backlight control. {self._link.no_light_advice}"
            )
        if light and 0 < light.level < 1 and not traits.dim:
            raise UnsupportedError(
                "This glass can only be switched. Give True or False."
                if self.controller.lit_dots
                else "This link can only switch the backlight. Give True or False. "
                "A gpio: or spi: link can dim it with pwm=."
            )
        if light and light.color and not traits.color:
            raise UnsupportedError("This link has no RGB backlight. Leave the colour out.")
        if settings.contrast is not None and not self.controller.sets_contrast:
            raise UnsupportedError(
                "This link cannot set the contrast. Turn the board's trimmer, if it has one."
            )

    def as_seen(self, frame: Frame, settings: Settings) -> Frame:
        """The frame, with what the chip itself does to it."""
        return frame

    def _forget(self) -> None:
        """Assume nothing about what the chip holds."""
        self._settings, self.stale = None, False

    async def _recover(self, port: BasePort) -> None:
        await self._resync(port)

    async def _resync(self, port: BasePort) -> None:
        await port.run(self._resync_steps())

    def _resync_steps(self) -> list[Step]:
        return self.controller.resync() if self._is_lit else self.controller.resync_dark()

    @abstractmethod
    async def _paint(self, port: BasePort, frame: Frame, *, moving: bool) -> None: ...

    @abstractmethod
    def _repaint_jobs(self) -> list[Job]: ...

    @abstractmethod
    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        """The controller's part of the settings. With no `previous`, all of it."""

    async def _apply_again(self, port: BasePort) -> None:
        await self._apply(port, self._settings or Settings(), None)

    async def _apply(self, port: BasePort, settings: Settings, previous: Settings | None) -> None:
        steps = self._control(settings, previous)
        light, contrast = settings.light, settings.contrast
        contrast = self.controller.usual_contrast if contrast is None else contrast
        if light and (previous is None or light != self._light):
            steps += self.lighting.light(light, self._light)
        free = previous is None and not self.controller.stores_contrast
        if contrast is not None and (free or contrast != self._contrast):
            steps += self.controller.contrast(contrast)
        # If a change is cut short, nobody knows what the board holds.
        self._light = light if light == self._light else None
        self._contrast = contrast if contrast == self._contrast else None
        await port.run(steps)
        self._settings, self._light, self._contrast = settings, light, contrast
        self._is_lit = settings.on
