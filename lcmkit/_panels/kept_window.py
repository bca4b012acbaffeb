"""The window that a colour chip still holds, of which a new one may use the columns or the rows."""

from collections.abc import Collection

from lcmkit_protocols import COMMAND, Step, Window, Write


class KeptWindow:
    def __init__(self, commands: Collection[bytes]) -> None:
        self._commands = commands
        self.forget()

    def forget(self) -> None:
        self._window: Window | None = None
        self._parameters: dict[bytes, Step] = {}

    def arrange(self, areas: list[Window], saving: float) -> list[Window]:
        """Widened and ordered to suit it. `saving` is what one command costs, in pixels."""
        arranged: list[Window] = []
        last = self._window
        if last and len(areas) > 1:
            rows = last.top, last.bottom
            areas = sorted(areas, key=lambda area: (area.top, area.bottom) != rows)
        for area in areas:
            last = _widened(area, last, saving) if last and self._commands else area
            arranged.append(last)
        self._window = last
        return arranged

    def without_repeats(self, steps: list[Step]) -> list[Step]:
        needed: list[Step] = []
        each = iter(steps)
        for step in each:
            code = step.payload if isinstance(step, Write) and step.register == COMMAND else b""
            if code not in self._commands:
                needed.append(step)
            elif self._parameters.get(code) != (parameters := next(each)):
                self._parameters[code] = parameters
                needed += step, parameters
        return needed


def _widened(area: Window, kept: Window, saving: float) -> Window:
    """It may outgrow the kept one too, so that a window settles around what keeps changing."""
    wider = area._replace(left=min(area.left, kept.left), right=max(area.right, kept.right))
    area = wider if wider.area - area.area <= saving else area
    higher = area._replace(top=min(area.top, kept.top), bottom=max(area.bottom, kept.bottom))
    return higher if higher.area - area.area <= saving else area
