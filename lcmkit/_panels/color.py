"""Colour glass, in windows of pixels."""

from functools import partial

import numpy as np

from lcmkit._drawing.frames import ColorFrame
from lcmkit._drawing.pixels import ColorRenderer
from lcmkit._drawing.theme import Theme
from lcmkit._links import ParsedLink
from lcmkit._modules import ColorModule
from lcmkit._panels.graphic import GraphicPanel
from lcmkit._panels.panel import Job, Scroll, Settings
from lcmkit._panels.rectangles import rectangles, rgb565
from lcmkit._ports.base import BasePort
from lcmkit_protocols import ColorController, Light, Step, Window

_WINDOW_STEPS, _WINDOW_BYTES = 6, 11
_JOB_SECONDS = 0.005


class ColorPanel(GraphicPanel[ColorFrame, ColorController]):
    lights_up_last = True  # with no picture, a TFT is glaring white

    def __init__(
        self,
        module: ColorModule,
        link: ParsedLink,
        *,
        rotation: int,
        invert: bool,
        theme: Theme | None,
        pixel_shift: bool,
    ) -> None:
        glass = module._glass()._replace(rotation=rotation, inversion=module.inversion != invert)
        super().__init__(module.controller, glass, link, rotation)
        per_byte, per_step = link.speed
        self._pixel_seconds = self.controller.pixel_size * per_byte
        self._overhead = (_WINDOW_STEPS * per_step + _WINDOW_BYTES * per_byte) / self._pixel_seconds
        self.frame_seconds = self.size[0] * self.size[1] * self._pixel_seconds
        self._invert = invert
        self._glass: ColorFrame | None = None
        self.renderer = ColorRenderer(
            self.size,
            theme,
            disc=module.round,
            small_text=module.small_text,
            pixel_shift=pixel_shift,
        )

    async def start(self, port: BasePort) -> None:
        if self._link.has_dimmer:  # an earlier program may have left it on
            await port.run(self.lighting.light(Light(0), None))
        await super().start(port)

    def as_seen(self, frame: ColorFrame, settings: Settings) -> ColorFrame:
        bits = np.array([5, 6, 5] if self.controller.pixel_size == 2 else [6, 6, 6], np.uint8)
        kept = self._rolled(frame, settings.scroll) >> 8 - bits << 8 - bits
        levels: ColorFrame = kept | kept >> bits  # so that full is still 255
        return ~levels if self._invert else levels

    def _rolled(self, frame: ColorFrame, scroll: Scroll) -> ColorFrame:
        """As the chip shows it: rolled up, or after a quarter turn to the left."""
        rolled = frame.copy()
        lines = rolled.swapaxes(0, 1) if self._rotation % 180 else rolled
        moving = slice(scroll.top, len(lines) - scroll.bottom)
        lines[moving] = np.roll(lines[moving], -scroll.lines, 0)
        return rolled

    def _forget(self) -> None:
        super()._forget()
        self._glass = None

    async def _resync(self, port: BasePort) -> None:
        scroll = self._settings.scroll if self._settings else Scroll()
        await port.run(self.controller.resync() + self._scroll(scroll, Scroll()))

    async def _paint(self, port: BasePort, frame: ColorFrame, *, moving: bool) -> None:
        await self._write(port, self._glass, frame, top=0)
        self._glass = frame

    async def _write(
        self, port: BasePort, old: "ColorFrame | None", new: ColorFrame, top: int
    ) -> None:
        """Send the difference between two bands that start at row `top`."""
        height, width, _ = new.shape
        areas = (
            [Window(0, 0, width, height)] if old is None else rectangles(old, new, self._overhead)
        )
        steps: list[Step] = []
        for area in areas:
            part = new[area.top : area.bottom, area.left : area.right]
            pixels = rgb565(part) if self.controller.pixel_size == 2 else part.tobytes()
            window = area._replace(top=top + area.top, bottom=top + area.bottom)
            steps += self.controller.write(window, pixels)
        await port.run(steps)

    def _repaint_jobs(self) -> list[Job]:
        width, height = self.size
        rows = max(1, int(_JOB_SECONDS / (width * self._pixel_seconds)))
        return [partial(self._refresh_band, top=top, rows=rows) for top in range(0, height, rows)]

    async def _refresh_band(self, port: BasePort, top: int, rows: int) -> None:
        assert self._glass is not None
        wanted, found = self._glass[top : top + rows], None
        band = Window(0, top, self.size[0], top + len(wanted))
        if self._link.readable and (steps := self.controller.read(band)):
            data = await port.run(steps)
            kept_bits = np.array([0xF8, 0xFC, 0xF8], np.uint8)
            found = np.frombuffer(data, np.uint8, wanted.size, 1).reshape(wanted.shape) & kept_bits
            wanted = wanted & kept_bits
        await self._write(port, found, wanted, top)

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        steps = self._scroll(settings.scroll, previous.scroll if previous else Scroll())
        if previous is None or settings.on != previous.on:
            steps += self.controller.power(settings.on)
        return steps

    def _scroll(self, scroll: Scroll, previous: Scroll) -> list[Step]:
        """Resynchronising ends scrolling, so glass that is not scrolled needs no command."""
        return [] if scroll == previous else self.controller.scroll(*self._upright(scroll))
