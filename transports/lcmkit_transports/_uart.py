"""A serial port in the asyncio thread. Importing this loads pyserial."""

import asyncio
import logging
import os
import sys
from contextlib import AsyncExitStack, suppress

import serial
from serial_asyncio import connection_for_serial

from lcmkit_transports._console import console_advice, held_by_console
from lcmkit_transports._inbox import Inbox
from lcmkit_transports._locks import DeviceLock
from lcmkit_transports._serial_errors import opening_port
from lcmkit_transports.runtime._asyncio_thread import uncut

_STALL_SECONDS = 2.0
_DRAIN_MARGIN_SECONDS = 0.5
_OS_BUFFER = 4096

_logger = logging.getLogger("lcmkit.advice")


class _Port(serial.Serial):
    """pyserial-asyncio calls `flush` and `close` on the loop, where either can block for long."""

    if sys.platform != "win32":

        def read(self, size: int = 1) -> bytes:
            """pyserial's own calls `select`, which fails in an app with over 1024 open files."""
            try:
                data = os.read(self.fileno(), size)
            except BlockingIOError:
                return b""
            except OSError as error:
                raise serial.SerialException(*error.args) from error
            if not data:
                raise serial.SerialException("The port hung up.")
            return data

    def flush(self) -> None:
        pass

    def close(self) -> None:
        pass

    def release(self, discard: bool) -> None:
        with suppress(Exception):  # an unplugged port raises termios.error, which is no OSError
            if discard:
                self.reset_output_buffer()
            else:
                super().flush()
        if sys.platform == "win32":
            with suppress(Exception):  # Windows drops DTR first, which would reset an ESP32
                self.rts = False
        else:
            import fcntl

            with suppress(OSError):  # a forked child has the port open too, and would keep the lock
                fcntl.flock(self.fileno(), fcntl.LOCK_UN)
        with suppress(OSError):
            super().close()


class Uart(asyncio.Protocol):
    def __init__(self, path: str, baud: int, inbox: Inbox) -> None:
        self._path = path
        self._baud = baud
        self._inbox = inbox
        self._port = _Port(timeout=0, write_timeout=0, exclusive=True)
        self._written = asyncio.Event()

    async def open(self, clean_up: AsyncExitStack) -> None:
        if sys.platform == "linux":  # before it is opened, which may restart the board
            clean_up.callback(DeviceLock(self._path, None, self._path).release)
        clean_up.push_async_callback(self._release)
        await uncut(asyncio.to_thread(self._open_port))
        with opening_port(self._path, self._baud):
            loop = asyncio.get_running_loop()
            self._transport, _ = await connection_for_serial(loop, lambda: self, self._port)
        clean_up.callback(self._detach)
        self._transport.set_write_buffer_limits(high=0)  # resume only once the OS has every byte

    async def write(self, data: bytes) -> None:
        self._written.clear()
        self._transport.write(data)
        try:
            async with asyncio.timeout(self._wire_time(_OS_BUFFER + len(data)) + _STALL_SECONDS):
                await self._written.wait()
        except TimeoutError as error:
            self._inbox.fail(f"{self._path} takes no more data. Unplug it and plug it in.", error)

    def data_received(self, data: bytes) -> None:
        self._inbox.put(data)

    def resume_writing(self) -> None:
        self._written.set()

    def connection_lost(self, exc: Exception | None) -> None:
        if exc:
            message = f"{self._path} went away. Check its cable, and that nothing else reads it."
            self._inbox.fail(message, exc)
        self._written.set()

    def _open_port(self) -> None:
        with opening_port(self._path, self._baud):
            self._port.port, self._port.baudrate = self._path, self._baud
            self._port.open()
        if held_by_console(self._path):  # root can open it, and then shares it with the console
            _logger.warning(console_advice(self._path))

    def _detach(self) -> None:
        if self._transport.serial is not None:
            self._transport.flush()  # which discards
            self._transport.close()

    async def _release(self) -> None:
        if self._port.is_open:
            discard = self._inbox.failed or not await self._drained()
            try:
                await asyncio.to_thread(self._port.release, discard)
            except RuntimeError:  # the interpreter is exiting, and its pools take no more work
                self._port.release(discard)

    async def _drained(self) -> bool:
        """The OS's own wait for this has no time-out."""
        with suppress(OSError):
            limit = self._wire_time(self._port.out_waiting) + _DRAIN_MARGIN_SECONDS
            async with asyncio.timeout(limit):
                while left := self._port.out_waiting:  # noqa: ASYNC110 (there is no event)
                    await asyncio.sleep(self._wire_time(left))
            return True
        return False

    def _wire_time(self, count: int) -> float:
        return count * 10 / self._baud
