"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from lcmkit._errors import InputError


def parse_offset(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    try:
        x, y = map(int, text.split(","))
    except ValueError:
        raise InputError(f"--offset takes two numbers, as in 52,40, not {text!r}.") from None
    return x, y


ModuleName = Annotated[str, typer.Argument(metavar="MODULE", help="See `lcmkit modules`.")]
LinkText = Annotated[str, typer.Argument(metavar="LINK", help="sim:, or see `lcmkit scan`.")]
Rom = Annotated[str | None, typer.Option(help="The character ROM: 0A, 0B, 0T or A02.")]
Oscillator = Annotated[
    int | None, typer.Option(metavar="HZ", help="A slow character chip's clock.")
]
Rotate = Annotated[int, typer.Option(metavar="DEGREES", help="Turn the picture clockwise.")]
Invert = Annotated[bool, typer.Option("--invert", help="Show the negative.")]
Split = Annotated[int | None, typer.Option(metavar="COLUMNS", help="What the left chip drives.")]
Bgr = Annotated[bool | None, typer.Option("--bgr/--no-bgr", help="Red and blue are swapped.")]
Mirror = Annotated[
    bool | None, typer.Option("--mirror/--no-mirror", help="Left and right are swapped.")
]
BlockTurn = Annotated[
    int | None, typer.Option(metavar="DEGREES", help="Turn each block of an LED matrix clockwise.")
]
ReverseBlocks = Annotated[
    bool, typer.Option("--reverse-blocks", help="An LED matrix's blocks run from right to left.")
]
Contrast = Annotated[float | None, typer.Option(metavar="LEVEL", help="From 0 to 1.")]
Offset = Annotated[str | None, typer.Option(metavar="X,Y", help="Where the glass starts in RAM.")]
Png = Annotated[Path | None, typer.Option(metavar="FILE", help="Save a picture of the glass.")]
Trace = Annotated[Path | None, typer.Option(metavar="FILE", help="Record the lines as a VCD file.")]
Http = Annotated[str | None, typer.Option(metavar="HOST:PORT", help="Serve the live page there.")]
