"""`lcmkit show`"""

import re
from pathlib import Path
from typing import Annotated, Any

import anyio
import typer

from lcmkit._checks import fraction
from lcmkit._cli import options
from lcmkit._cli.runner import run
from lcmkit._cli.screen import Screen, open_screen
from lcmkit._cli.stdin import Tail, read_text
from lcmkit._display.config import DEFAULT_TIMEOUT
from lcmkit._errors import InputError, unknown
from lcmkit._tasks import background_tasks
from lcmkit.widgets import Log, Picture
from lcmkit.widgets._content import Content

_MOST_ROWS = 40  # of the smallest font on the tallest glass


def show(
    context: typer.Context,
    module: options.ModuleName,
    link: options.LinkText,
    rows: Annotated[
        list[str] | None, typer.Argument(metavar="[ROW...|-]", help="- is standard input.")
    ] = None,
    image: Annotated[Path | None, typer.Option(metavar="FILE", help="Show a picture.")] = None,
    fit: Annotated[str, typer.Option(help="contain, cover or stretch.")] = "contain",
    dither: Annotated[bool, typer.Option(help="Or else threshold, on mono glass.")] = True,
    background: Annotated[
        str | None, typer.Option(metavar="COLOUR", help="Behind a picture, on colour glass.")
    ] = None,
    backlight: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="on, off, or from 0 to 1.")
    ] = None,
    glyphs: Annotated[
        bool | None, typer.Option("--glyphs/--no-glyphs", help="Draw what the ROM lacks.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(help="Stay this long. An animation gets one pass by default.")
    ] = None,
    follow: Annotated[
        bool, typer.Option("--follow", help="Keep showing the last lines of standard input.")
    ] = False,
    encoding: Annotated[str | None, typer.Option(help="Of standard input, if not Unicode.")] = None,
    rom: options.Rom = None,
    oscillator: options.Oscillator = None,
    rotate: options.Rotate = 0,
    invert: options.Invert = False,
    split: options.Split = None,
    bgr: options.Bgr = False,
    offset: options.Offset = None,
    png: options.Png = None,
    trace: options.Trace = None,
) -> None:
    """Show text or a picture, and leave it on. With neither, blank the glass."""
    rows = rows or []
    _check_words(context, [module, link, *rows])
    if image and (rows or follow):
        raise InputError("Give rows or --image, not both.")
    if follow and rows not in ([], ["-"]):
        raise InputError("--follow shows standard input. Leave the rows out.")
    if seconds is not None and not seconds >= 0:
        raise InputError(f"--seconds must be 0 or more, not {seconds:g}.")
    look: dict[str, Any] = {"fit": fit, "dither": dither}
    if background:
        look["background"] = background
    picture = Picture(image, **look) if image else None
    level = _read_level(backlight)
    tail = Tail(encoding, _MOST_ROWS) if follow else None

    async def work() -> None:
        content: Content = picture or "\n".join(rows)
        if rows == ["-"] and not follow:
            content = await read_text(encoding)
        async with open_screen(
            module,
            link,
            png,
            trace=trace,
            rom=rom,
            glyphs=glyphs,
            oscillator=oscillator,
            rotate=rotate,
            invert=invert,
            split=split,
            bgr=bgr or None,
            offset=options.parse_offset(offset),
            timeout=None if follow else DEFAULT_TIMEOUT,
        ) as screen:
            if level is not None:
                await screen.display.set_backlight(level)
            await (_follow(screen, tail) if tail else screen.show(content))
            await anyio.sleep((picture.duration if picture else 0) if seconds is None else seconds)

    run(context, work)


async def _follow(screen: Screen, tail: Tail) -> None:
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
            await screen.show(Log(tail.lines))


def _read_level(text: str | None) -> float | None:
    if text is None:
        return None
    try:
        return fraction("--backlight", float({"on": "1", "off": "0"}.get(text.lower(), text)))
    except ValueError:
        raise InputError(f"--backlight takes on, off or 0 to 1, not {text!r}.") from None


def _check_words(context: typer.Context, words: list[str]) -> None:
    """Unknown options arrive as arguments, since a row may start with a minus sign."""
    for word in words:
        if re.match("--[a-z]", word) and word not in context.obj.literal:
            names = [name for option in context.command.params for name in option.opts]
            raise unknown("option", word, (name for name in names if name.startswith("--")))
