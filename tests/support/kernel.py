"""Stand-ins for the kernel beneath gpiod, smbus2 and python-periphery, with an emulator behind.

Request numbers and struct layouts are those of linux/gpio.h, i2c-dev.h and spi/spidev.h.
"""

import ctypes
import errno
import fcntl
import os
import struct
import time
from contextlib import ExitStack
from types import SimpleNamespace
from unittest import mock

import gpiod
import smbus2.smbus2
from gpiod import _ext
from gpiod.line import Value

from lcmkit import ColorModule
from lcmkit._links import parse_link

PLAIN_I2C, SMBUS_BLOCKS, SMBUS_WORDS = 0x0EFF0009, 0x0C7F0000, 0x007F0000
SPI_BUFSIZ = 4096
SPI_MESSAGE = 0x40206B00


def refuse(number):
    return OSError(number, os.strerror(number))


class Kernel(ExitStack):
    """`attach` makes device files in `folder`, and returns the link that reaches the emulator."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.devices = {}
        self._by_inode = {}
        self._requests = {}  # by descriptor, which is quicker for the many GPIO calls
        selected = {}  # the I2C address of each descriptor
        real_ioctl, real_write, real_writev = fcntl.ioctl, os.write, os.writev

        def ioctl(fd, request, *arguments):
            if request == 0x0703:
                [selected[fd]] = arguments
            device = self._requests.get(fd) or self._by_inode.get(os.fstat(fd).st_ino)
            return (
                device.ioctl(request, *arguments) if device else real_ioctl(fd, request, *arguments)
            )

        def write(fd, data):
            device = self._by_inode.get(os.fstat(fd).st_ino)
            return device.write(selected[fd], data) if device else real_write(fd, data)

        def writev(fd, parts):
            device = self._by_inode.get(os.fstat(fd).st_ino)
            return device.writev(parts) if device else real_writev(fd, parts)

        for owner, name, stand_in in [
            (fcntl, "ioctl", ioctl),
            (os, "write", write),
            (os, "writev", writev),
            (smbus2.smbus2, "ioctl", ioctl),
            (_ext, "Chip", self._open_chip),
            (_ext, "LineConfig", LineConfig),
            (_ext, "LineSettings", SimpleNamespace),
        ]:
            self.enter_context(mock.patch.object(owner, name, stand_in))

    def attach(self, emulator, **options):
        wiring = parse_link(emulator.link.text, emulator.module)
        query = emulator.link.text.partition("?")[2]
        core = emulator._hardware
        core.clock.source = time.perf_counter
        if wiring.scheme == "i2c":
            return f"i2c:{self._add(I2cBus(core, wiring.address, **options))}?{query}"
        chip = self._add(GpioChip(core, wiring.pins.lines, self._requests))
        if wiring.scheme == "spi":
            return f"spi:{self._add(Spidev(core, self.devices[chip]))}?{query}&chip={chip}"
        return f"gpio:{chip}?{query}"

    def device(self, link):
        return self.devices[link.partition(":")[2].partition("?")[0]]

    def _add(self, device):
        device.path = path = self.folder / f"{type(device).__name__.lower()}{len(self.devices)}"
        path.touch()
        self.devices[str(path)] = self._by_inode[path.stat().st_ino] = device
        return str(path)

    def _open_chip(self, path):
        os.close(os.open(path, os.O_RDWR))
        if path not in self.devices:
            raise refuse(errno.ENOTTY)
        return self.devices[path]


class LineConfig(dict):
    def add_line_settings(self, offsets, settings):
        self.update(dict.fromkeys(offsets, settings))


class GpioChip:
    """Both the chip and its one request. Edges count at the real time of their calls."""

    chip_name = "gpiochip9"
    label = "stand-in"

    def __init__(self, core, wired, requests):
        self.offsets = list(wired)
        self.users = {}
        self.calls = 0
        self.fail_after = None
        self._requests = requests
        self._circuit, self._clock = core.circuit, core.clock
        self._levels = self._inputs = 0
        # A TFT's edges are too many to emulate singly, so those that come fast go in batches.
        self._batching = isinstance(core.circuit.module, ColorModule)
        self._batch, self._batch_time = [], 0.0

    def get_info(self):
        return gpiod.ChipInfo(self.chip_name, self.label, 54)

    def get_line_info(self, offset, watch):
        return SimpleNamespace(used=offset in self.users, consumer=self.users.get(offset))

    def get_line_name(self, offset):
        return None

    def close(self):
        pass

    def request_lines(self, config, consumer, event_buffer_size):
        assert list(config) == self.offsets
        self.users.update(dict.fromkeys(config, consumer))
        self.fd = os.open(self.path, os.O_RDWR)
        self._requests[self.fd] = self
        self.reconfigure_lines(config)
        return self

    def reconfigure_lines(self, config):
        self.flush()
        settings = list(enumerate(config[offset] for offset in self.offsets))
        self._inputs = sum((s.direction == _ext.DIRECTION_INPUT) << bit for bit, s in settings)
        self._levels = sum(s.output_value << bit for bit, s in settings)
        self._drive()

    def get_values(self, offsets, values):
        self.flush()
        self._clock.catch_up()
        levels = self._circuit.sample()
        values[:] = [Value(levels >> self.offsets.index(offset) & 1) for offset in offsets]

    def release(self):
        self.flush()
        self.users.clear()
        del self._requests[self.fd]
        os.close(self.fd)

    def ioctl(self, request, argument):
        assert request == 3 << 30 | 16 << 16 | 0xB4 << 8 | 0x0F
        bits, mask = struct.unpack("QQ", argument)
        if mask & self._inputs:
            raise refuse(errno.EPERM)
        self.calls += 1
        if self.calls == self.fail_after:
            raise refuse(errno.ENODEV)
        self._levels = self._levels & ~mask | bits & mask
        if not self._batching or self._inputs:
            self._drive()
            return
        if time.perf_counter() - self._batch_time > 0.0005:
            self.flush()
            self._clock.catch_up()
        self._batch.append(self._levels)
        self._batch_time = time.perf_counter()

    def flush(self):
        batch, self._batch = self._batch, []
        self._circuit.play(batch, 50e-9)

    def _drive(self):
        self._clock.catch_up()
        self._circuit.drive(self._levels, self._inputs)


class I2cBus:
    too_long = errno.EOPNOTSUPP

    def __init__(self, core, address, functions=PLAIN_I2C, longest=8192):
        self.cores = {address: core}
        self.transactions, self.addresses = [], []
        self.fail_after = None
        self._functions = functions
        self._longest = longest
        self._selected = None

    def write(self, address, data):
        """As in i2c-dev, one message to the selected address."""
        message = smbus2.i2c_msg.write(address, data)
        self.ioctl(0x0707, smbus2.smbus2.i2c_rdwr_ioctl_data.create(message))
        return message.len

    def ioctl(self, request, argument):
        if request == 0x0705:
            argument.value = self._functions
        elif request == 0x0703:
            self._selected = argument
        elif request == 0x0707:
            [message] = argument.msgs[: argument.nmsgs]
            if not self._functions & 1:
                raise refuse(errno.EOPNOTSUPP)
            if message.len > self._longest:
                raise refuse(self.too_long)
            self._write(message.addr, bytes(message))
        else:
            assert request == 0x0720
            self._smbus(argument)

    def _smbus(self, call):
        data, command = call.data.contents, bytes([call.command])
        if call.read_write == 1:
            self._write(self._selected, {1: b"", 2: command}[call.size])
            with (core := self.cores[self._selected]).clock.burst():
                [data.byte] = core.read(1)
            return
        if call.size == 8 and not self._functions & 0x08000000:
            raise refuse(errno.EOPNOTSUPP)
        block = bytes(data.block)
        rest = {1: b"", 2: block[:1], 3: block[:2], 8: block[1 : 1 + block[0]]}[call.size]
        self._write(self._selected, command + rest)

    def _write(self, address, data):
        if not (core := self.cores.get(address)):
            raise refuse(errno.ENXIO)
        self.transactions.append(data)
        self.addresses.append(address)
        failing = len(self.transactions) == self.fail_after
        with core.clock.burst():
            core.write(data[: len(data) // 2 | 1] if failing else data)
        if failing:
            raise refuse(errno.EREMOTEIO)


class Spidev:
    def __init__(self, core, side_lines):
        self.settings = {}
        self._core = core
        self._side_lines = side_lines

    def writev(self, parts):
        """Each part is a message of its own. A fault is raised only if it strikes the first."""
        written = 0
        for part in map(bytes, parts):
            try:
                self.ioctl(SPI_MESSAGE, SimpleNamespace(tx_buf=part, len=len(part)))
            except OSError:
                if written:
                    break
                raise
            written += len(part)
        return written

    def ioctl(self, request, argument, mutate=True):
        name = {0x40016B01: "mode", 0x40016B03: "bits", 0x40046B04: "clock"}.get(request)
        if name:
            self.settings[name] = argument[0]
            return
        if name := {0x80016B01: "mode", 0x80046B04: "clock"}.get(request):
            argument[0] = self.settings[name]
            return
        assert request == SPI_MESSAGE
        if argument.len > SPI_BUFSIZ:
            raise refuse(errno.EMSGSIZE)
        self._side_lines.flush()
        self._core.clock.catch_up()
        self._core.clock_out(
            ctypes.string_at(argument.tx_buf, argument.len), self.settings["clock"]
        )
