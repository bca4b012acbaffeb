"""Character glass, behind a controller or a backpack."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import cast

from lcmkit._drawing.cells import CellRenderer
from lcmkit._drawing.frames import CellFrame
from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._modules import CharacterModule
from lcmkit._panels.panel import Job, Panel, Scroll, Settings
from lcmkit._panels.runs import changed_runs
from lcmkit._panels.slots import Slots
from lcmkit._ports.base import BURST_SECONDS, BasePort
from lcmkit._text.glyph import Dots
from lcmkit_protocols import CharacterController, Run, Step

_GLYPH_COLUMNS = 0x1F


class CharacterPanel(Panel[CellFrame, CharacterController]):
    def __init__(self, module: CharacterModule, link: ParsedLink, *, glyphs: bool | None) -> None:
        super().__init__(module.controller, module._glass(), link)
        self.size = module.size
        self._module = module
        self._traits = traits = self.controller.traits
        rows_per_burst = int(BURST_SECONDS / link.speed.per_byte / module.columns)
        self._rows_per_job = 1 if link.readable else max(1, rows_per_burst)
        if glyphs and not traits.glyph_slots:
            raise UnsupportedError("This board cannot show glyphs. Leave glyphs=True out.")
        wanted = not traits.glyphs_stored if glyphs is None else glyphs
        slots = traits.glyph_slots if wanted else 0
        self._slots = Slots(slots)
        self.stores_glyphs = traits.glyphs_stored and slots > 0
        self._glass: list[bytes | None] = [None] * module.rows  # None is a row that we don't know
        self.renderer = CellRenderer(self.size, module.rom, traits.unsendable, slots)

    async def start(self, port: BasePort) -> None:
        await super().start(port)
        self._glass = [b" " * self._module.columns] * self._module.rows

    def check(self, settings: Settings) -> None:
        super().check(settings)
        (columns, rows), cursor = self.size, settings.cursor
        if cursor and not (0 <= cursor.column < columns and 0 <= cursor.row < rows):
            raise InputError(
                f"The cursor {cursor[:2]} is off the glass. "
                f"Give a column from 0 to {columns - 1} and a row from 0 to {rows - 1}."
            )
        if not settings.on and not self._traits.can_switch_off:
            raise UnsupportedError("This board cannot switch the display off. Show '' instead.")
        if settings.scroll != Scroll():
            raise UnsupportedError("Only graphic modules scroll. Use a Marquee or a Log.")

    def _forget(self) -> None:
        super()._forget()
        self._glass = [None] * self._module.rows
        if not self._traits.glyphs_stored:
            self._slots = Slots(len(self._slots.held))

    async def _resync(self, port: BasePort) -> None:
        await self._send(port, self.controller.resync())

    async def _paint(self, port: BasePort, frame: CellFrame, *, moving: bool) -> None:
        drawn = [row for row in frame if type(row) is tuple]
        if not drawn:
            return await self._write(port, cast("Sequence[bytes]", frame))
        wanted = list({cell.rows: 0 for row in drawn for cell in row if isinstance(cell, Dots)})
        if not (moving and self._traits.glyphs_stored):
            on_glass = {code for row in self._glass for code in row or range(8)}
            if uploads := self._slots.assign(wanted, on_glass):
                await self._upload(port, uploads, frame)
        return await self._write(port, self._codes(frame))

    async def _upload(self, port: BasePort, uploads: dict[int, bytes], frame: CellFrame) -> None:
        for slot in uploads:
            self._slots.held[slot] = None
        # A cell that shows one of these slots moves on first, or it would flash the new shape.
        rows = zip(self._glass, self._codes(frame), strict=True)
        await self._write(port, [_vacate(old, new, uploads) for old, new in rows])
        if self._traits.define_clears:
            self._glass, self._settings = [None] * self._module.rows, None
        steps = [
            step for slot, dots in uploads.items() for step in self.controller.define(slot, dots)
        ]
        await self._send(port, steps)
        for slot, dots in uploads.items():
            self._slots.held[slot] = dots

    def _codes(self, frame: CellFrame) -> list[bytes]:
        return [bytes(map(self._code, row)) for row in frame]

    def _code(self, cell: int | Dots) -> int:
        if isinstance(cell, int):
            return cell
        slot = self._slots.find(cell.rows)
        return cell.fallback if slot is None else slot

    async def _write(self, port: BasePort, rows: Sequence[bytes]) -> None:
        pairs = enumerate(zip(self._glass, rows, strict=True))
        runs = [run for row, (old, new) in pairs for run in self._differences(row, old, new)]
        if runs:
            await self._send(port, self.controller.write(runs))
            self._glass = list(rows)

    def _differences(self, row: int, old: bytes | None, new: bytes) -> list[Run]:
        return changed_runs(row, old, new, self._traits.address_cost)

    async def _send(self, port: BasePort, steps: list[Step]) -> bytes:
        """Run steps that move the cursor, and put it back."""
        if self._settings and self._settings.cursor:
            steps = steps + self.controller.place(self._settings.cursor)
        return await port.run(steps)

    async def _read(self, port: BasePort, steps: list[Step]) -> bytes | None:
        return await self._send(port, steps) if steps and self._link.readable else None

    def _repaint_jobs(self) -> list[Job]:
        slots = range(0 if self._traits.glyphs_stored else len(self._slots.held))
        rows, step = range(self._module.rows), self._rows_per_job
        return [
            *(partial(self._refresh_glyph, slot=slot) for slot in slots),
            *(partial(self._refresh_rows, rows=rows[top : top + step]) for top in rows[::step]),
        ]

    async def _refresh_glyph(self, port: BasePort, slot: int) -> None:
        if (dots := self._slots.held[slot]) is None:
            return
        found = await self._read(port, self.controller.read_glyph(slot)) or b""
        if bytes(row & _GLYPH_COLUMNS for row in found) != dots * self._module.chips:
            await self._send(port, self.controller.define(slot, dots))

    async def _refresh_rows(self, port: BasePort, rows: range) -> None:
        runs = []
        for row in rows:
            found = await self._read(port, self.controller.read_row(row))
            runs += self._differences(row, found, self._glass[row] or b"")
        if runs:
            await self._send(port, self.controller.write(runs))

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        on, cursor = settings.on, settings.cursor
        if previous and (previous.on, previous.cursor) == (on, cursor):
            return []
        return [
            *self.controller.control(on, cursor),
            *(self.controller.place(cursor) if cursor else []),
        ]


def _vacate(old: bytes | None, new: bytes, slots: Collection[int]) -> bytes:
    """`old`, with `new` in each cell that shows one of `slots`, or may."""
    if old is None:
        return new
    return bytes(
        after if before in slots else before for before, after in zip(old, new, strict=True)
    )
