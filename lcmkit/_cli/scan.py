"""`lcmkit scan`"""

import sys
from collections.abc import Awaitable, Callable
from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import quote

from lcmkit._cli.command import Option, command
from lcmkit._cli.output import printable
from lcmkit._cli.runner import run
from lcmkit._diagnostics.printing import quoted
from lcmkit._errors import InputError

if TYPE_CHECKING:
    from lcmkit_transports import FoundDevice, Scan

_MAX_SECONDS = 600
_BACKPACK = "backpack=matrix-orbital"
_PWM_TITLE = "PWM chips, to dim the backlight of a gpio: or spi: link"
_ADVICE = (
    "The options after ? are examples: set them to your backpack, pins or address.\n"
    "Then try: lcmkit show 16x2 LINK Hello"
)


@command(
    Option("--seconds", "N", "Listen this long for BLE. 0 skips it.", type=float, default=4),
    Option("--all everything", "", "Also list BLE devices that advertise no UART.", default=False),
    example="scan --seconds 0",
)
def scan(seconds: float, everything: bool) -> None:
    """List this computer's ports and buses, as links to paste."""
    import lcmkit_transports as transports

    if not 0 <= seconds <= _MAX_SECONDS:
        raise InputError(f"--seconds takes 0 to {_MAX_SECONDS}, not {seconds:g}.")

    async def survey() -> None:
        found = await _list("Serial ports", _serial_link, transports.find_serial_ports())
        if sys.platform == "linux":
            gpio = partial(_link, "gpio", "rs=25&e=24&data=23,17,18,22")
            i2c, spi = partial(_link, "i2c", "addr=0x27"), partial(_link, "spi", "dc=25")
            found += await _list("GPIO chips", gpio, transports.find_gpio_chips())
            found += await _list("I2C buses", i2c, transports.find_i2c_buses())
            found += await _list("SPI devices", spi, transports.find_spi_devices())
            found += await _list("Framebuffers", _framebuffer, transports.find_framebuffers())
            await _list(
                _PWM_TITLE, lambda find: f"pwm={find.device}", transports.find_pwm_channels()
            )
        if seconds:
            adapters = transports.find_ble_adapters(seconds, everything=everything)
            found += await _list("BLE UART adapters", partial(_link, "ble", _BACKPACK), adapters)
        print(f"\n{_ADVICE}" if found else "\nWith no hardware, try: lcmkit show 16x2 sim: Hello")

    run(survey)


async def _list(
    title: str, spell: Callable[["FoundDevice"], str], search: Awaitable["Scan"]
) -> int:
    """Print each device as `spell` writes it for pasting, and return how many there are."""
    print(title, flush=True)
    scan = await search
    links = [spell(find) for find in scan.devices]
    width = max(map(len, links), default=0)
    for link, find in zip(links, scan.devices, strict=True):
        _print_item(f"{link:{width}}  {find.description}")
    for note in scan.notes or ([] if links else ["None found."]):
        _print_item(note)
    return len(links)


def _link(scheme: str, options: str, find: "FoundDevice") -> str:
    device = quote(find.device, safe="/:", errors="surrogateescape")
    return quoted(f"{scheme}:{device}{'?' * bool(options)}{options}")


def _serial_link(find: "FoundDevice") -> str:
    is_board = find.description.startswith("MicroPython")
    return _link("serial", "backpack=micropython" if is_board else _BACKPACK, find)


def _framebuffer(find: "FoundDevice") -> str:
    """Its module too, which follows from its size."""
    return f"fb-{find.description.partition(',')[0]} {_link('fb', '', find)}"


def _print_item(text: str) -> None:
    """On one line, so that a device's name cannot pass for another entry."""
    print("  " + printable(" ".join(text.splitlines())).rstrip())
