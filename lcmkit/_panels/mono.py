"""Glass whose dots are on or off, in pages or in rows."""

from functools import partial
from itertools import product

from PIL import Image

from lcmkit._drawing.frames import MonoFrame
from lcmkit._drawing.pixels import MonoRenderer
from lcmkit._drawing.theme import Theme
from lcmkit._links import ParsedLink
from lcmkit._modules import MonoModule
from lcmkit._panels.one_color import OneColorPanel
from lcmkit._panels.panel import Job
from lcmkit._panels.runs import changed_runs, in_windows
from lcmkit._ports.base import BasePort
from lcmkit_protocols import MonoController, Run


class MonoPanel(OneColorPanel[MonoController]):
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
        self._glass: dict[tuple[range, int], bytes] = {}  # by section and row, where known
        self.renderer = MonoRenderer(
            self.size, theme, lit_dots=self.controller.lit_dots, pixel_shift=pixel_shift
        )

    def _forget(self) -> None:
        super()._forget()
        self._glass = {}

    async def _paint(self, port: BasePort, frame: MonoFrame, *, moving: bool) -> None:
        rows = self._rows_of_bytes(self._in_blocks(self._as_in_ram(frame)))
        parts = {
            (section, number): row[section.start : section.stop]
            for section in self.controller.sections
            for number, row in enumerate(rows)
        }
        changes = (self._changes(*key, self._glass.get(key), new) for key, new in parts.items())
        runs = [run for runs in changes for run in runs]
        if self.controller.has_windows:
            runs = in_windows(runs, rows, self.controller.address_cost)
        await self._write(port, runs)
        self._glass = parts

    def _in_blocks(self, dots: MonoFrame) -> MonoFrame:
        """As blocks that are turned, or chained backwards, need it."""
        module, side = self._module, self.controller.block
        # Half a turn of the whole reverses the chain, but turns each block too.
        turn = (module.block_turn + 180 * module.reverse_blocks) % 360
        dots = dots.rotate(180) if module.reverse_blocks else dots
        if not turn:
            return dots
        turned = dots.copy()
        for x, y in product(range(0, dots.width, side), range(0, dots.height, side)):
            turned.paste(dots.crop((x, y, x + side, y + side)).rotate(-turn), (x, y))
        return turned

    def _rows_of_bytes(self, dots: MonoFrame) -> list[bytes]:
        if self.controller.layout == "rows":
            data, width = dots.tobytes(), dots.width // 8
            return [data[start : start + width] for start in range(0, len(data), width)]
        # Column by column, with the top dot in the lowest bit, so a page is every few bytes.
        columns = dots.transpose(Image.Transpose.TRANSPOSE).tobytes("raw", "1;R")
        count = dots.height // 8
        return [columns[page::count] for page in range(count)]

    def _changes(self, section: range, row: int, old: bytes | None, new: bytes) -> list[Run]:
        controller = self.controller
        return changed_runs(row, old, new, controller.address_cost, section.start, controller.word)

    async def _write(self, port: BasePort, runs: list[Run]) -> None:
        if runs:
            await port.run(self.controller.write(runs))

    def _repaint_jobs(self) -> list[Job]:
        return [partial(self._refresh_row, *key) for key in self._glass]

    async def _refresh_row(self, section: range, row: int, port: BasePort) -> None:
        wanted, found = self._glass[section, row], None
        if self._link.readable and (steps := self.controller.read(row, section)):
            found = (await port.run(steps))[-len(wanted) :]
        await self._write(port, self._changes(section, row, found, wanted))
