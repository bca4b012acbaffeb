"""Find the devices that a link could name. Nothing is written to any of them."""

import asyncio
import os
import re
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lcmkit_transports._ble import load_bleak
from lcmkit_transports._ble_profiles import PROFILES
from lcmkit_transports._console import console_advice, held_by_console
from lcmkit_transports._errors import MissingExtraError, TransportError, needs_extra, opening
from lcmkit_transports._framebuffer import FramebufferFile
from lcmkit_transports._pwm import PI_PWM_LINES
from lcmkit_transports.runtime import off_loop
from lcmkit_transports.runtime._asyncio_thread import AsyncioThread

_DEV = Path("/dev")
_SYS = Path("/sys")

_MICROPYTHON = {(0x2E8A, 0x0005), (0x303A, 0x4001)}  # on a Pico, and on an ESP32 with its own USB
_MICROPYTHONS_VENDOR = 0xF055
# A PWM chip's number changes between kernels. Its device is named after its address, which stays.
_PI_HEADER_PWM = {"1f00098000.pwm": PI_PWM_LINES["Pi 5"], "20c000.pwm": PI_PWM_LINES["Pi 1 to 4"]}


class FoundDevice(NamedTuple):
    """Something that a link could name."""

    device: str
    description: str
    """From the device itself, so it may hold any character."""


@dataclass
class Scan:
    """What one search found."""

    devices: list[FoundDevice] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Why the list may be incomplete."""

    def _note(self, text: object) -> None:
        if str(text) not in self.notes:
            self.notes.append(str(text))


async def find_serial_ports() -> Scan:
    """List the serial ports, by their stable names where they have them."""
    return await off_loop(_serial_ports)


async def find_gpio_chips() -> Scan:
    """List the GPIO chips."""
    return await off_loop(_gpio_chips)


async def find_i2c_buses() -> Scan:
    """List the I2C buses."""
    return await off_loop(_i2c_buses)


async def find_spi_devices() -> Scan:
    """List the spidev devices."""
    return await off_loop(_spi_devices)


async def find_framebuffers() -> Scan:
    """List the framebuffers. Each description starts with the size, as in `480x320, ...`."""
    return await off_loop(_framebuffers)


async def find_pwm_channels() -> Scan:
    """List PWM channels as `CHIP,CHANNEL`. Only a Raspberry Pi's header has them all listed."""
    return await off_loop(_pwm_channels)


async def find_ble_adapters(seconds: float, *, everything: bool = False) -> Scan:
    """Listen for UART services. Some adapters advertise none, and need `everything`."""
    thread = AsyncioThread.acquire()
    try:
        return await thread.run(partial(_ble_adapters, seconds, everything))
    except (MissingExtraError, TransportError) as error:
        return Scan(notes=[str(error)])
    finally:
        await thread.release()


def _serial_ports() -> Scan:
    from serial.tools.list_ports import comports

    # These names stay the same when a port is plugged in again, and ttyUSB0 may not.
    stable = {str(link.resolve()): str(link) for link in _nodes("serial/by-id/*")}
    ports = {
        port.device: _describe_port(port)
        for port in sorted(comports())
        if _attribute("tty", Path(port.device), "type") != "0"  # the kernel found no UART there
    }
    for link in _nodes("serial[0-9]"):  # pyserial leaves out the Raspberry Pi's mini UART
        stable[str(link.resolve())] = str(link)
        ports.setdefault(str(link.resolve()), "built-in UART")
    devices = [FoundDevice(stable.get(path, path), text) for path, text in ports.items()]
    held = [find.device for find in devices if held_by_console(find.device)]
    return Scan(devices, [console_advice(path) for path in held])


def _describe_port(port: Any) -> str:
    text = "" if port.description == "n/a" else str(port.description)
    is_known = (port.vid, port.pid) in _MICROPYTHON or port.vid == _MICROPYTHONS_VENDOR
    return f"MicroPython: {text}" if is_known or port.manufacturer == "MicroPython" else text


def _gpio_chips() -> Scan:
    scan = Scan()
    for path in _nodes("gpiochip*"):
        if path.is_symlink():  # a second name for a chip
            continue
        description = ""
        try:
            description = _describe_chip(str(path))
        except (MissingExtraError, TransportError) as error:
            scan._note(error)
        scan.devices.append(FoundDevice(str(path), description))
    return scan


def _describe_chip(path: str) -> str:
    with needs_extra("gpio"):
        import gpiod

    with opening(path, group="gpio", if_missing="It was unplugged."), gpiod.Chip(path) as chip:
        info = chip.get_info()
    return f"{info.label}, {info.num_lines} lines"


def _i2c_buses() -> Scan:
    devices = [
        FoundDevice(str(path), _attribute("i2c-dev", path, "name")) for path in _nodes("i2c-*")
    ]
    return Scan(devices)


def _spi_devices() -> Scan:
    scan = Scan()
    for path in _nodes("spidev*.*"):
        bus, _, select = path.name.removeprefix("spidev").partition(".")
        scan.devices.append(FoundDevice(str(path), f"bus {bus}, chip select {select}"))
    return scan


def _framebuffers() -> Scan:
    scan = Scan()
    for path in _nodes("fb[0-9]*"):
        try:
            with closing(FramebufferFile(str(path), os.O_RDONLY)) as device:
                width, height = device.read_format().size
        except TransportError as error:
            scan._note(error)
        else:
            name = _attribute("graphics", path, "name")
            scan.devices.append(FoundDevice(str(path), f"{width}x{height}, {name}"))
    return scan


def _pwm_channels() -> Scan:
    devices = []
    for path in _in_order((_SYS / "class/pwm").glob("pwmchip*")):
        chip, device = path.name.removeprefix("pwmchip"), (path / "device").resolve().name
        lines = next((lines for end, lines in _PI_HEADER_PWM.items() if device.endswith(end)), ())
        for channel, line in enumerate(lines):
            devices.append(FoundDevice(f"{chip},{channel}", f"{device}, GPIO{line} on the header"))
        if not lines:
            devices.append(
                FoundDevice(f"{chip},0", f"{device}, channels: {_attribute('pwm', path, 'npwm')}")
            )
    return Scan(devices)


async def _ble_adapters(seconds: float, everything: bool) -> Scan:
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
    scan = Scan(
        [
            FoundDevice(address, ", ".join(filter(None, (name, kind))))
            for address, (name, kind) in sorted(seen.items())
            if kind or everything
        ]
    )
    if others := len(seen) - len(scan.devices):
        scan._note(f"Other devices, with no UART service advertised: {others}. --all lists them.")
    return scan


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
