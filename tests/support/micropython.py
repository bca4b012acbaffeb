"""MicroPython's Unix port on a pty, as a board with an emulated module on its pins."""

import os
import re
import select
import signal
import socket
import subprocess
import sys
import tempfile
import termios
import threading
import tty
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import anyio
from anyio.abc import ByteStream

from lcmkit.emulator import Emulator
from tests.support.board_wiring import BoardWiring
from tests.support.streams import over_ble, over_pty, over_tcp

STAND_IN = Path(__file__).parents[1] / "micropython" / "stand_in"
# The interpreter is launched by a Python, which must not catch SIGINT in its place.
_DEAF = ["/bin/sh", "-c", 'trap "" INT; exec "$@"', "sh"]
_COMMAND = [*_DEAF, Path(sys.executable).with_name("micropython"), "-X", "heapsize=400K"]


class UnixBoard(ByteStream):
    """`far` is the cable, `glass` the module, and `link` what reaches it."""

    def __init__(self, glass, folder):
        self.glass, self.wiring = glass, BoardWiring(glass)
        self.sent, self.heard = [], b""
        self.to_board = self.to_host = lambda data: data
        """Each may damage what passes."""
        self.paths = [STAND_IN]
        self._path = str(folder / "pins")
        self._listener = socket.create_server(self._path, family=socket.AF_UNIX)
        self._pins, self._unread, self._process = None, b"", None
        self._master, self._slave = os.openpty()
        os.set_blocking(self._master, False)
        self._running = True
        self._thread = threading.Thread(target=self._serve_pins)
        self._thread.start()
        finish = glass._hardware.finish
        glass._hardware.finish = lambda: (self._take_pins(), finish())

    def start(self, *arguments):
        """As after a reset. The port stays open, as a USB UART's does."""
        self.stop()
        tty.setraw(self._slave)
        self._process = subprocess.Popen(
            [*_COMMAND, *arguments],
            stdin=self._slave,
            stdout=self._slave,
            stderr=self._slave,
            start_new_session=True,
            env={"MICROPYPATH": ":".join(map(str, self.paths)), "LCMKIT_BOARD": self._path},
        )

    async def boot(self, *arguments, until=b">>> "):
        self.heard = b""
        self.start(*arguments)
        await self.hears(until)

    async def hears(self, text):
        with anyio.fail_after(20):
            while text not in self.heard:  # noqa: ASYNC110
                await anyio.sleep(0.005)

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()
            with self.glass._clock.lock, self.wiring.lock:
                self._take_pins()
                self.wiring.restart()

    async def send(self, item):
        self.sent.append(item)
        data = self.to_board(item)
        if b"\x03" in data and self._interrupt():
            data = data.rpartition(b"\x03")[2]
        while data:
            await anyio.wait_writable(self._master)
            data = data[os.write(self._master, data) :]

    def _interrupt(self):
        """Only while it runs a program does it catch SIGINT, as only then does Ctrl-C interrupt."""
        if self._process.poll() is not None:
            return False
        self._process.send_signal(signal.SIGSTOP)  # or the program might end meanwhile
        os.waitid(os.P_PID, self._process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        if catches := int(re.search(r"SigCgt:\s*(\w+)", status)[1], 16) >> signal.SIGINT - 1 & 1:
            termios.tcflush(self._slave, termios.TCIFLUSH)
            self._process.send_signal(signal.SIGINT)
        self._process.send_signal(signal.SIGCONT)
        return catches

    async def receive(self, max_bytes=65536):
        while True:
            await anyio.wait_readable(self._master)
            with suppress(BlockingIOError):
                data = os.read(self._master, max_bytes)
                self.heard = (self.heard + data)[-4000:]
                if data := self.to_host(data):
                    return data

    async def send_eof(self):
        pass

    async def aclose(self):
        pass

    def close(self):
        self.stop()
        self._running = False
        self._thread.join()
        for each in self._listener, self._pins:
            each and each.close()
        os.close(self._master)
        os.close(self._slave)

    def _serve_pins(self):
        while self._running:
            ready, _, _ = select.select([*filter(None, [self._listener, self._pins])], [], [], 0.02)
            if self._listener in ready:
                with self.glass._clock.lock, self.wiring.lock:
                    self._pins and self._pins.close()
                    self._pins, self._unread = self._listener.accept()[0], b""
                    self._pins.setblocking(False)
            elif ready and not self._take_pins():
                threading.Event().wait(0.005)  # the board has gone

    def _take_pins(self):
        with self.glass._clock.lock, self.wiring.lock, suppress(OSError):
            while self._pins and (data := self._pins.recv(1 << 20)):
                *lines, self._unread = (self._unread + data).split(b"\n")
                for line in lines:
                    if (answer := self.wiring.take(line.decode())) is not None:
                        self._pins.sendall(answer.encode() + b"\n")
            return False
        return True


@asynccontextmanager
async def unix_board(module, options="", scheme="serial"):
    query = f"?backpack=micropython&baud=4000000{'&' * bool(options)}{options}"
    with tempfile.TemporaryDirectory() as folder:
        board = UnixBoard(Emulator(module, f"{scheme}:{query}"), Path(folder))

        async def connect():
            return board

        try:
            async with {"serial": over_pty, "tcp": over_tcp, "ble": over_ble}[scheme](
                connect
            ) as far:
                board.far, board.link = far, far.target + query
                await board.boot()
                yield board
        finally:
            board.close()
