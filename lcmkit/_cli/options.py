"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Any

from lcmkit._cli.command import Argument, Option, section
from lcmkit._errors import InputError

MODULE = Argument("module", "MODULE", "Which display you have. `lcmkit modules` lists the names.")
LINK = Argument("link", "LINK", "Where it is, such as i2c:. See `lcmkit scan`. sim: emulates it.")

SECONDS = Option("--seconds", "N", "Stop after this long.", type=float)
SIM = Option("--sim", "", "Use the emulator in place of the hardware.", default=False)
HTTP = Option("--http", "HOST:PORT", "Serve a live page and the HTTP API at this address.")

CONTRAST = Option("--contrast", "LEVEL", "Set the contrast, from 0 to 1.", type=float)
OSCILLATOR = Option(
    "--oscillator", "HZ", "Wait longer for a slow character chip. Try 120000.", type=int
)
SETTINGS = section(
    "If the picture is wrong (see `lcmkit testcard`)",
    Option("--rotate", "DEGREES", "Turn it clockwise by 90, 180 or 270.", type=int),
    Option("--invert", "", "Show its negative."),
    Option("--mirror/--no-mirror", "", "Swap left and right, or do not."),
    Option("--bgr/--no-bgr", "", "Swap red and blue, or do not."),
    Option("--offset", "X,Y", "Move it to this place in the chip's memory."),
    Option("--split", "COLUMNS", "Give this many columns to the left of two chips.", type=int),
    Option("--block-turn", "DEGREES", "Turn each block of an LED matrix clockwise.", type=int),
    Option("--reverse-blocks", "", "Count an LED matrix's blocks from the right."),
    Option("--rom", "NAME", "Name a character chip's font: 0A, 0B, 0T or A02."),
    OSCILLATOR,
    CONTRAST,
)
PNG, TRACE = section(
    "Files to write",
    Option("--png", "FILE", "Save a picture of the display.", type=Path),
    Option("--trace", "FILE", "Record the levels of its pins as a VCD file.", type=Path),
)


def given(settings: dict[str, Any]) -> dict[str, Any]:
    """Those that were typed, as `open_display` takes them."""
    typed = {name: value for name, value in settings.items() if value is not None}
    if (text := typed.get("offset")) is not None:
        try:
            x, y = map(int, text.split(","))
        except ValueError:
            raise InputError(f"--offset takes two numbers, as in 52,40, not {text!r}.") from None
        typed["offset"] = x, y
    return typed
