"""Standard input as lines, in bounded memory."""

import os
import select
import stat
import sys
from collections import deque
from collections.abc import Callable
from contextlib import aclosing
from functools import partial
from typing import TYPE_CHECKING

from anyio.lowlevel import checkpoint

from lcmkit._cli.output import complain
from lcmkit._errors import InputError
from lcmkit_transports.runtime import Worker, off_loop

if TYPE_CHECKING:
    from lcmkit._files.decoding import Decoder

MAX_BYTES = 1 << 20
_LONGEST_LINE = 1000
_CHUNK = 1 << 16
_NAME_THE_ENCODING = "Name its encoding, as in --encoding cp1252."


async def read_text(encoding: str | None) -> str:
    data = bytearray()
    while chunk := await _read():
        data += chunk
        if len(data) > MAX_BYTES:
            raise InputError("Standard input is over 1 MiB. To show its last lines, add --follow.")
    return _decoder(encoding).decode(bytes(data), final=True)


class Tail:
    """The last lines of standard input. A line is cut far beyond the edge of any glass."""

    def __init__(self, encoding: str | None, most: int) -> None:
        self._decoder = _decoder(encoding)
        self._lines: deque[str] = deque(maxlen=most)
        self._unfinished = ""
        self.ended = False

    @property
    def lines(self) -> list[str]:
        return [*self._lines, *filter(None, [self._unfinished])]

    async def read(self) -> None:
        chunk = await _read()
        self.ended = not chunk
        text = self._unfinished + self._decoder.decode(chunk, final=self.ended, warn=complain)
        if "\f" in text:  # a form feed starts a new screen
            self._lines.clear()
        *lines, rest = text.rpartition("\f")[2].split("\n")
        self._lines += (line[:_LONGEST_LINE] for line in lines)
        self._unfinished = rest[:_LONGEST_LINE]


async def each_line(take: Callable[[str], object]) -> None:
    """Hand over each line of standard input, until that ends."""
    decoder, unfinished, chunk = _decoder(None, "Send UTF-8."), "", b"?"
    async with aclosing(Worker("input")) as worker:
        while chunk:
            chunk = await worker.run(_read_blocking, sys.stdin.fileno())
            text = unfinished + decoder.decode(chunk, final=not chunk, warn=complain)
            *lines, rest = (text if chunk else f"{text}\n").split("\n")
            unfinished = rest[:_CHUNK]
            for line in lines:
                take(line)
                await checkpoint()


def has_input() -> bool:
    """Whether text was piped in. cron gives an empty pipe, and systemd /dev/null."""
    try:
        fd = sys.stdin.fileno()
        status = os.fstat(fd)
    except (AttributeError, OSError, ValueError):
        return False
    if not stat.S_ISFIFO(status.st_mode) or sys.platform == "win32":
        return status.st_size > 0
    poll = select.poll()
    poll.register(fd, select.POLLIN)
    events = dict(poll.poll(0)).get(fd, 0)
    return bool(events & select.POLLIN or not events)  # data waits, or the writer is still at work


def _decoder(encoding: str | None, remedy: str = _NAME_THE_ENCODING) -> "Decoder":
    from lcmkit._files.decoding import Decoder

    return Decoder("Standard input", remedy, encoding)


async def _read() -> bytes:
    """Read in a thread, because no event loop can wait on every kind of standard input.

    Windows waits only on sockets, and macOS not on every terminal. The thread is a daemon, so
    that a read which never ends does not hold up the exit.
    """
    if sys.stdin is None:
        raise InputError("There is no standard input. Pipe text in, or give the rows as arguments.")
    return await off_loop(partial(_read_blocking, sys.stdin.fileno()))


def _read_blocking(fd: int) -> bytes:
    while True:
        try:
            return os.read(fd, _CHUNK)
        except BlockingIOError:  # the program that started us left it non-blocking
            select.select([fd], [], [])
