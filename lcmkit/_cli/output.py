"""Print text that may have come from anywhere."""

import logging
import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console


def printable(text: str) -> str:
    """With every control character but the newline spelled out, so that none acts."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def complain(message: object) -> None:
    print(f"lcmkit: {printable(str(message))}", file=sys.stderr)


def without_passwords(message: object, typed: Iterable[str]) -> str:
    """An error may repeat what was typed, whole or cut short."""
    text = str(message)
    for user, password in re.findall(r"://([^:/@]*):(.+)@", "\n".join(typed)):
        text = re.sub(rf"(/{re.escape(user)}:)({re.escape(password)}|[^@'\s]*)", r"\1***", text)
    return text


class Complaints(logging.Handler):
    """Prints each record as a line of the command's own."""

    def emit(self, record: logging.LogRecord) -> None:
        complain(record.getMessage())


def console() -> "Console":
    """Rich is slow to import, so only the commands that draw pay for it."""
    from rich.console import Console

    return Console(markup=False, emoji=False, highlight=False)
