"""Find the devices that a link could name. Nothing is written to any of them."""

import asyncio
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from lcmkit_transports._asyncio_thread import AsyncioThread
from lcmkit_transports._ble import load_bleak
from lcmkit_transports._ble_profiles import PROFILES
from lcmkit_transports._console import console_advice, held_by_console
from lcmkit_transports._errors import MissingExtraError, TransportError, needs_extra, opening
from lcmkit_transports._pwm import PI_1_TO_4_LINES, PI_5_LINES
from lcmkit_transports._worker import off_loop

_DEV = Path("/dev")
_SYS = Path("/sys")

# A PWM chip's number changes between kernels. Its device is named after its address, which stays.
_PI_HEADER_PWM = {"1f00098000.pwm": PI_5_LINES, "20c000.pwm": PI_1_TO_4_LINES}


@dataclass(frozen=True)
class Find:
    device: str
    description: str
    """From the device itself, so it may hold any character."""


@dataclass
class Findings:
    finds: list[Find] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Why the list may be incomplete."""

    def note(self, text: object) -> None:
        if str(text) not in self.notes:
            self.notes.append(str(text))


async def find_serial_ports() -> Findings:
    return await off_loop(_serial_ports)


async def find_gpio_chips() -> Findings:
    return await off_loop(_gpio_chips)


async def find_i2c_buses() -> Findings:
    return await off_loop(_i2c_buses)


async def find_spi_devices() -> Findings:
    return await off_loop(_spi_devices)


async def find_pwm_channels() -> Findings:
    """Each device is `CHIP,CHANNEL`. Only a Raspberry Pi's header has all its channels listed."""
    return await off_loop(_pwm_channels)


async def find_ble_adapters(seconds: float, *, everything: bool = False) -> Findings:
    """Listen for UART services. Some adapters advertise none, and need `everything`."""
    thread = AsyncioThread.acquire()
    try:
        return await thread.run(partial(_ble_adapters, seconds, everything))
    except (MissingExtraError, TransportError) as error:
        return Findings(notes=[str(error)])
    finally:
        await thread.release()


def _serial_ports() -> Findings:
    from serial.tools.list_ports import comports

    # These names stay the same when a port is plugged in again, and ttyUSB0 may not.
    stable = {str(link.resolve()): str(link) for link in _nodes("serial/by-id/*")}
    ports = {
        port.device: "" if port.description == "n/a" else port.description
        for port in sorted(comports())
        if _attribute("tty", Path(port.device), "type") != "0"  # the kernel found no UART there
    }
    for link in _nodes("serial[0-9]"):  # pyserial leaves out the Raspberry Pi's mini UART
        stable[str(link.resolve())] = str(link)
        ports.setdefault(str(link.resolve()), "built-in UART")
    finds = [Find(stable.get(path, path), text) for path, text in ports.items()]
    held = [find.device for find in finds if held_by_console(find.device)]
    return Findings(finds, [console_advice(path) for path in held])


def _gpio_chips() -> Findings:
    findings = Findings()
    for path in _nodes("gpiochip*"):
        if path.is_symlink():  # a second name for a chip
            continue
        description = ""
        try:
            description = _describe_chip(str(path))
        except (MissingExtraError, TransportError) as error:
            findings.note(error)
        findings.finds.append(Find(str(path), description))
    return findings


def _describe_chip(path: str) -> str:
    with needs_extra("gpio"):
        import gpiod

    with opening(path, group="gpio", if_missing="It was unplugged."), gpiod.Chip(path) as chip:
        info = chip.get_info()
    return f"{info.label}, {info.num_lines} lines"


def _i2c_buses() -> Findings:
    finds = [Find(str(path), _attribute("i2c-dev", path, "name")) for path in _nodes("i2c-*")]
    return Findings(finds)


def _spi_devices() -> Findings:
    findings = Findings()
    for path in _nodes("spidev*.*"):
        bus, _, select = path.name.removeprefix("spidev").partition(".")
        findings.finds.append(Find(str(path), f"bus {bus}, chip select {select}"))
    return findings


def _pwm_channels() -> Findings:
    finds = []
    for path in _in_order((_SYS / "class/pwm").glob("pwmchip*")):
        chip, device = path.name.removeprefix("pwmchip"), (path / "device").resolve().name
        lines = next((lines for end, lines in _PI_HEADER_PWM.items() if device.endswith(end)), ())
        for channel, line in enumerate(lines):
            finds.append(Find(f"{chip},{channel}", f"{device}, GPIO{line} on the header"))
        if not lines:
            finds.append(
                Find(f"{chip},0", f"{device}, channels: {_attribute('pwm', path, 'npwm')}")
            )
    return Findings(finds)


async def _ble_adapters(seconds: float, everything: bool) -> Findings:
    await load_bleak()
    from lcmkit_transports._radio import Radio, connected, explained, scanning

    async with Radio.get().turn:
        with explained("Cannot scan for BLE devices", "Check the Bluetooth radio."):
            async with scanning(None) as scanner:
                await asyncio.sleep(seconds)
            heard = scanner.discovered_devices_and_advertisement_data
            seen = {}
            for address, (device, advertised) in heard.items():
                kinds = (p.name for p in PROFILES if p.service in advertised.service_uuids)
                seen[address] = advertised.local_name or device.name, next(kinds, "")
            for profile in PROFILES:
                for device in await connected([profile.service], None):
                    seen[device.address] = device.name, f"{profile.name}, connected"
    findings = Findings(
        [
            Find(address, ", ".join(filter(None, (name, kind))))
            for address, (name, kind) in sorted(seen.items())
            if kind or everything
        ]
    )
    if others := len(seen) - len(findings.finds):
        findings.note(
            f"Other devices, with no UART service advertised: {others}. --all lists them."
        )
    return findings


def _nodes(pattern: str) -> list[Path]:
    return _in_order(_DEV.glob(pattern))


def _in_order(paths: Iterable[Path]) -> list[Path]:
    """In numeric order, so that i2c-10 follows i2c-2."""
    return sorted(paths, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(9), p.name))


def _attribute(kind: str, node: Path, name: str) -> str:
    try:
        return (_SYS / "class" / kind / node.name / name).read_text(errors="replace").strip()
    except OSError:
        return ""
