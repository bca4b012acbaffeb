"""Plain text that can be pasted."""

import os
import re
import shlex
import shutil
import sys
import textwrap
from collections.abc import Sequence


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def wrapped(text: str, indent: int) -> str:
    """Broken between words to suit the terminal, but never inside a `command`."""
    width = _terminal_width()
    if width is None or len(text) <= width:
        return text
    whole = re.sub("`[^`]*`", lambda command: command[0].replace(" ", "\0"), text)
    rows = textwrap.wrap(
        whole, width, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(rows).replace("\0", " ")


def pairs(rows: Sequence[tuple[str, str]]) -> str:
    """Two columns, or where the terminal is too narrow for that, the second under the first."""
    table = columns(rows)
    if max(map(len, table.splitlines())) <= (_terminal_width() or sys.maxsize):
        return table
    return "\n".join(f"{wrapped(left, 0)}\n{wrapped('    ' + right, 4)}" for left, right in rows)


def _terminal_width() -> int | None:
    """None for a pipe or a file, where whole lines are easier to search."""
    if sys.stdout.isatty() or "COLUMNS" in os.environ:
        return max(shutil.get_terminal_size().columns, 20)
    return None


def quoted(link: str) -> str:
    """For this system's shell."""
    return f'"{link}"' if sys.platform == "win32" else shlex.quote(link)
