"""Plain text that can be pasted."""

import shlex
import sys
from collections.abc import Sequence


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def quoted(link: str) -> str:
    """For this system's shell."""
    return f'"{link}"' if sys.platform == "win32" else shlex.quote(link)
