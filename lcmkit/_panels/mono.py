"""Monochrome glass, in pages of dots."""

from functools import partial

from PIL import Image, ImageChops

from lcmkit._drawing.frames import MonoFrame
from lcmkit._drawing.pixels import MonoRenderer
from lcmkit._drawing.theme import Theme
from lcmkit._errors import UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._modules import MonoModule
from lcmkit._panels.graphic import GraphicPanel
from lcmkit._panels.panel import Job, Settings
from lcmkit._panels.runs import changed_runs
from lcmkit._ports.base import BasePort
from lcmkit_protocols import MonoController, Run, Step, Write

_PAGE_HEIGHT = 8


class MonoPanel(GraphicPanel[MonoFrame, MonoController]):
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
        super().__init__(module.controller, module._glass(), link, rotation)
        self._invert, self._mirror = invert, module.mirror
        self._glass: dict[tuple[range, int], bytes] = {}  # by section and page, where known
        self.renderer = MonoRenderer(
            self.size, theme, lit_dots=self.controller.lit_dots, pixel_shift=pixel_shift
        )

    def check(self, settings: Settings) -> None:
        super().check(settings)
        lines, top, bottom = settings.scroll
        if top or bottom:
            raise UnsupportedError("This module scrolls only as a whole. Leave top and bottom out.")
        if lines and self._glass_height != (height := self.controller.ram_size[1]):
            raise UnsupportedError(f"Only glass of {height} lines scrolls. Redraw the picture.")

    def as_seen(self, frame: MonoFrame, settings: Settings) -> MonoFrame:
        """Rolled up, or after a quarter turn to the left."""
        roll = (0, -settings.scroll.lines)[:: -1 if self._rotation % 180 else 1]
        return ImageChops.offset(ImageChops.invert(frame) if self._invert else frame, *roll)

    def _forget(self) -> None:
        super()._forget()
        self._glass = {}

    async def _paint(self, port: BasePort, frame: MonoFrame, *, moving: bool) -> None:
        dots = ImageChops.invert(frame) if self._invert else frame
        dots = dots.rotate(-self._rotation, expand=True) if self._rotation else dots
        dots = dots.transpose(Image.Transpose.FLIP_LEFT_RIGHT) if self._mirror else dots
        # Column by column, with the top dot in the lowest bit, so a page is every few bytes.
        columns = dots.transpose(Image.Transpose.TRANSPOSE).tobytes("raw", "1;R")
        count = dots.height // _PAGE_HEIGHT
        pages = {
            (section, page): columns[page::count][section.start : section.stop]
            for section in self.controller.sections
            for page in range(count)
        }
        changes = (self._changes(*key, self._glass.get(key), new) for key, new in pages.items())
        await self._write(port, [run for runs in changes for run in runs])
        self._glass = pages

    def _changes(self, section: range, page: int, old: bytes | None, new: bytes) -> list[Run]:
        return changed_runs(page, old, new, self.controller.address_cost, section.start)

    async def _write(self, port: BasePort, runs: list[Run]) -> None:
        if runs:
            await port.run(self.controller.write(runs))

    def _repaint_jobs(self) -> list[Job]:
        return [partial(self._refresh_page, *key) for key in self._glass]

    async def _refresh_page(self, section: range, page: int, port: BasePort) -> None:
        wanted, found = self._glass[section, page], None
        if self._link.readable and (steps := self.controller.read(page, section)):
            found = (await port.run(steps))[-len(wanted) :]
        await self._write(port, self._changes(section, page, found, wanted))

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        steps: list[Step] = []
        if previous is None or settings.scroll != previous.scroll:
            lines = self._upright(settings.scroll).lines
            steps += self.controller.scroll(lines % self._glass_height)
        if previous is None or settings.on != previous.on:
            steps += self.controller.power(settings.on)
        writes = [step for step in steps if isinstance(step, Write)]
        # Chip by chip, which spares the select lines, unless a wait fixes the order.
        return [*sorted(writes, key=lambda write: write.chip)] if writes == steps else steps
