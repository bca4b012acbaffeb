"""Stands where a Pico's `machine` would, in MicroPython's Unix port. Pins are as an RP2040's.

Each change is a line on the socket that LCMKIT_BOARD names: a time in µs, a word and numbers.
"""

import os
import socket
import time

_socket = socket.socket(socket.AF_UNIX, socket.SOCK_STREAM)
_socket.connect(b"\1\0" + os.getenv("LCMKIT_BOARD").encode() + b"\0")
_handlers, _levels = {}, {}


def _tell(*words):
    _socket.write(f"{time.ticks_us()} " + " ".join(map(str, words)) + "\n")


def _ask(*words):
    _tell(*words)
    answer = _socket.readline().strip()
    if answer.startswith(b"!"):
        raise OSError(int(answer[1:]))
    return bytes.fromhex(answer.decode())


def take_edges():
    """The keys' interrupts, which can strike here only while the agent polls."""
    edges = _ask("edges") if _handlers else b""
    for edge in edges:
        pin, level = divmod(edge, 2)
        _levels[pin] = level
        if _handlers.get(pin):
            _handlers[pin](Pin(pin))


class Pin:
    IN, OUT, PULL_UP, IRQ_FALLING, IRQ_RISING = 0, 1, 1, 4, 8

    def __init__(self, number, mode=None, pull=None, value=None):
        if not 0 <= number < 30:
            raise ValueError("invalid pin")
        self.number = number
        if mode is not None:
            self.init(mode, pull, value)

    def init(self, mode, pull=None, value=None):
        if mode == Pin.OUT:
            _tell("out", self.number, value)
        elif pull:
            _levels[self.number] = _ask("pull", self.number)[0]
        else:
            _tell("in", self.number)

    def __call__(self, level=None):
        if level is not None:
            return _tell("out", self.number, level)
        return _levels[self.number] if self.number in _levels else _ask("get", self.number)[0]

    def irq(self, handler, trigger=12, hard=False):
        _handlers[self.number] = handler


class PWM:
    def __init__(self, pin, freq, duty_u16):
        self.pin = pin.number
        self.duty_u16(duty_u16)

    def duty_u16(self, duty):
        _tell("duty", self.pin, duty)


class I2C:
    def __init__(self, number, sda, scl, freq):
        if (sda.number % 4, scl.number % 4) != (2 * number, 2 * number + 1):
            raise ValueError("bad SDA pin")
        self.freq = freq
        _tell("bus", freq, sda.number, scl.number)

    def __repr__(self):
        return f"I2C(freq={self.freq})"

    def writeto(self, address, data):
        if len(data) * 9 / self.freq > 0.05:
            raise OSError(110)
        _ask("write", address, bytes(data).hex() or "-")
        return len(data)

    def readfrom(self, address, count):
        return _ask("read", address, count)

    def readfrom_mem(self, address, register, count):
        self.writeto(address, bytes([register]))
        return self.readfrom(address, count)

    def scan(self):
        return list(_ask("scan"))


class SPI:
    def __init__(self, number, baudrate, polarity, phase, sck, mosi, miso):
        if (sck.number % 4, mosi.number % 4) != (2, 3) or {
            sck.number >> 3 & 1,
            mosi.number >> 3 & 1,
        } != {number}:
            raise ValueError("bad SCK pin")
        self.pins = sck.number, mosi.number
        self.init(baudrate)

    def __repr__(self):
        return f"SPI(baudrate={self.baudrate})"

    def init(self, baudrate):
        self.baudrate = baudrate
        _tell("bus", baudrate, *self.pins)

    def write(self, data):
        _tell("shift", bytes(data).hex())
