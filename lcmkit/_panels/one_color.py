"""What glass of dots and glass of greys share. The picture is turned here, and not by the chip."""

from typing import TypeVar

from PIL import Image, ImageChops

from lcmkit._drawing.frames import MonoFrame
from lcmkit._errors import UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._modules import MonoModule
from lcmkit._panels.graphic import GraphicPanel
from lcmkit._panels.panel import Settings
from lcmkit_protocols import GrayController, MonoController, Step, Write

C = TypeVar("C", bound=MonoController | GrayController)


class OneColorPanel(GraphicPanel[MonoFrame, C]):
    def __init__(self, module: MonoModule, link: ParsedLink, rotation: int, invert: bool) -> None:
        super().__init__(module.controller, module._glass(), link, rotation)  # type: ignore[arg-type]
        self._module, self._invert = module, invert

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

    def _as_in_ram(self, frame: MonoFrame) -> MonoFrame:
        dots = ImageChops.invert(frame) if self._invert else frame
        dots = dots.rotate(-self._rotation, expand=True) if self._rotation else dots
        return dots.transpose(Image.Transpose.FLIP_LEFT_RIGHT) if self._module.mirror else dots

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
