"""The time of day."""

from dataclasses import KW_ONLY, dataclass, field
from datetime import UTC, datetime, tzinfo

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Need, Widget
from lcmkit._errors import InputError
from lcmkit.widgets._digits import BigDigits
from lcmkit.widgets._text import ALIGNS, Align, Lettered, Text

_SAMPLE = datetime(2001, 2, 3, 4, 5, tzinfo=UTC)
_EARLY = 0.002
"""Seconds. A wake-up that comes a little early must not need a second one."""
_LONGEST_WAIT = 4
"""Seconds. Nothing tells a sleeper that the system clock has been set."""


@checks.keywords
@dataclass(frozen=True)
class Clock(Lettered):
    """The time or date, in a `strftime` format."""

    format: str = "%H:%M:%S"
    _: KW_ONLY
    zone: str | None = None
    """Such as `Europe/Kyiv` or `UTC`. None is local time."""
    big: bool = False
    align: Align | None = None
    """None is left, or for big digits the centre."""
    size: float | None = None
    _is_steady = False
    _period: int = field(init=False, repr=False, compare=False)
    _zone: tzinfo | None = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.flag("big", self.big)
        if self.align is not None:
            checks.keep(self, align=checks.choice("align", self.align, ALIGNS))
        try:
            samples = {_SAMPLE.replace(second=at).strftime(self.format) for at in (1, 2)}
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{self.format!r:.60} is not a time format. Give one such as '%H:%M'."
            ) from error
        checks.keep(self, _period=1 if len(samples) > 1 else 60, _zone=_find_zone(self.zone))

    def draw(self, canvas: Canvas) -> None:
        changes = ((canvas.wall + _EARLY) // self._period + 1) * self._period
        canvas._wait = min(changes - canvas.wall, _LONGEST_WAIT)
        canvas.draw(self._reading(canvas))

    def _reading(self, canvas: Canvas) -> Widget:
        moment = datetime.fromtimestamp(int(canvas.wall + _EARLY), UTC).astimezone(self._zone)
        text = moment.strftime(self.format)
        if self.big:
            return BigDigits(text, align=self.align or "center", color=self.color, font=self.font)
        align = self.align or "left"
        return Text(
            text, align=align, color=self.color, font=self.font, scale=self.scale, size=self.size
        )

    def needed_width(self, canvas: Canvas) -> Need:
        return self._reading(canvas).needed_width(canvas)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        return self._reading(canvas).needed_height(canvas, width)

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        return self._reading(canvas)._fits(canvas, width, height)


def _find_zone(name: object) -> tzinfo | None:
    if name is None:
        return None
    if str(name).upper() == "UTC":
        return UTC
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(str(name))
    except (KeyError, ValueError, OSError) as error:
        raise InputError(
            f"Unknown time zone {name!r:.60}. Give a name such as 'Europe/Kyiv'. "
            "If this system has no zones at all: pip install tzdata"
        ) from error
