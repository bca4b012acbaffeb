"""Colour glass on an ST7789."""

from functools import partial

import numpy as np

from lcmkit._links.wiring import Wiring
from lcmkit._modules import ColorModule
from lcmkit._panels.graphic import GraphicPanel
from lcmkit._panels.panel import Chore, Scroll, Settings
from lcmkit._panels.rectangles import rectangles, rgb565
from lcmkit._ports.port import Port
from lcmkit._render import color_renderer
from lcmkit._render.frames import ColorFrame
from lcmkit_protocols.controllers.st7789 import REGISTERS, TIMING, St7789, Window
from lcmkit_protocols.lighting import Lighting
from lcmkit_protocols.steps import Step

_WINDOW_STEPS, _WINDOW_BYTES = 6, 11
_CHORE_SECONDS = 0.005


class ColorPanel(GraphicPanel[ColorFrame]):
    timing = TIMING

    def __init__(
        self,
        module: ColorModule,
        wiring: Wiring,
        lighting: Lighting,
        *,
        rotation: int,
        invert: bool,
    ) -> None:
        super().__init__(module.size, wiring, lighting, rotation)
        self._chip = St7789(
            size=module.size,
            offset=module.offset,
            rotation=rotation,
            inversion=module.inversion != invert,
            bgr=module.bgr,
            setup=module.setup,
        )
        per_byte, per_step = wiring.speed
        self._pixel_seconds = 2 * per_byte
        self._overhead = (_WINDOW_STEPS * per_step + _WINDOW_BYTES * per_byte) / self._pixel_seconds
        self._glass: ColorFrame | None = None
        self.renderer = color_renderer(self.size)

    async def start(self, port: Port) -> None:
        self._settings = None
        self._forget()
        await port.run(self._chip.start(reset_wired=self._reset_wired))

    async def read_status(self, port: Port) -> dict[str, int]:
        return {
            name: int.from_bytes((await port.run(self._chip.read_register(name)))[1:])
            for name in REGISTERS
        }

    def _forget(self) -> None:
        self._glass = None

    async def _resync(self, port: Port) -> None:
        scroll = self._settings.scroll if self._settings else Scroll()
        await port.run(self._chip.configure() + self._scroll(scroll, Scroll()))

    async def _paint(self, port: Port, frame: ColorFrame, *, moving: bool) -> None:
        await self._write(port, self._glass, frame, top=0)
        self._glass = frame

    async def _write(self, port: Port, old: "ColorFrame | None", new: ColorFrame, top: int) -> None:
        """Send the difference between two bands that start at row `top`."""
        height, width, _ = new.shape
        areas = (
            [Window(0, 0, width, height)] if old is None else rectangles(old, new, self._overhead)
        )
        steps: list[Step] = []
        for area in areas:
            pixels = rgb565(new[area.top : area.bottom, area.left : area.right])
            window = area._replace(top=top + area.top, bottom=top + area.bottom)
            steps += self._chip.write(window, pixels)
        await port.run(steps)

    def _repaints(self) -> list[Chore]:
        width, height = self.size
        rows = max(1, int(_CHORE_SECONDS / (width * self._pixel_seconds)))
        return [partial(self._repair_band, top=top, rows=rows) for top in range(0, height, rows)]

    async def _repair_band(self, port: Port, top: int, rows: int) -> None:
        assert self._glass is not None
        wanted, found = self._glass[top : top + rows], None
        if self._wiring.readable:
            data = await port.run(self._chip.read(Window(0, top, self.size[0], top + len(wanted))))
            kept_bits = np.array([0xF8, 0xFC, 0xF8], np.uint8)
            found = np.frombuffer(data, np.uint8, wanted.size, 1).reshape(wanted.shape) & kept_bits
            wanted = wanted & kept_bits
        await self._write(port, found, wanted, top)

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        steps = self._scroll(settings.scroll, previous.scroll if previous else Scroll())
        if previous is None or settings.on != previous.on:
            steps += self._chip.power(settings.on)
        return steps

    def _scroll(self, scroll: Scroll, previous: Scroll) -> list[Step]:
        """Configuring the chip ends scrolling, so glass that is not scrolled needs no command."""
        return [] if scroll == previous else self._chip.scroll(*self._upright(scroll))
