"""`lcmkit show`"""

import re
from pathlib import Path
from typing import Annotated, Any

import anyio
import typer

from lcmkit import widgets
from lcmkit._cli import options, show_content
from lcmkit._cli.output import complain
from lcmkit._cli.runner import run
from lcmkit._cli.screen import open_screen
from lcmkit._cli.stdin import Tail, has_input, read_text
from lcmkit._errors import InputError, unknown
from lcmkit._errors.checks import fraction

_MOST_ROWS = 40  # of the smallest font on the tallest glass


def show(
    context: typer.Context,
    module: Annotated[
        str, typer.Argument(metavar="MODULE", help="See `lcmkit modules`. Or a display file.")
    ],
    link: Annotated[
        str, typer.Argument(metavar="LINK", help="sim:, or see `lcmkit scan`. Or a display's name.")
    ],
    rows: Annotated[
        list[str] | None, typer.Argument(metavar="[ROW...|-]", help="- is standard input.")
    ] = None,
    row: Annotated[
        int | None, typer.Option(metavar="N", help="Change only this row, counted from 0.")
    ] = None,
    keep: Annotated[bool, typer.Option("--keep", help="Change only settings.")] = False,
    align: Annotated[str, typer.Option(help="left, center or right.")] = "left",
    wrap: Annotated[bool, typer.Option("--wrap", help="Break long rows at spaces.")] = False,
    marquee: Annotated[bool, typer.Option("--marquee", help="Scroll long rows.")] = False,
    font: Annotated[
        list[str] | None,
        typer.Option(help="On graphic glass: a font's name or file. Repeat it for fallbacks."),
    ] = None,
    theme: Annotated[
        str | None, typer.Option(help="dark or light in colour, modern on mono glass.")
    ] = None,
    scale: Annotated[float, typer.Option(help="The text's size on graphic glass.")] = 1,
    image: Annotated[Path | None, typer.Option(metavar="FILE", help="Show a picture.")] = None,
    fit: Annotated[str, typer.Option(help="contain, cover, stretch or none.")] = "contain",
    dither: Annotated[bool, typer.Option(help="Or else threshold, on mono glass.")] = True,
    background: Annotated[
        str | None, typer.Option(metavar="COLOUR", help="Behind a picture, on colour glass.")
    ] = None,
    backlight: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="on, off, or from 0 to 1.")
    ] = None,
    contrast: options.Contrast = None,
    exit_text: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Leave this, however the command ends.")
    ] = None,
    exit_dark: Annotated[bool, typer.Option("--exit-dark", help="Leave the glass dark.")] = False,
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
    rotate: Annotated[
        int | None, typer.Option(metavar="DEGREES", help="Turn the picture clockwise.")
    ] = None,
    invert: options.Invert = False,
    split: options.Split = None,
    bgr: options.Bgr = None,
    mirror: options.Mirror = None,
    offset: options.Offset = None,
    block_turn: options.BlockTurn = None,
    reverse_blocks: options.ReverseBlocks = False,
    png: options.Png = None,
    trace: options.Trace = None,
) -> None:
    """Show text or a picture, and leave it on. With neither, blank the glass."""
    rows = rows or []
    _check_words(context, [module, link, *rows])
    if image and (rows or follow):
        raise InputError("Give rows or --image, not both.")
    if follow and (rows not in ([], ["-"]) or marquee or align != "left"):
        raise InputError("--follow shows standard input. Leave out rows, --marquee and --align.")
    if keep and (rows or image or follow or row is not None):
        raise InputError("--keep leaves the picture as it is. Leave out what would change it.")
    if row is not None and len(rows) > 1:
        raise InputError("--row changes one row. Give one, in quotes if it has spaces.")
    if (keep or row is not None) and (exit_dark or exit_text is not None):
        raise InputError("--exit-text and --exit-dark change the whole glass. Leave them out.")
    if seconds is not None and not seconds >= 0:
        raise InputError(f"--seconds must be 0 or more, not {seconds:g}.")
    if not (rows or image or follow or keep) and has_input():
        complain("Standard input is not shown. To show it, add - after the link.")
    style = show_content.TextStyle(align, wrap, marquee, font or None, scale)
    look: dict[str, Any] = {"fit": fit, "dither": dither, "background": background or None}
    picture = widgets.Picture(image, **look) if image else None
    tail = Tail(encoding, _MOST_ROWS) if follow else None
    given: dict[str, Any] = {
        "backlight": _read_level(backlight),
        "contrast": contrast,
        "glyphs": glyphs,
        "rom": rom,
        "oscillator": oscillator,
        "rotate": rotate,
        "invert": invert or None,
        "split": split,
        "bgr": bgr,
        "mirror": mirror,
        "offset": options.parse_offset(offset),
        "block_turn": block_turn,
        "reverse_blocks": reverse_blocks or None,
        "theme": theme,
        "exit_text": exit_text,
        "exit_dark": exit_dark or None,
    }
    display: dict[str, Any] = _find_display(module, link) | {
        k: v for k, v in given.items() if v is not None
    }
    if follow:
        display["timeout"] = None

    async def work() -> None:
        text = await read_text(encoding) if rows == ["-"] and not follow else "\n".join(rows)
        async with open_screen(png=png, trace=trace, row=row, keep=keep, **display) as screen:
            if row is not None and glyphs is None:
                show_content.warn_of_missing_glyphs(screen, text)
            if tail:
                await show_content.follow(screen, tail, style)
                await anyio.sleep(seconds or 0)
            elif picture:
                await screen.show(picture)
                await anyio.sleep(picture.duration if seconds is None else seconds)
            else:
                await show_content.show_text(screen, text, style, seconds)

    run(context, work)


def _find_display(module: str, link: str) -> dict[str, Any]:
    """A module and a link, or else what a display file says of the display that `link` names."""
    if not module.lower().endswith(".toml"):
        return {"module": module, "link": link}
    from lcmkit._files.display_tables import read_display_options

    # A file's last picture is for a program that keeps the display. This one leaves its own.
    return read_display_options(Path(module), link) | {"exit_text": None, "exit_dark": False}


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
