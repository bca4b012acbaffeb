"""A shop backpack at the end of a byte stream."""

from anyio.abc import ByteStream

from lcmkit._ports.port import Port
from lcmkit_protocols.backpacks import Dialect


class BackpackPort(Port):
    def __init__(self, stream: ByteStream, dialect: Dialect, *, baud: int, boot: float | None) -> None:
        self._stream = stream
