"""Character glass, behind a controller or a backpack."""

from collections.abc import Collection, Sequence
from functools import partial

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._modules import CharacterModule
from lcmkit._panels.panel import Chore, Panel, Scroll, Settings
from lcmkit._panels.runs import spans
from lcmkit._panels.slots import Slots
from lcmkit._ports.port import BURST_SECONDS, Port
from lcmkit._render import cell_renderer
from lcmkit._render.frames import CellFrame
from lcmkit._text.glyph import Dots
from lcmkit_protocols.character import CharacterProtocol, Run
from lcmkit_protocols.controllers.st7066 import TIMING, St7066
from lcmkit_protocols.lighting import Lighting
from lcmkit_protocols.steps import Step

_GLYPH_COLUMNS = 0x1F


class CharacterPanel(Panel[CellFrame]):
    timing = TIMING

    def __init__(
        self,
        module: CharacterModule,
        protocol: CharacterProtocol,
        lighting: Lighting,
        *,
        reader: St7066 | None,
        per_byte: float,
        glyphs: bool | None,
    ) -> None:
        super().__init__(lighting)
        self.size = module.size
        self._module = module
        self._protocol = protocol
        self._traits = traits = protocol.traits
        self._reader = reader
        self._rows_per_chore = (
            1 if reader else max(1, int(BURST_SECONDS / per_byte / module.columns))
        )
        if glyphs and not traits.glyph_slots:
            raise UnsupportedError("This board cannot show glyphs. Leave glyphs=True out.")
        wanted = not traits.glyphs_stored if glyphs is None else glyphs
        slots = traits.glyph_slots if wanted else 0
        self._slots = Slots(slots)
        self._glass: list[bytes | None] = [None] * module.rows  # None is a row that we don't know
        self.renderer = cell_renderer(self.size, module.rom, traits.unsendable, slots)

    async def start(self, port: Port) -> None:
        self._settings = None
        self._forget()
        await port.run(self._protocol.start())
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

    async def read_status(self, port: Port) -> dict[str, int]:
        assert self._reader
        return dict(
            zip(("status", "status2"), await port.run(self._reader.read_status()), strict=False)
        )

    def _forget(self) -> None:
        self._glass = [None] * self._module.rows
        if not self._traits.glyphs_stored:
            self._slots = Slots(len(self._slots.held))

    async def _resync(self, port: Port) -> None:
        await self._send(port, self._protocol.resync())

    async def _paint(self, port: Port, frame: CellFrame, *, moving: bool) -> None:
        drawn = [row for row in frame if Dots in map(type, row)]
        wanted = list({cell.rows: 0 for row in drawn for cell in row if isinstance(cell, Dots)})
        if wanted and not (moving and self._traits.glyphs_stored):
            on_glass = {code for row in self._glass for code in row or range(8)}
            if uploads := self._slots.assign(wanted, on_glass):
                await self._upload(port, uploads, frame)
        await self._write(port, self._codes(frame))

    async def _upload(self, port: Port, uploads: dict[int, bytes], frame: CellFrame) -> None:
        for slot in uploads:
            self._slots.held[slot] = None
        # A cell that shows one of these slots moves on first, or it would flash the new shape.
        rows = zip(self._glass, self._codes(frame), strict=True)
        await self._write(port, [_vacate(old, new, uploads) for old, new in rows])
        if self._traits.define_clears:
            self._glass, self._settings = [None] * self._module.rows, None
        steps = [
            step for slot, dots in uploads.items() for step in self._protocol.define(slot, dots)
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

    async def _write(self, port: Port, rows: Sequence[bytes]) -> None:
        pairs = enumerate(zip(self._glass, rows, strict=True))
        runs = [run for row, (old, new) in pairs for run in self._differences(row, old, new)]
        if runs:
            await self._send(port, self._protocol.write(runs))
            self._glass = list(rows)

    def _differences(self, row: int, old: bytes | None, new: bytes) -> list[Run]:
        if old is None:
            return [Run(0, row, new)]
        if old == new:
            return []
        changed = [column for column, code in enumerate(new) if code != old[column]]
        gap = self._traits.address_cost - 1
        return [Run(start, row, new[start:end]) for start, end in spans(changed, gap)]

    async def _send(self, port: Port, steps: list[Step]) -> bytes:
        """Run steps that move the cursor, and put it back."""
        if self._settings and self._settings.cursor:
            steps = steps + self._protocol.place(self._settings.cursor)
        return await port.run(steps)

    def _repaints(self) -> list[Chore]:
        slots = range(0 if self._traits.glyphs_stored else len(self._slots.held))
        rows, step = range(self._module.rows), self._rows_per_chore
        return [
            *(partial(self._repair_glyph, slot=slot) for slot in slots),
            *(partial(self._repair_rows, rows=rows[top : top + step]) for top in rows[::step]),
        ]

    async def _repair_glyph(self, port: Port, slot: int) -> None:
        if (dots := self._slots.held[slot]) is None:
            return
        if self._reader:
            found = await self._send(port, self._reader.read_glyph(slot))
            if bytes(row & _GLYPH_COLUMNS for row in found) == dots * self._module.chips:
                return
        await self._send(port, self._protocol.define(slot, dots))

    async def _repair_rows(self, port: Port, rows: range) -> None:
        runs = []
        for row in rows:
            found = await self._send(port, self._reader.read_row(row)) if self._reader else None
            runs += self._differences(row, found, self._glass[row] or b"")
        if runs:
            await self._send(port, self._protocol.write(runs))

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        on, cursor = settings.on, settings.cursor
        if previous and (previous.on, previous.cursor) == (on, cursor):
            return []
        return [
            *self._protocol.control(on, cursor),
            *(self._protocol.place(cursor) if cursor else []),
        ]


def _vacate(old: bytes | None, new: bytes, slots: Collection[int]) -> bytes:
    """`old`, with `new` in each cell that shows one of `slots`, or may."""
    if old is None:
        return new
    return bytes(
        after if before in slots else before for before, after in zip(old, new, strict=True)
    )
