"""The emulated bridge, spoken to directly or through a port."""

import math
from contextlib import asynccontextmanager
from random import Random

import anyio
from anyio.abc import ByteStream
from anyio.lowlevel import checkpoint

from lcmkit._ports.bridge import BridgePort
from lcmkit._runtime.tasks import background_tasks
from lcmkit.emulator._boards.bridge import EmulatedBridge
from lcmkit.emulator._clock import ChipClock
from lcmkit_protocols import Timing
from tests.bridge.noise import Noise


class EmulatedBoard(EmulatedBridge):
    def __init__(self, module, pins, model="mega"):
        self.clock = ChipClock()
        self.pin_count = {"uno": 20, "mega": 70}[model]
        super().__init__(module, pins, self.clock, 115_200)

    def talk(self, data):
        for byte in data:
            self.receive(byte)
        return self.take_output()

    def rest(self, seconds):
        self.clock.now = self.circuit.clock.now + seconds


class Line(ByteStream):
    """Bytes reach the board at once, and its answers take `latency` to come back."""

    def __init__(self, board, latency=0.0):
        self.board = board
        self.latency = latency
        self.to_board, self.to_host = Noise(Random(1)), Noise(Random(2))
        self.deaf_until = -math.inf
        self.sent = []
        self.most_unanswered = self._unanswered = 0
        self._answered_at = anyio.current_time()
        self._answers = []
        self._news = anyio.Event()

    async def send(self, item):
        await checkpoint()
        now = anyio.current_time()
        self.sent.append((now, item))
        if now >= self.deaf_until:
            self._unanswered += len(item)
            self.most_unanswered = max(self.most_unanswered, self._unanswered)
            self.board.rest(max(0.0, now - self._answered_at))
            self._answered_at = now + self.latency
            self.answer(self.to_host(self.board.talk(self.to_board(item))), len(item))

    def answer(self, data, size=0):
        self._answers.append((anyio.current_time() + self.latency, data, size))
        self._news.set()

    async def receive(self, max_bytes=65536):
        data = b""
        while not data:
            while not self._answers:
                self._news = anyio.Event()
                await self._news.wait()
            await anyio.sleep_until(self._answers[0][0])
            _, data, size = self._answers.pop(0)
            self._unanswered -= size
        return data

    async def send_eof(self):
        raise NotImplementedError

    async def aclose(self):
        pass


@asynccontextmanager
async def connected(line, pins, **options):
    options = {"baud": 115_200, "boot": None, **options}
    port = BridgePort(line, pins, Timing(600e-9, 600e-9), **options)
    async with background_tasks() as tasks:
        tasks.start_soon(port._listen)
        await port.prepare()
        yield port
