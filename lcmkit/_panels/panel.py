"""What all panels share."""

import time
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from lcmkit._errors import UnsupportedError
from lcmkit._ports.port import Port
from lcmkit._render import Layer, Renderer
from lcmkit_protocols.character import Cursor
from lcmkit_protocols.lighting import Light, Lighting
from lcmkit_protocols.steps import Step, Timing, Wait
from lcmkit_transports._worker import Worker

_POWER_ON = 0.12  # the fault may have cut the power, and this is the longest that a chip then needs

Frame = TypeVar("Frame")
Chore = Callable[[Port], Awaitable[None]]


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


class Panel(ABC, Generic[Frame]):
    size: tuple[int, int]
    """As the user sees it, after rotation."""
    timing: Timing
    renderer: Renderer[Frame]

    def __init__(self, lighting: Lighting) -> None:
        self.lighting = lighting
        self._settings: Settings | None = None
        # What a board was last told. It may have stored these, so a fault does not clear them.
        self._light: Light | None = None
        self._contrast: float | None = None

    async def render(
        self, worker: Worker, layers: Sequence[Layer], now: float
    ) -> tuple[Frame, float | None]:
        """The frame, and when it next changes."""
        if (frame := self.renderer.render_quickly(layers)) is not None:
            return frame, None
        return await worker.run(self.renderer.render, layers, now, time.time())

    @abstractmethod
    async def start(self, port: Port) -> None:
        """Initialise a module in any state."""

    async def resume(self, port: Port) -> None:
        """After a fault: get the module to listen again, and trust nothing that it holds."""
        self._settings = None
        self._forget()
        await port.run([Wait(_POWER_ON)])
        await self._resync(port)

    async def update(self, port: Port, frame: Frame, settings: Settings, *, moving: bool) -> None:
        """Bring the module up to date. `moving` marks a frame that only an animation asked for."""
        await self._paint(port, frame, moving=moving)
        if settings != self._settings:
            await self._apply(port, settings, self._settings)

    def repairs(self) -> list[Chore]:
        """Mend unseen faults in place, in short chores between which `update` may be called."""
        return [self._resync, *self._repaints(), self._apply_again]

    def check(self, settings: Settings) -> None:
        """Refuse what the module or the link cannot do."""
        traits, light = self.lighting.light_traits, settings.light
        if light and not traits.switch:
            raise UnsupportedError(
                "This link has no backlight control. Wire it, and add backlight= to the link."
            )
        if light and 0 < light.level < 1 and not traits.dim:
            raise UnsupportedError(
                "This link can only switch the backlight. Give True or False, or dim it with pwm=."
            )
        if light and light.color and not traits.color:
            raise UnsupportedError("This link has no RGB backlight. Leave the colour out.")
        if settings.contrast is not None and not traits.contrast:
            raise UnsupportedError("This link cannot set the contrast. Turn the board's trimmer.")

    @abstractmethod
    async def read_status(self, port: Port) -> dict[str, int]: ...

    @abstractmethod
    def _forget(self) -> None: ...

    @abstractmethod
    async def _resync(self, port: Port) -> None: ...

    @abstractmethod
    async def _paint(self, port: Port, frame: Frame, *, moving: bool) -> None: ...

    @abstractmethod
    def _repaints(self) -> list[Chore]: ...

    @abstractmethod
    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        """The controller's part of the settings. With no `previous`, all of it."""

    async def _apply_again(self, port: Port) -> None:
        await self._apply(port, self._settings or Settings(), None)

    async def _apply(self, port: Port, settings: Settings, previous: Settings | None) -> None:
        steps = self._control(settings, previous)
        light, contrast = settings.light, settings.contrast
        if light and (previous is None or light != self._light):
            steps += self.lighting.light(light, self._light)
        free = previous is None and not self.lighting.light_traits.contrast_stored
        if contrast is not None and (free or contrast != self._contrast):
            steps += self.lighting.contrast(contrast)
        # If a change is cut short, nobody knows what the board holds.
        self._light = light if light == self._light else None
        self._contrast = contrast if contrast == self._contrast else None
        await port.run(steps)
        self._settings, self._light, self._contrast = settings, light, contrast
