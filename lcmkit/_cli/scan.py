"""`lcmkit scan`"""

import sys
from collections.abc import Awaitable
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
        pins = "rs=25&e=24&data=23,17,18,22"
        found = await _list("Serial ports", "serial", _BACKPACK, discovery.find_serial_ports())
        if sys.platform == "linux":
            found += await _list("GPIO chips", "gpio", pins, discovery.find_gpio_chips())
            found += await _list("I2C buses", "i2c", "addr=0x27", discovery.find_i2c_buses())
            found += await _list("SPI devices", "spi", "dc=25", discovery.find_spi_devices())
        if seconds:
            adapters = discovery.find_ble_adapters(seconds, everything=everything)
            found += await _list("BLE UART adapters", "ble", _BACKPACK, adapters)
        print(f"\n{_ADVICE}" if found else "\nWith no hardware, try: lcmkit show 16x2 sim: Hello")

    run(context, survey)


async def _list(title: str, scheme: str, options: str, search: Awaitable["Findings"]) -> int:
    print(title, flush=True)
    findings = await search
    links = [_link(scheme, find.device, options) for find in findings.finds]
    width = max(map(len, links), default=0)
    for link, find in zip(links, findings.finds, strict=True):
        _print_item(f"{link:{width}}  {find.description}")
    for note in findings.notes or ([] if links else ["None found."]):
        _print_item(note)
    return len(links)


def _link(scheme: str, device: str, options: str) -> str:
    return quoted(f"{scheme}:{quote(device, safe='/:', errors='surrogateescape')}?{options}")


def _print_item(text: str) -> None:
    """On one line, so that a device's name cannot pass for another entry."""
    print("  " + printable(" ".join(text.splitlines())).rstrip())
