"""A module, a backpack that takes lines of text, and a link that appends to a file."""

import anyio
from anyio.abc import ByteStream

import lcmkit
from lcmkit_protocols import CharacterTraits, Dialect, Send

MODULE = lcmkit.CharacterModule(name="tiny-12x2", columns=12, rows=2)


class Tty(Dialect):
    name = "tty"
    traits = CharacterTraits(glyph_slots=0, address_cost=4)

    def start(self):
        return [Send(b"clear\n", "Clear")]

    def write(self, runs):
        return [Send(b"%d,%d %s\n" % run, "Text") for run in runs]

    def nothing(self, *arguments):
        return []

    resync = define = control = place = light = nothing


class File(ByteStream):
    def __init__(self, file):
        self._file = file

    async def send(self, item):
        await self._file.write(item)

    async def receive(self, max_bytes=65536):
        await anyio.sleep_forever()

    async def send_eof(self):
        raise NotImplementedError

    async def aclose(self):
        await self._file.aclose()


async def open_file(path, baud, banner=""):
    stream = File(await anyio.open_file(path, "ab"))
    await stream.send(f"{banner}{baud}\n".encode())
    return stream


FILE = lcmkit.Scheme("file", "stream", open_file, options=("banner",))
