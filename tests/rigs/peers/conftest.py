"""Stand-ins for what lies beneath the makers' drivers: their boards' buses and pins."""

import sys
import time
from unittest.mock import MagicMock

import pytest

from lcmkit.emulator import Emulator

BENEATH = (
    *("busio", "digitalio", "micropython", "circuitpython_typing", "circuitpython_typing.pil"),
    *("Adafruit_PureIO", "Adafruit_PureIO.smbus", "qwiic_i2c", "grove.i2c"),
)


@pytest.fixture
def emulate(monkeypatch):
    """Makes an emulator for which a driver's sleeps are chip time."""
    for name in BENEATH:
        monkeypatch.setitem(sys.modules, name, MagicMock(const=lambda value: value))

    def make(module, link):
        emulator = Emulator(module, link)
        emulator._clock.advance(1)  # Python takes a while to start
        monkeypatch.setattr(time, "sleep", emulator._clock.advance)
        return emulator

    return make
