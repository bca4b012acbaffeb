"""Links as users give them, and kinds of link that users add."""

from collections.abc import Awaitable, Callable
from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias

from anyio.abc import ByteStream

from lcmkit_transports import Framebuffer, GpioLines, I2cDevice, SpiDevice

Transport: TypeAlias = GpioLines | I2cDevice | SpiDevice | Framebuffer | ByteStream


@dataclass(frozen=True)
class Scheme:
    """A kind of link of your own, such as `udp:`, for a `Link` or a plug-in's entry point."""

    name: str
    kind: Literal["gpio", "i2c", "spi", "stream"]
    """What its transport is. The link takes that kind's options: for a stream, `backpack=`."""
    opener: Callable[..., Awaitable[Transport]]
    """Called as `open_gpio`, `open_i2c`, `open_spi` or `open_serial` of `lcmkit_transports` is.

    The first argument is what follows the colon. Any of `options` come as keywords, with strings.
    """
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Link:
    """A link string, with a transport, a dimmer or a scheme of your own.

    `text` says how the module is wired, and its scheme says what `connect` must return:
    `GpioLines` for `gpio:`, `I2cDevice` for `i2c:`, `SpiDevice` for `spi:`, and an anyio
    `ByteStream` for `serial:`, `tcp:` and `ble:`. Line levels are packed from bit 0 upwards: first
    the data lines, then those of rs, e, e2, rw, wr, rd, cs, cs2, cs3, reset, backlight, red,
    green and blue that `text` names.
    """

    text: str
    _: KW_ONLY
    connect: Callable[[], Awaitable[Transport]] | None = None
    """Opens the transport, at first and again after every fault. lcmkit closes it."""
    dim: Callable[[float], Awaitable[object]] | None = None
    """Sets the backlight's brightness, from 0 to 1."""
    scheme: Scheme | None = None
    """The scheme that `text` starts with, if it is neither built in nor installed."""
