"""MicroPython's raw REPL: stop what runs, start a program, and hand the REPL back."""

import anyio
from anyio.abc import ByteStream

from lcmkit._errors import DeviceError, UnsupportedError
from lcmkit._ports.base import receive

_RAW, _FRIENDLY, _INTERRUPT, _END, _PASTE = b"\x01", b"\x02", b"\x03", b"\x04", b"\x05A\x01"
_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
_MORE = b"\x01"
_ANSWER_SECONDS = 0.3
_UNWIND_SECONDS = 0.02  # an interrupt empties the board's buffer, so nothing may follow it at once


class Repl:
    def __init__(self, stream: ByteStream, baud: int) -> None:
        self._stream = stream
        self._byte_seconds = 10 / baud
        self.unread = b""

    async def enter(self, seconds: float) -> bool:
        """Whether MicroPython answered within that time."""
        deadline = anyio.current_time() + seconds
        while True:
            await self._stream.send(_INTERRUPT)
            await anyio.sleep(_UNWIND_SECONDS)
            await self._stream.send(_INTERRUPT + _RAW)
            if await self._skip_past(_BANNER, 200):
                return True
            if anyio.current_time() >= deadline:
                return False

    async def start(self, program: bytes) -> None:
        """Paste a program, one window at a time, so that no small buffer overflows."""
        await self._stream.send(_PASTE)
        if not await self._skip_past(b"R\x01", 200):
            if b"R\x00" in self.unread or _BANNER in self.unread:
                raise UnsupportedError("The board's MicroPython is too old. Flash 1.21 or later.")
            raise _stopped()
        while len(self.unread) < 3:  # the window's size, and a spare window that is left unused
            if not await self._hear(_ANSWER_SECONDS):
                raise _stopped()
        window, self.unread = int.from_bytes(self.unread[:2], "little"), self.unread[3:]
        if not 0 < window <= 256:
            raise _stopped()
        for start in range(0, len(program), window):
            await self._stream.send(piece := program[start : start + window])
            if len(piece) == window and not await self._skip_past(_MORE, window, patience=1):
                raise _stopped()
        await self._stream.send(_END)

    async def leave(self) -> None:
        self.unread = b""
        await self._stream.send(_INTERRUPT)
        await self._skip_past(_END + b">", 200)
        await self._stream.send(_FRIENDLY)
        await self._skip_past(b">>> ", 200)

    async def _skip_past(self, mark: bytes, size: int, patience: float = _ANSWER_SECONDS) -> bool:
        """`size` is how many bytes may be on the wire before it."""
        deadline = anyio.current_time() + patience + size * self._byte_seconds
        while mark not in self.unread:
            self.unread = self.unread[-len(_BANNER) - 2 :]
            if not await self._hear(deadline - anyio.current_time()):
                return False
        self.unread = self.unread.partition(mark)[2]
        return True

    async def _hear(self, seconds: float) -> bool:
        with anyio.move_on_after(seconds) as scope:
            self.unread += await receive(self._stream)
        return not scope.cancelled_caught


def _stopped() -> DeviceError:
    return DeviceError("The board stopped answering while it was set up. Check its cable.")
