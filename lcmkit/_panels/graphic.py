"""What the two kinds of pixel glass share."""

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.wiring import Wiring
from lcmkit._panels.panel import _POWER_ON, Frame, Panel, Scroll, Settings
from lcmkit._ports.port import Port
from lcmkit_protocols.lighting import Lighting
from lcmkit_protocols.steps import Wait


class GraphicPanel(Panel[Frame]):
    def __init__(
        self, size: tuple[int, int], wiring: Wiring, lighting: Lighting, rotation: int
    ) -> None:
        super().__init__(lighting)
        self.size = (size[1], size[0]) if rotation % 180 else size
        self._glass_height = size[1]
        self._wiring = wiring
        self._reset_wired = "reset" in wiring.pins.signals
        self._rotation = rotation

    async def resume(self, port: Port) -> None:
        """Power may have come back with reset loose, which calls for a pulse (ST7789VW, 8.16)."""
        if self._reset_wired:
            await port.run([Wait(_POWER_ON)])
            await self.start(port)
        else:
            await super().resume(port)

    def check(self, settings: Settings) -> None:
        super().check(settings)
        if settings.cursor:
            raise UnsupportedError("Only character modules have a cursor. Draw one instead.")
        _, top, bottom = settings.scroll
        if min(top, bottom) < 0 or top + bottom >= self._glass_height:
            raise InputError(
                f"The fixed bands must not be negative, and must add up to under "
                f"{self._glass_height}. They are {top} and {bottom}."
            )

    def _upright(self, scroll: Scroll) -> Scroll:
        """The same movement, counted along the rows of the upright glass."""
        return Scroll(-scroll.lines, scroll.bottom, scroll.top) if self._rotation >= 180 else scroll
