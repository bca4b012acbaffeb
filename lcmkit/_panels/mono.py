"""Monochrome glass, shared between two SBN1661G."""

from functools import partial

import numpy as np

from lcmkit._errors import UnsupportedError
from lcmkit._links.wiring import Wiring
from lcmkit._modules import MonoModule
from lcmkit._panels.graphic import GraphicPanel
from lcmkit._panels.panel import Chore, Settings
from lcmkit._panels.runs import spans
from lcmkit._ports.port import Port
from lcmkit._render import mono_renderer
from lcmkit._render.frames import MonoFrame
from lcmkit_protocols.controllers.sbn1661 import PAGE_HEIGHT, TIMING, Sbn1661, hardware_reset
from lcmkit_protocols.lighting import Lighting
from lcmkit_protocols.steps import Step

_LINES = 32
_LONGEST_GAP = 2  # a new column takes a command and two changes of A0


class MonoPanel(GraphicPanel[MonoFrame]):
    timing = TIMING

    def __init__(
        self, module: MonoModule, wiring: Wiring, lighting: Lighting, *, rotation: int, invert: bool
    ) -> None:
        super().__init__(module.size, wiring, lighting, rotation)
        self._invert = invert
        self._chips = [Sbn1661(chip, module.height) for chip in range(module.chips)]
        self._columns = [slice(module.split), slice(module.split, None)]
        self._glass: dict[tuple[Sbn1661, int], bytes] = {}  # by chip and page, where known
        self.renderer = mono_renderer(self.size)

    async def start(self, port: Port) -> None:
        self._settings = None
        self._forget()
        reset = hardware_reset() if self._reset_wired else []
        await port.run(reset + [step for chip in self._chips for step in chip.start()])

    def check(self, settings: Settings) -> None:
        super().check(settings)
        lines, top, bottom = settings.scroll
        if top or bottom:
            raise UnsupportedError("This module scrolls only as a whole. Leave top and bottom out.")
        if lines and self._glass_height != _LINES:
            raise UnsupportedError(f"Only glass of {_LINES} lines scrolls. Redraw the picture.")

    async def read_status(self, port: Port) -> dict[str, int]:
        status = await port.run([chip.read_status() for chip in self._chips])
        return dict(zip(("status", "status2"), status, strict=True))

    def _forget(self) -> None:
        self._glass = {}

    async def _resync(self, port: Port) -> None:
        await self._send(port, [step for chip in self._chips for step in chip.resync()])

    async def _paint(self, port: Port, frame: MonoFrame, *, moving: bool) -> None:
        dots = np.rot90(frame ^ self._invert, -self._rotation // 90)
        packed = np.packbits(dots.reshape(-1, PAGE_HEIGHT, dots.shape[1]), 1, bitorder="little")
        pages = {
            (chip, page): packed[page, 0, columns].tobytes()
            for chip, columns in zip(self._chips, self._columns, strict=True)
            for page in range(len(packed))
        }
        steps = [
            step
            for (chip, page), new in pages.items()
            for step in _differences(chip, page, self._glass.get((chip, page)), new)
        ]
        await self._send(port, steps)
        self._glass = pages

    async def _send(self, port: Port, steps: list[Step]) -> None:
        if steps:
            await port.run(steps + [chip.until_ready() for chip in self._chips])

    def _repaints(self) -> list[Chore]:
        return [partial(self._repair_page, chip=chip, page=page) for chip, page in self._glass]

    async def _repair_page(self, port: Port, chip: Sbn1661, page: int) -> None:
        wanted, found = self._glass[chip, page], None
        if self._wiring.readable:
            found = (await port.run(chip.read(page, 0, len(wanted))))[1:]
        await self._send(port, _differences(chip, page, found, wanted))

    def _control(self, settings: Settings, previous: Settings | None) -> list[Step]:
        steps: list[Step] = []
        for chip in self._chips:
            if previous is None or settings.scroll != previous.scroll:
                steps.append(chip.start_line(self._upright(settings.scroll).lines % _LINES))
            if previous is None or settings.on != previous.on:
                steps += chip.power(settings.on)
        return steps


def _differences(chip: Sbn1661, page: int, old: bytes | None, new: bytes) -> list[Step]:
    if old == new:
        return []
    changed = [column for column, byte in enumerate(new) if old is None or byte != old[column]]
    return chip.write(page, ((a, new[a:b]) for a, b in spans(changed, _LONGEST_GAP)))
