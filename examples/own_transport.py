"""A transport that lcmkit lacks: a backpack behind a serial server that speaks UDP.

python examples/own_transport.py ['udp://HOST:8899?backpack=matrix-orbital']
"""

import argparse
from urllib.parse import urlsplit

import anyio
import rich
from anyio.abc import ByteStream, ConnectedUDPSocket, SocketAttribute, UDPSocket

import lcmkit
from lcmkit.emulator import Emulator

TEXT = "Hello over UDP"


class UdpStream(ByteStream):
    """A fault is an OSError. lcmkit then closes the stream, and connects again."""

    def __init__(self, socket: ConnectedUDPSocket) -> None:
        self._socket = socket

    async def send(self, item: bytes) -> None:
        await self._socket.send(item)

    async def receive(self, max_bytes: int = 65536) -> bytes:
        return await self._socket.receive()

    async def send_eof(self) -> None:
        """UDP has none."""

    async def aclose(self) -> None:
        await self._socket.aclose()


async def open_udp(address: str, baud: int) -> UdpStream:
    """`address` is what follows `udp:`. The serial server has its baud rate set already."""
    parts = urlsplit(address)
    return UdpStream(await anyio.create_connected_udp_socket(parts.hostname, parts.port))


# As an entry point in the group lcmkit.schemes, this would make udp: work in every command too.
UDP = lcmkit.Scheme("udp", "stream", open_udp)


async def greet(url: str) -> None:
    async with lcmkit.open_display("16x2", lcmkit.Link(url, scheme=UDP)) as lcd:
        await lcd.show(TEXT)


async def serve(socket: UDPSocket, emulator: Emulator) -> None:
    """Stands in for the serial server, until the text has arrived."""
    async with await emulator.link.connect() as backpack:
        while not emulator.shows(TEXT):
            packet, _ = await socket.receive()
            await backpack.send(packet)


async def greet_the_emulator() -> None:
    options = "backpack=matrix-orbital&boot=0"
    emulator = Emulator("16x2", f"serial:?{options}")
    socket = await anyio.create_udp_socket(local_host="127.0.0.1")
    async with socket, anyio.create_task_group() as tasks:
        tasks.start_soon(serve, socket, emulator)
        await greet(f"udp://127.0.0.1:{socket.extra(SocketAttribute.local_port)}?{options}")
    rich.print(emulator)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?")
    if url := parser.parse_args().link:
        anyio.run(greet, url)
    else:
        anyio.run(greet_the_emulator)
