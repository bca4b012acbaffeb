"""Links as users give them."""

from collections.abc import Awaitable, Callable
from dataclasses import KW_ONLY, dataclass

from anyio.abc import ByteStream

from lcmkit_transports import GpioLines, I2cDevice, SpiDevice


@dataclass(frozen=True)
class Link:
    """A link string whose device you open yourself. This is how a new transport plugs in.

    `text` says how the module is wired, and its scheme says what `connect` must return:
    `GpioLines` for `gpio:`, `I2cDevice` for `i2c:`, `SpiDevice` for `spi:`, and an anyio
    `ByteStream` for `serial:`, `tcp:` and `ble:`. Line levels are packed from bit 0 upwards: first
    the data lines, then those of rs, e, e2, rw, wr, rd, cs, cs2, reset, backlight, red, green and
    blue that `text` names.
    """

    text: str
    _: KW_ONLY
    connect: Callable[[], Awaitable[GpioLines | I2cDevice | SpiDevice | ByteStream]] | None = None
    """Opens the device, at first and again after every fault. lcmkit closes it."""
    dim: Callable[[float], Awaitable[object]] | None = None
    """Sets the backlight's brightness, from 0 to 1."""
