"""Colour glass, in windows of pixels."""

from functools import partial

import numpy as np

from lcmkit._drawing.frames import ColorFrame
from lcmkit._drawing.pixels import ColorRenderer
from lcmkit._drawing.theme import Theme
from lcmkit._links import ParsedLink
from lcmkit._modules import ColorModule
from lcmkit._panels.color_pixels import changed_channels, rgb565
from lcmkit._panels.graphic import GraphicPanel
from lcmkit._panels.kept_window import KeptWindow
from lcmkit._panels.panel import Job, Scroll, Settings
from lcmkit._panels.rectangles import aligned, bands, rectangles, window_cost
from lcmkit._ports.base import BasePort
from lcmkit_protocols import ColorController, Light, Step, Window

_NEARLY_ALL = 0.98  # on SPI, the search takes longer than sending the rest
_SLOW_CALL = 0.001


class ColorPanel(GraphicPanel[ColorFrame, ColorController]):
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
        glass = module._glass()
        if module.controller.rotates:
            glass = glass._replace(rotation=rotation, inversion=module.inversion != invert)
        else:
            glass = glass._replace(mirror=False)
        super().__init__(module.controller, glass, link, rotation)
        # With no picture a TFT is glaring white, unless a kernel driver has set it up.
        self.lights_up_last = link.scheme != "fb"
        pixel_size = self.controller.pixel_size
        self._kept = KeptWindow(self.controller.kept_commands)
        self.frame_seconds = self.size[0] * self.size[1] * pixel_size * link.speed.per_byte
        self._invert, self._mirror = invert, module.mirror
        self._glass: ColorFrame | None = None
        self.renderer = ColorRenderer(
            self.size,
            theme,
            disc=module.round,
            small_text=module.small_text,
            pixel_shift=pixel_shift,
        )

    async def start(self, port: BasePort) -> None:
        if self._link.has_dimmer and self.lights_up_last:  # an earlier program may have left it on
            await port.run(self.lighting.light(Light(0), None))
        await super().start(port)

    def as_seen(self, frame: ColorFrame, settings: Settings) -> ColorFrame:
        each = self.controller.color_bits
        bits = np.array([5, 6, 5] if self.controller.pixel_size == 2 else [each] * 3, np.uint8)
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
        self._kept.forget()

    async def _resync(self, port: BasePort) -> None:
        scroll = self._settings.scroll if self._settings else Scroll()
        await port.run(self._resync_steps() + self._scroll(scroll, Scroll()))

    async def _paint(self, port: BasePort, frame: ColorFrame, *, moving: bool) -> None:
        pixels = frame if self.controller.rotates else self._as_in_ram(frame)
        areas = self._changes(port, self._glass, pixels)
        areas = self._kept.arrange(areas, self._overhead(port) / 3)  # a window is three commands
        await port.run(self._kept.without_repeats(self._steps(port, pixels, areas, top=0)))
        self._glass = pixels

    def _as_in_ram(self, frame: ColorFrame) -> ColorFrame:
        turned = np.rot90(~frame if self._invert else frame, -self._rotation // 90)
        return np.ascontiguousarray(turned[:, ::-1] if self._mirror else turned)

    def _overhead(self, port: BasePort) -> float:
        return window_cost(self._link, port) / self.controller.pixel_size

    def _changes(self, port: BasePort, old: "ColorFrame | None", new: ColorFrame) -> list[Window]:
        if old is not None:
            changes = changed_channels(old, new, port.step_seconds > _SLOW_CALL)
            if sum(map(int.bit_count, changes)) <= _NEARLY_ALL * new.size:
                return rectangles(changes, 3, self._overhead(port))
        return [Window(0, 0, new.shape[1], len(new))]

    def _steps(self, port: BasePort, new: ColorFrame, areas: list[Window], top: int) -> list[Step]:
        """Write those areas of a band that starts at row `top`."""
        steps: list[Step] = []
        is_slow, has_565 = port.step_seconds > _SLOW_CALL, self.controller.pixel_size == 2
        for area in areas:
            area = aligned(area, self.controller.alignment)
            part = new[area.top : area.bottom, area.left : area.right]
            pixels = rgb565(part, is_slow) if has_565 else part.tobytes()
            window = area._replace(top=top + area.top, bottom=top + area.bottom)
            steps += self.controller.write(window, pixels)
        return steps

    def _repaint_jobs(self) -> list[Job]:
        glass = self.controller.glass
        size = self.size if self.controller.rotates else (glass.width, glass.height)
        every = bands(size, self.frame_seconds, self.controller.alignment)
        return [partial(self._refresh_band, band) for band in every]

    async def _refresh_band(self, band: Window, port: BasePort) -> None:
        assert self._glass is not None
        self._kept.forget()
        wanted, found = self._glass[band.top : band.bottom], None
        if self._link.readable and (steps := self.controller.read(band)):
            data = await port.run(steps)
            kept_bits = np.array([0xF8, 0xFC, 0xF8], np.uint8)
            found = np.frombuffer(data, np.uint8, wanted.size, 1).reshape(wanted.shape) & kept_bits
            wanted = wanted & kept_bits
        await port.run(self._steps(port, wanted, self._changes(port, found, wanted), band.top))

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        steps = self._scroll(settings.scroll, previous.scroll if previous else Scroll())
        if previous is None or settings.on != previous.on:
            steps += self.controller.power(settings.on)
        return steps

    def _scroll(self, scroll: Scroll, previous: Scroll) -> list[Step]:
        """Resynchronising ends scrolling, so glass that is not scrolled needs no command."""
        return [] if scroll == previous else self.controller.scroll(*self._upright(scroll))
