"""`lcmkit show`"""

import re
from pathlib import Path
from typing import Any

import anyio

from lcmkit import widgets
from lcmkit._cli import options, show_content
from lcmkit._cli.command import Argument, Option, command, section
from lcmkit._cli.output import complain
from lcmkit._cli.runner import invocation, run
from lcmkit._cli.screen import open_screen
from lcmkit._cli.stdin import Tail, has_input, read_text
from lcmkit._display.resolving import emulated
from lcmkit._errors import InputError, unknown
from lcmkit._errors.checks import fraction
from lcmkit._links import SIM
from lcmkit._modules import find_module

_MOST_ROWS = 40  # of the smallest font on the tallest glass


@command(
    Argument("module", "MODULE", "A name from `lcmkit modules`, or a display file."),
    Argument("link", "LINK", "Where it is, such as i2c: or sim:, or its name in that file."),
    Argument("rows", "[ROW...|-]", "The text, a row at a time. - is standard input.", nargs=-1),
    options.SIM,
    *section(
        "What to show",
        Option("--widget", "JSON", "Show a widget, written as in a script. - is standard input."),
        Option("--image", "FILE", "Show a picture or an animation.", type=Path),
        Option("--follow", "", "Keep showing the last lines of standard input.", default=False),
        Option("--encoding", "NAME", "Read standard input in this code page, such as cp1252."),
        Option("--row", "N", "Change only this row, counted from 0.", type=int),
        Option("--keep", "", "Leave the picture, and change only the light.", default=False),
    ),
    *section(
        "How text looks",
        Option("--align", "SIDE", "Put it left, center or right.", default="left"),
        Option("--wrap", "", "Break long rows at spaces.", default=False),
        Option("--marquee", "", "Scroll long rows.", default=False),
        Option("--font", "NAME|FILE", "Use this font. Repeat it for fallbacks.", multiple=True),
        Option("--scale", "N", "Make it this many times as large.", type=float, default=1),
        Option("--theme", "NAME", "Use dark or light in colour, or modern on dots."),
        Option("--glyphs/--no-glyphs", "", "Draw letters that a character chip lacks, or do not."),
    ),
    *section(
        "How a picture looks",
        Option("--fit", "HOW", "Size it by contain, cover, stretch or none.", default="contain"),
        Option("--dither/--no-dither", "", "Show greys as patterns, or do not.", default=True),
        Option("--background", "COLOUR", "Fill the room around it with this colour."),
    ),
    *section(
        "Light and time",
        Option("--backlight", "LEVEL", "Set the light: on, off, or from 0 to 1."),
        Option("--seconds", "N", "Stay this long, so that what moves can move.", type=float),
        Option("--exit-text", "TEXT", "Leave this text behind, however the command ends."),
        Option("--exit-dark", "", "Leave the display dark, however the command ends."),
    ),
    *options.SETTINGS,
    options.PNG,
    options.TRACE,
    example="""\
show 16x2 i2c: Hello world
show st7789-240x240 'spi:?dc=25' --image photo.jpg
show 20x4 sim: --widget '{"row": ["CPU", {"bar": 0.4}]}'""",
    ignore_unknown_options=True,  # a row may be "-5 °C"
)
def show(
    module: str,
    link: str,
    rows: tuple[str, ...],
    *,
    widget: str | None,
    image: Path | None,
    follow: bool,
    encoding: str | None,
    row: int | None,
    keep: bool,
    align: str,
    wrap: bool,
    marquee: bool,
    font: tuple[str, ...],
    scale: float,
    fit: str,
    dither: bool,
    background: str | None,
    backlight: str | None,
    seconds: float | None,
    sim: bool,
    **settings: Any,
) -> None:
    """Show text, a widget or a picture, and leave it on."""
    _check_words([module, link, *rows])
    if image and (rows or follow):
        raise InputError("Give rows or --image, not both.")
    has_style = wrap or marquee or font or scale != 1 or align != "left"
    if widget is not None and (rows or image or follow or keep or has_style):
        raise InputError("--widget is all that is shown. Put the rest in its JSON.")
    if follow and (rows not in ((), ("-",)) or marquee or align != "left"):
        raise InputError("--follow shows standard input. Leave out rows, --marquee and --align.")
    if keep and (rows or image or follow or row is not None):
        raise InputError("--keep leaves the picture as it is. Leave out what would change it.")
    if row is not None and len(rows) > 1:
        raise InputError("--row changes one row. Give one, in quotes if it has spaces.")
    if (keep or row is not None) and (settings["exit_dark"] or settings["exit_text"] is not None):
        raise InputError("--exit-text and --exit-dark change the whole glass. Leave them out.")
    if seconds is not None and not seconds >= 0:
        raise InputError(f"--seconds must be 0 or more, not {seconds:g}.")
    if not (rows or widget or image or follow or keep) and has_input():
        complain("Standard input is not shown. To show it, add - after the link.")
    style = show_content.TextStyle(align, wrap, marquee, [*font] or None, scale)
    look: dict[str, Any] = {"fit": fit, "dither": dither, "background": background or None}
    picture = widgets.Picture(image, **look) if image else None
    tail = Tail(encoding, _MOST_ROWS) if follow else None
    typed = options.given(settings | {"backlight": _read_level(backlight)})
    display = _find_display(module, link) | typed
    if sim:
        display["link"] = emulated(display.get("link", SIM), find_module(display["module"]))
    if follow:
        display["timeout"] = None

    async def work() -> None:
        text = await read_text(encoding) if rows == ("-",) and not follow else "\n".join(rows)
        tree = None if widget is None else await _read_widget(widget, encoding)
        async with open_screen(row=row, keep=keep, **display) as screen:
            if row is not None and "glyphs" not in typed:
                show_content.warn_of_missing_glyphs(screen, text)
            if tail:
                await show_content.follow(screen, tail, style)
                await anyio.sleep(seconds or 0)
            elif tree is not None:
                await screen.show(tree)
                await anyio.sleep(seconds or 0)
            elif picture:
                await screen.show(picture)
                await anyio.sleep(picture.duration if seconds is None else seconds)
            else:
                await show_content.show_text(screen, text, style, seconds)

    run(work)


async def _read_widget(typed: str, encoding: str | None) -> widgets.Widget:
    from lcmkit._files.json_nodes import parse_json
    from lcmkit._files.json_widgets import JsonReader

    text = await read_text(encoding) if typed == "-" else typed
    return JsonReader().read_screen(parse_json(text))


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


def _check_words(words: list[str]) -> None:
    """Unknown options arrive as arguments, since a row may start with a minus sign."""
    for word in words:
        if re.match("--[a-z]", word) and word not in invocation().literal:
            names = [name for option in show.params for name in option.opts]
            raise unknown("option", word, (name for name in names if name.startswith("--")))
