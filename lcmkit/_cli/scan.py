"""`lcmkit scan`"""

import sys
from collections.abc import Awaitable, Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote

import typer

from lcmkit._cli.output import printable
from lcmkit._cli.runner import run
from lcmkit._diagnostics.printing import quoted
from lcmkit._errors import InputError

if TYPE_CHECKING:
    from lcmkit_transports._discovery import Findings

_MAX_SECONDS = 600
_BACKPACK = "backpack=matrix-orbital"
_PWM_TITLE = "PWM chips, to dim the backlight of a gpio: or spi: link"
_ADVICE = (
    "The options after ? are examples: set them to your backpack, pins or address.\n"
    "Then try: lcmkit show 16x2 LINK Hello"
)


def scan(
    context: typer.Context,
    seconds: Annotated[float, typer.Option(help="How long to listen for BLE; 0 skips it.")] = 4,
    everything: Annotated[
        bool, typer.Option("--all", help="Also list BLE devices that advertise no UART.")
    ] = False,
) -> None:
    """List ports, buses and BLE adapters, each with a link to paste. Writes to none of them."""
    from lcmkit_transports import _discovery as discovery

    if not 0 <= seconds <= _MAX_SECONDS:
        raise InputError(f"--seconds takes 0 to {_MAX_SECONDS}, not {seconds:g}.")

    async def survey() -> None:
        serial = partial(_link, "serial", _BACKPACK)
        found = await _list("Serial ports", serial, discovery.find_serial_ports())
        if sys.platform == "linux":
            gpio = partial(_link, "gpio", "rs=25&e=24&data=23,17,18,22")
            i2c, spi = partial(_link, "i2c", "addr=0x27"), partial(_link, "spi", "dc=25")
            found += await _list("GPIO chips", gpio, discovery.find_gpio_chips())
            found += await _list("I2C buses", i2c, discovery.find_i2c_buses())
            found += await _list("SPI devices", spi, discovery.find_spi_devices())
            await _list(_PWM_TITLE, "pwm={}".format, discovery.find_pwm_channels())
        if seconds:
            adapters = discovery.find_ble_adapters(seconds, everything=everything)
            found += await _list("BLE UART adapters", partial(_link, "ble", _BACKPACK), adapters)
        print(f"\n{_ADVICE}" if found else "\nWith no hardware, try: lcmkit show 16x2 sim: Hello")

    run(context, survey)


async def _list(title: str, spell: Callable[[str], str], search: Awaitable["Findings"]) -> int:
    """Print each device as `spell` writes it for pasting, and return how many there are."""
    print(title, flush=True)
    findings = await search
    links = [spell(find.device) for find in findings.finds]
    width = max(map(len, links), default=0)
    for link, find in zip(links, findings.finds, strict=True):
        _print_item(f"{link:{width}}  {find.description}")
    for note in findings.notes or ([] if links else ["None found."]):
        _print_item(note)
    return len(links)


def _link(scheme: str, options: str, device: str) -> str:
    return quoted(f"{scheme}:{quote(device, safe='/:', errors='surrogateescape')}?{options}")


def _print_item(text: str) -> None:
    """On one line, so that a device's name cannot pass for another entry."""
    print("  " + printable(" ".join(text.splitlines())).rstrip())
