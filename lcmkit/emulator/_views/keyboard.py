"""Work emulated keys from the terminal."""

import os
import re
import select
import sys
from collections.abc import AsyncGenerator, Iterator
from contextlib import aclosing, contextmanager
from typing import TYPE_CHECKING

import anyio

from lcmkit._keys.links import USUAL_NAMES
from lcmkit._runtime.tasks import background_tasks

if TYPE_CHECKING:
    from rich.console import RenderableType

    from lcmkit.emulator._keys import EmulatedKeys

_FRAME_SECONDS = 0.05
_HOLD_SECONDS = 0.05  # beyond the link's own
_STROKE = re.compile(r"\x1b[\[O][0-9;]*[@-~]|.", re.S)
_ARROWS = {"A": ("up", "ccw"), "B": ("down", "cw"), "C": ("right", "cw"), "D": ("left", "ccw")}
_MEANINGS: dict[str, tuple[str, ...]] = {
    **{f"\x1b{mode}{letter}": names for letter, names in _ARROWS.items() for mode in "[O"},
    **dict.fromkeys("\r\n ", ("enter",)),
    **dict.fromkeys("\x1b\x7f\b", ("back",)),
    **dict.fromkeys("+=", ("cw",)),
    "-": ("ccw",),
}
_WINDOWS_ARROWS = {"H": "\x1b[A", "P": "\x1b[B", "M": "\x1b[C", "K": "\x1b[D"}


def legend(keys: "EmulatedKeys") -> str:
    own = [f"{digit}: {name}" for digit, name in _numbered(keys).items()]
    usual = ["Arrows, Enter, Esc", "Space: hold Enter"]
    has_usual = any(name in USUAL_NAMES for name in keys._wiring.names)
    return ". ".join([*usual * has_usual, *own, "Q: quit."])


async def follow_keyboard(keys: "EmulatedKeys") -> None:
    """Press what is typed, until Q or the end of the input."""
    meanings = _MEANINGS | {digit: (name,) for digit, name in _numbered(keys).items()}
    hold = max((link.hold for link, _ in keys._parts), default=0) + _HOLD_SECONDS
    with _unbuffered():
        async with aclosing(_typed()) as typed:
            async for text in typed:
                for stroke in _STROKE.findall(text):
                    if stroke in "qQ\x04":
                        return
                    names = (
                        name for name in meanings.get(stroke, ()) if name in keys._wiring.names
                    )
                    if name := next(names, None):
                        await (keys.press(name, hold) if stroke == " " else keys.press(name))


async def interact(glass: "RenderableType", keys: "EmulatedKeys") -> None:
    """Draw the glass until the keyboard is done with, and leave its last picture."""
    from rich.console import Console, Group
    from rich.live import Live

    console = Console(markup=False, emoji=False, highlight=False)

    async def redraw(live: Live) -> None:
        while True:
            live.refresh()
            await anyio.sleep(_FRAME_SECONDS)

    view = Group(glass, legend(keys))
    with Live(view, console=console, auto_refresh=False, transient=True) as live:
        async with background_tasks() as tasks:
            if console.is_terminal:
                tasks.start_soon(redraw, live)
            await anyio.sleep(_FRAME_SECONDS)  # for the app to listen, if the input is piped
            await follow_keyboard(keys)
            await anyio.sleep(_FRAME_SECONDS)
    console.print(glass)


def _numbered(keys: "EmulatedKeys") -> dict[str, str]:
    own = (name for name in keys._wiring.names if name not in USUAL_NAMES)
    return dict(zip("123456789", own, strict=False))


async def _typed() -> AsyncGenerator[str, None]:
    """It looks now and then, since no event loop can wait on every kind of standard input."""
    try:
        fd = sys.stdin.fileno()
    except (AttributeError, OSError, ValueError):
        return
    while (text := _read_if_any(fd)) != "":
        if text:
            yield text
        else:
            await anyio.sleep(_FRAME_SECONDS / 2)


def _read_if_any(fd: int) -> str | None:
    """None if nothing waits, and empty at the end."""
    if sys.platform == "win32":
        import msvcrt

        if os.isatty(fd):
            if not msvcrt.kbhit():
                return None
            first = msvcrt.getwch()
            return _WINDOWS_ARROWS.get(msvcrt.getwch()) if first in "\0\xe0" else first
    elif not select.select([fd], [], [], 0)[0]:
        return None
    return os.read(fd, 4096).decode(errors="replace")


@contextmanager
def _unbuffered() -> Iterator[None]:
    """Have a terminal hand over each key at once, and not echo it."""
    if sys.platform == "win32" or not (sys.stdin and sys.stdin.isatty()):
        yield
        return
    import termios
    import tty

    before = termios.tcgetattr(sys.stdin)
    tty.setcbreak(sys.stdin, termios.TCSANOW)
    try:
        yield
    finally:
        termios.tcsetattr(sys.stdin, termios.TCSANOW, before)
