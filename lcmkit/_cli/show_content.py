"""What `lcmkit show` puts on the glass, and how long it stays to do so."""

import math
from dataclasses import dataclass
from typing import Any

import anyio

from lcmkit._cli.output import complain
from lcmkit._cli.screen import Screen
from lcmkit._cli.stdin import Tail
from lcmkit._drawing.typeset import MAX_LETTERS, MAX_LINES
from lcmkit._errors import InputError
from lcmkit._links.i2c import ExpanderLink
from lcmkit._runtime.tasks import background_tasks
from lcmkit._text.roms import load_rom
from lcmkit.widgets import Log, Marquee, Text, Widget


@dataclass(frozen=True)
class TextStyle:
    """The options for text. A wrong one is refused when this is made."""

    align: str
    wrap: bool
    marquee: bool
    font: list[str] | None
    scale: float

    def __post_init__(self) -> None:
        if self.wrap and self.marquee:
            raise InputError("Give --wrap or --marquee, not both.")
        self.still("")

    def still(self, text: str) -> Widget | str:
        if (self.align, self.wrap, self.font, self.scale) == ("left", False, None, 1):
            return text
        return Text(text, wrap=self.wrap, **self._options())

    def moving(self, text: str) -> list[Marquee]:
        return [Marquee(line, **self._options()) for line in text.splitlines()[:MAX_LINES]]

    def log(self, lines: list[str]) -> Widget:
        return Log(lines, wrap=self.wrap, font=self.font, scale=self.scale)

    def _options(self) -> dict[str, Any]:
        return {"align": self.align, "font": self.font, "scale": self.scale}


async def show_text(screen: Screen, text: str, style: TextStyle, seconds: float | None) -> None:
    """With no `seconds`, a marquee goes round once. It is left at its start."""
    if style.marquee and (marquees := style.moving(text)):
        from lcmkit.widgets import Column

        await screen.show(Column(*marquees))
        if seconds is None and screen.display._painter.due < math.inf:
            seconds = max(m.pause + min(len(m.text), MAX_LETTERS) / m.speed for m in marquees)
    else:
        await screen.show(style.still(text))
    await anyio.sleep(seconds or 0)
    if style.marquee:
        await screen.show(style.still(text))


async def follow(screen: Screen, tail: Tail, style: TextStyle) -> None:
    """Reading never waits for the glass, so a slow or dead link cannot hold up the writer."""
    changed = anyio.Event()

    async def read() -> None:
        while not tail.ended:
            await tail.read()
            changed.set()

    async with background_tasks() as tasks:
        tasks.start_soon(read)
        ended = False
        while not ended:
            await changed.wait()
            changed, ended = anyio.Event(), tail.ended
            await screen.show(style.log(tail.lines))


def warn_of_missing_glyphs(screen: Screen, text: str) -> None:
    """For one row, which can have glyphs only on a link that reads."""
    codes = load_rom(getattr(screen.display.module, "rom")).codes  # noqa: B009
    missing = "".join(dict.fromkeys(c for c in text if c.isprintable() and c not in codes))
    link = screen.display._config.link
    if missing and not link.readable:
        remedy = " To let it, add read=true." if isinstance(link, ExpanderLink) else ""
        complain(
            f"{missing[:20]} may show in plainer letters, because this link cannot read which "
            f"glyphs the other rows use.{remedy}"
        )
