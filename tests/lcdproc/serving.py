"""The whole front end, on loopback and an emulated display."""

from contextlib import asynccontextmanager

import anyio
from anyio.streams.buffered import BufferedByteReceiveStream

import lcmkit
from lcmkit._files.addresses import Address
from lcmkit._files.lcdproc_tables import LcdprocSettings
from lcmkit._serve.lcdproc.front_end import LcdprocFrontEnd
from lcmkit._serve.served import ServedDisplay
from tests.lcdproc.desk import EVENTS

PATIENCE = 20


class Peer:
    def __init__(self, stream):
        self.stream, self._lines = stream, BufferedByteReceiveStream(stream)

    async def line(self):
        with anyio.fail_after(PATIENCE):
            return (await self._lines.receive_until(b"\n", 10_000)).decode()

    async def say(self, *lines):
        """The replies, without the events."""
        await self.stream.send("".join(f"{line}\n" for line in [*lines, "noop"]).encode())
        replies = []
        while (line := await self.line()) != "noop complete":
            replies += [] if line.startswith(EVENTS) else [line]
        return replies

    async def show(self, text, *more):
        lines = ["hello", "screen_add s", "widget_add s w string", f"widget_set s w 1 1 {{{text}}}"]
        assert set((await self.say(*lines, *more))[1:]) == {"success"}

    async def hear(self, wanted):
        while await self.line() != wanted:
            pass


class Site:
    def __init__(self, served, port):
        self.served, self.lcd, self.port = served, served.display, port
        self.glass = served.display.emulator
        self.peers = []

    async def connect(self):
        self.peers.append(Peer(await anyio.connect_tcp("127.0.0.1", self.port)))
        return self.peers[-1]

    async def until(self, condition):
        with anyio.fail_after(PATIENCE):
            while not condition():  # noqa: ASYNC110 (the emulator has no event)
                await anyio.sleep(0.01)

    async def shows(self, text):
        await self.until(lambda: text in self.glass.text)


@asynccontextmanager
async def serving(module="16x2", link="sim:", display=(), **settings):
    settings = LcdprocSettings(Address("127.0.0.1", 0), **{"heartbeat": False, **settings})
    async with lcmkit.open_display(module, link, refresh=None, **dict(display)) as lcd:
        served = ServedDisplay("lcd", lcd)
        async with LcdprocFrontEnd(settings)({"lcd": served}) as url:
            site = Site(served, int(url.rpartition(":")[2]))
            try:
                yield site
            finally:
                for peer in site.peers:
                    await peer.stream.aclose()
