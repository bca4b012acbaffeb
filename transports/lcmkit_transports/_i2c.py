"""One I2C address through smbus2, on plain I2C hosts and on SMBus-only ones."""

import errno
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lcmkit_transports._contracts import I2cDevice, Message
from lcmkit_transports._errors import TransportError, opening
from lcmkit_transports._locks import DeviceLock
from lcmkit_transports._threaded import Threaded

_SELECT_ADDRESS = 0x0703  # I2C_SLAVE
_ADAPTERS = Path("/sys/class/i2c-dev")
_LONG_WRITE = 1024  # a whole SSD1306
_SHORT_WRITE = 32  # all that SMBus takes, and within what USB adapters do
# gschorcht's driver for the CH341 takes 26 bytes. It refuses more with EIO, as if nothing answered.
_CH341, _CH341_WRITE = "i2c-ch341-usb", 24
_NO_ANSWER = (errno.ENXIO, errno.EIO, 121)  # 121 is EREMOTEIO, a name that only Linux has
_USUAL_ADDRESSES = ((0x27, 0x3F, 0x20), (0x3C, 0x3D))  # of expanders, and of OLEDs
_NO_BUS = "Enable I2C (raspi-config, or modprobe i2c-dev). `lcmkit scan` lists the buses."


class _Client:
    def __init__(self, path: str, address: int) -> None:
        from smbus2 import I2cFunc, SMBus

        self.calls = 0
        self._path = path
        self._address = address
        self._bus = SMBus()
        try:
            with opening(path, group="i2c", if_missing=_NO_BUS):
                self._bus.open(path)
            self._select()
            self._lock = DeviceLock(path, address, f"0x{address:02x} on {path}")
        except BaseException:
            self._bus.close()
            raise
        self._plain = bool(self._bus.funcs & I2cFunc.I2C)
        self._blocks = bool(self._bus.funcs & I2cFunc.SMBUS_WRITE_I2C_BLOCK)
        self._most = _CH341_WRITE if _adapter_name(path).startswith(_CH341) else _LONG_WRITE

    def transfer(self, messages: Sequence[Message]) -> bytes:
        received = b""
        try:
            for register, data in messages:
                if isinstance(data, int):
                    received += self._read(register, data)
                elif self._plain:
                    self._write(register, data)
                else:
                    self._write_smbus(register, data)
        except OSError as error:
            raise TransportError(self._explain(error)) from error
        return received

    def close(self) -> None:
        self._bus.close()
        self._lock.release()

    def _select(self) -> None:
        """Select the address for `write`, which the kernel refuses if a driver holds it."""
        import fcntl

        assert self._bus.fd is not None
        try:
            fcntl.ioctl(self._bus.fd, _SELECT_ADDRESS, self._address)
        except OSError as error:
            raise TransportError(self._explain(error)) from error

    def _write(self, register: int | None, data: bytes) -> None:
        assert self._bus.fd is not None
        prefix = b"" if register is None else bytes([register])
        while data:
            self.calls += 1
            piece = data[: self._most]
            try:
                os.write(self._bus.fd, prefix + piece)  # one message, at less cost than `i2c_rdwr`
            except OSError as error:
                # An adapter refuses a message that is too long before it sends any of it.
                if len(piece) <= _SHORT_WRITE or error.errno not in (errno.ENOTSUP, errno.EINVAL):
                    raise
                self._most = _SHORT_WRITE
            else:
                data = data[len(piece) :]

    def _write_smbus(self, register: int | None, data: bytes) -> None:
        # Never a plain SMBus block write: its count byte would reach the pins.
        most = _SHORT_WRITE if self._blocks else 2
        for start in range(0, len(data), most):
            self.calls += 1
            piece = data[start : start + most]
            command, *rest = piece if register is None else (register, *piece)
            if not rest:
                self._bus.write_byte(self._address, command)
            elif len(rest) == 1:
                self._bus.write_byte_data(self._address, command, rest[0])
            elif self._blocks:
                self._bus.write_i2c_block_data(self._address, command, rest)
            else:
                self._bus.write_word_data(self._address, command, rest[0] | rest[1] << 8)

    def _read(self, register: int | None, count: int) -> bytes:
        self.calls += 1
        # The kernel makes these calls out of plain I2C where the host has no SMBus.
        if register is None:
            return bytes(self._bus.read_byte(self._address) for _ in range(count))
        return bytes(self._bus.read_byte_data(self._address, register + n) for n in range(count))

    def _explain(self, error: OSError) -> str:
        where = f"0x{self._address:02x} on {self._path}"
        if error.errno in _NO_ANSWER:
            group = next((group for group in _USUAL_ADDRESSES if self._address in group), ())
            others = " or ".join(f"addr=0x{a:02x}" for a in group if a != self._address)
            advice = f"try {others}" if others else "run `lcmkit doctor`"
            return f"Nothing answers at {where}. Check the wiring and power, or {advice}."
        if error.errno == errno.EBUSY:
            return f"A kernel driver holds {where}. Unbind it, or check the address."
        reason = os.strerror(error.errno) if error.errno else error
        return f"I2C failed at {where}: {reason}. Check the wiring and the pull-up resistors."


class _I2c(Threaded[_Client]):
    async def transfer(self, messages: Sequence[Message]) -> bytes:
        return await self._worker.run(self._blocking.transfer, messages)


async def open_i2c(path: str, address: int) -> I2cDevice:
    """Open one address on a bus such as /dev/i2c-1. Other processes are kept off it."""
    return await _I2c.open(f"0x{address:02x} on {path}", lambda: _Client(path, address))


def i2c_clock(path: str) -> int | None:
    """The bus's clock in hertz, if the device tree gives it. sysfs answers from memory."""
    adapter = (_ADAPTERS / Path(path).name / "device").resolve()
    for device in adapter, *adapter.parents:  # a multiplexer's channel has its parent's clock
        with suppress(OSError):
            return int.from_bytes((device / "of_node/clock-frequency").read_bytes())
    return None


def _adapter_name(path: str) -> str:
    try:
        return (_ADAPTERS / Path(os.path.realpath(path)).name / "name").read_text(errors="replace")
    except OSError:
        return ""
