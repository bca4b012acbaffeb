"""Panels that leave on the glass what an earlier program put there, and never clear it."""

from typing import Any

from lcmkit._drawing.cells import CellRenderer
from lcmkit._drawing.frames import CellFrame
from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._modules import CharacterModule, Module
from lcmkit._panels.character import CharacterPanel
from lcmkit._panels.panel import Job, Panel, Settings
from lcmkit._panels.slots import Slots
from lcmkit._ports.base import BasePort
from lcmkit_protocols import Controller, Run, Step

_GLYPH_CODES = 16  # codes 8 to 15 show the same slots as 0 to 7


def make_kept_panel(
    module: Module, link: ParsedLink, row: int | None, *, glyphs: bool | None
) -> Panel[Any, Any]:
    """A panel for one row, or with None for the settings alone."""
    if link.restarts_the_board:
        raise UnsupportedError(
            "Opening the port restarts this board, which clears the glass. Give all the rows, "
            "or if its reset is not wired, add boot=0 to the link."
        )
    if isinstance(module, CharacterModule):
        return RowPanel(module, link, row, glyphs=glyphs)
    if row is not None:
        raise UnsupportedError(f"{module.name} has no rows to keep. Leave --row out.")
    return SettingsPanel(module, link)


class RowPanel(CharacterPanel):
    """Writes to one row, or with None to no row.

    It defines glyphs only on a link that can read which slots the other rows use.
    """

    def __init__(
        self, module: CharacterModule, link: ParsedLink, row: int | None, *, glyphs: bool | None
    ) -> None:
        if row is not None and not 0 <= row < module.rows:
            raise InputError(f"{module.name} has rows 0 to {module.rows - 1}, and no row {row}.")
        if glyphs and not link.readable:
            raise UnsupportedError(
                "This link cannot read which glyphs the other rows use. Leave --glyphs out."
            )
        super().__init__(module, link, glyphs=glyphs if link.readable else False)
        self._row = row
        self._spare = list(range(len(self._slots.held)))

    async def start(self, port: BasePort) -> None:
        await self.resume(port)
        if self._spare:
            others = [row for row in range(self._module.rows) if row != self._row]
            codes = await port.run([s for row in others for s in self.controller.read_row(row)])
            used = {code % 8 for code in codes if code < _GLYPH_CODES}
            self._spare = [slot for slot in self._spare if slot not in used]
        self._forget()
        unsendable = self._traits.unsendable
        self.renderer = CellRenderer(self.size, self._module.rom, unsendable, len(self._spare))

    def _forget(self) -> None:
        super()._forget()
        self._slots = Slots(len(self._slots.held), self._spare)

    def _differences(self, row: int, old: bytes | None, new: bytes) -> list[Run]:
        return super()._differences(row, old, new) if row == self._row else []


class SettingsPanel(Panel[CellFrame, Controller[Any]]):
    """Sends graphic glass nothing but its light and contrast."""

    def __init__(self, module: Module, link: ParsedLink) -> None:
        super().__init__(module._controller, module._glass(), link)
        self.controller.usual_contrast = None
        self.size = (1, 1)
        self.renderer = CellRenderer(self.size, "0A", frozenset(), 0)

    async def start(self, port: BasePort) -> None:
        self._forget()

    async def _resync(self, port: BasePort) -> None:
        pass

    async def _paint(self, port: BasePort, frame: CellFrame, *, moving: bool) -> None:
        pass

    def _repaint_jobs(self) -> list[Job]:
        return []

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        return []
