"""Each call carries one burst and, once begun, runs to its end. A fault is an `OSError`."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

Stroke = tuple[Sequence[int], float, float, int, bool]
"""`(states, hold, pause, inputs, sample)`, with times in seconds.

Make the lines in the mask `inputs` inputs and the others outputs. Drive each of `states` in turn,
and keep each for at least `hold`. If `sample`, then read the lines. Change nothing more until
`pause` has passed since the last state, even if the next change comes in a later burst.
"""

Message = tuple[int | None, bytes | int]
"""`(register, data)` to write, or `(register, count)` to read. The register may be None.

A long write may be cut at any even length, if each piece starts with the register again.
"""


class GpioLines(Protocol):
    """Lines whose levels are the bits of an integer."""

    async def play(self, strokes: Sequence[Stroke]) -> list[int]:
        """Play the strokes, and return the levels that were sampled."""

    async def aclose(self) -> None:
        """Release the lines."""


class I2cDevice(Protocol):
    """One address on an I2C bus."""

    async def transfer(self, messages: Sequence[Message]) -> bytes:
        """Carry out the messages in order, and return all that was read."""

    async def aclose(self) -> None:
        """Let go of the address."""


class SpiDevice(Protocol):
    """A write-only SPI device with a few side lines, such as D/C.

    It may also have `transfer_at(clock, parts)`, which does the same at a slower clock, and
    `write_seconds`, which is what a short write has taken of late.
    """

    async def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        """For each `(levels, data)`, set the side lines and then clock out the data.

        Data of up to 256 bytes has one pulse of the device's select to itself.
        """

    async def aclose(self) -> None:
        """Close the device, and release its side lines."""


class Pwm(Protocol):
    """A PWM channel, which keeps running after it is closed."""

    async def set(self, level: float) -> None:
        """Set the share of the time, from 0 to 1, for which the line is active."""

    async def aclose(self) -> None:
        """Let go of the channel, and leave it running."""


class PixelFormat(NamedTuple):
    """How a framebuffer holds its picture. A pixel is in the host's byte order."""

    size: tuple[int, int]
    depth: int
    """In bits."""
    stride: int
    """The bytes from one row to the next."""
    start: int = 0
    """Where the first pixel on view is."""
    channels: tuple[tuple[int, ...], ...] = ()
    """The lowest bit and the width of red, green, blue and alpha. Empty if there are no colours."""
    inverse: bool = False
    """A set bit is black."""
    has_palette: bool = False


class Framebuffer(Protocol):
    """The memory of a panel that a kernel driver owns."""

    async def read_format(self) -> PixelFormat:
        """Ask how the picture is held. Another program may change that."""

    async def write(self, parts: Sequence[tuple[int, bytes]]) -> None:
        """Write each `(offset, data)`."""

    async def blank(self, off: bool) -> bool:
        """Switch the panel off or on, and return whether its driver can."""

    async def aclose(self) -> None:
        """Close the device. The picture stays."""
