"""Glass with 16 levels of one colour, in windows of dots."""

from functools import partial

from lcmkit._drawing.frames import MonoFrame
from lcmkit._drawing.gray import GrayRenderer
from lcmkit._drawing.theme import Theme
from lcmkit._links import ParsedLink
from lcmkit._modules import MonoModule
from lcmkit._panels.one_color import OneColorPanel
from lcmkit._panels.panel import Job
from lcmkit._panels.rectangles import aligned, bands, rectangles, window_cost
from lcmkit._ports.base import BasePort
from lcmkit_protocols import GrayController, Step, Window

_LEVELS = bytes(value >> 4 for value in range(256))


class GrayPanel(OneColorPanel[GrayController]):
    def __init__(
        self,
        module: MonoModule,
        link: ParsedLink,
        *,
        rotation: int,
        invert: bool,
        theme: Theme | None,
        pixel_shift: bool,
    ) -> None:
        super().__init__(module, link, rotation, invert)
        self._glass: list[bytes] | None = None  # row by row, two dots to a byte
        self.frame_seconds = module.width * module.height / 2 * link.speed.per_byte
        self.renderer = GrayRenderer(
            self.size, theme, lit_dots=self.controller.lit_dots, pixel_shift=pixel_shift
        )

    def _forget(self) -> None:
        super()._forget()
        self._glass = None

    async def _paint(self, port: BasePort, frame: MonoFrame, *, moving: bool) -> None:
        levels, width = self._as_in_ram(frame).tobytes().translate(_LEVELS), self._module.width // 2
        pairs = int.from_bytes(levels[0::2]) << 4 | int.from_bytes(levels[1::2])
        data = pairs.to_bytes(len(levels) // 2)
        rows = [data[start : start + width] for start in range(0, len(data), width)]
        areas = [Window(0, 0, width, len(rows))]
        if self._glass:
            changes = [
                0 if old == new else int.from_bytes(old, "little") ^ int.from_bytes(new, "little")
                for old, new in zip(self._glass, rows, strict=True)
            ]
            areas = rectangles(changes, 8, window_cost(self._link, port))
        in_dots = [area._replace(left=2 * area.left, right=2 * area.right) for area in areas]
        await self._write(port, rows, in_dots)
        self._glass = rows

    async def _write(self, port: BasePort, rows: list[bytes], areas: list[Window]) -> None:
        steps: list[Step] = []
        for area in areas:
            left, top, right, bottom = window = aligned(area, self.controller.alignment)
            dots = b"".join([row[left // 2 : right // 2] for row in rows[top:bottom]])
            steps += self.controller.write(window, dots)
        await port.run(steps)

    def _repaint_jobs(self) -> list[Job]:
        every = bands(self._module.size, self.frame_seconds, self.controller.alignment)
        return [partial(self._refresh_band, band) for band in every]

    async def _refresh_band(self, band: Window, port: BasePort) -> None:
        assert self._glass
        await self._write(port, self._glass, [band])
