"""Async I/O for small displays, on asyncio and trio. It knows nothing of displays.

Each opener returns a transport, which you close with `aclose`. A byte stream (serial, TCP, BLE) is
a plain `anyio.abc.ByteStream`. A fault is an `OSError`. A library loads only when it is needed.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lcmkit_transports import runtime as runtime
from lcmkit_transports._contracts import (
    Framebuffer,
    GpioLines,
    I2cDevice,
    Message,
    PixelFormat,
    Pwm,
    SpiDevice,
    Stroke,
)
from lcmkit_transports._errors import MissingExtraError, TransportError

if TYPE_CHECKING:
    from lcmkit_transports._ble import open_ble
    from lcmkit_transports._discovery import (
        FoundDevice,
        Scan,
        find_ble_adapters,
        find_framebuffers,
        find_gpio_chips,
        find_i2c_buses,
        find_pwm_channels,
        find_serial_ports,
        find_spi_devices,
    )
    from lcmkit_transports._framebuffer import backlight_of, open_backlight, open_framebuffer
    from lcmkit_transports._gpio import open_gpio
    from lcmkit_transports._i2c import i2c_clock, open_i2c
    from lcmkit_transports._pwm import PI_PWM_LINES, open_pwm
    from lcmkit_transports._serial import open_serial
    from lcmkit_transports._spi import open_spi
    from lcmkit_transports._tcp import open_tcp
else:
    _HOMES = {
        "PI_PWM_LINES": "_pwm",
        "i2c_clock": "_i2c",
        **dict.fromkeys(("backlight_of", "open_backlight", "open_framebuffer"), "_framebuffer"),
        **{
            f"open_{bus}": f"_{bus}"
            for bus in ("ble", "gpio", "i2c", "pwm", "serial", "spi", "tcp")
        },
    }

    def __getattr__(name: str) -> object:
        """A program loads only the transports that it uses."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES.get(name, '_discovery')}"), name)


__all__ = [
    "PI_PWM_LINES",
    "FoundDevice",
    "Framebuffer",
    "GpioLines",
    "I2cDevice",
    "Message",
    "MissingExtraError",
    "PixelFormat",
    "Pwm",
    "Scan",
    "SpiDevice",
    "Stroke",
    "TransportError",
    "backlight_of",
    "find_ble_adapters",
    "find_framebuffers",
    "find_gpio_chips",
    "find_i2c_buses",
    "find_pwm_channels",
    "find_serial_ports",
    "find_spi_devices",
    "i2c_clock",
    "open_backlight",
    "open_ble",
    "open_framebuffer",
    "open_gpio",
    "open_i2c",
    "open_pwm",
    "open_serial",
    "open_spi",
    "open_tcp",
]
