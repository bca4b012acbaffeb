"""What all graphic glass shares."""

from typing import TypeVar

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._panels.panel import Frame, Panel, Scroll, Settings
from lcmkit._ports.base import BasePort
from lcmkit_protocols import ColorController, ColorGlass, GrayController, MonoController, MonoGlass

G = TypeVar("G", bound=MonoController | GrayController | ColorController)


class GraphicPanel(Panel[Frame, G]):
    def __init__(
        self, controller: type[G], glass: MonoGlass | ColorGlass, link: ParsedLink, rotation: int
    ) -> None:
        super().__init__(controller, glass, link)
        self.size = (glass.height, glass.width) if rotation % 180 else (glass.width, glass.height)
        self._glass_height = glass.height
        self._rotation = rotation

    def check(self, settings: Settings) -> None:
        super().check(settings)
        if settings.cursor:
            raise UnsupportedError("Only character modules have a cursor. Draw one instead.")
        if settings.scroll != Scroll() and not self.controller.scrolls:
            raise UnsupportedError("This chip does not scroll. Redraw the picture.")
        _, top, bottom = settings.scroll
        if min(top, bottom) < 0 or top + bottom >= self._glass_height:
            raise InputError(
                f"The fixed bands must not be negative, and must add up to under "
                f"{self._glass_height}. They are {top} and {bottom}."
            )

    async def _recover(self, port: BasePort) -> None:
        """Power may have come back with the reset line loose, which calls for a pulse on it."""
        await (self.start(port) if "reset" in self._link.pins.signals else self._resync(port))

    def _upright(self, scroll: Scroll) -> Scroll:
        """The same movement, counted along the rows of the upright glass."""
        return Scroll(-scroll.lines, scroll.bottom, scroll.top) if self._rotation >= 180 else scroll
