"""Display protocols with no I/O, clock or async, for use with any I/O of your own.

A controller makes steps, and a framing turns steps into the pin states or bytes of one bus.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lcmkit_protocols._buses import Bus, I2cBus, ParallelBus, SpiBus, Timing
from lcmkit_protocols._contracts.character import (
    CharacterController,
    CharacterGlass,
    CharacterTraits,
    Cursor,
)
from lcmkit_protocols._contracts.color import ColorController, ColorGlass, Window
from lcmkit_protocols._contracts.controller import Controller, Dialogue, Run
from lcmkit_protocols._contracts.dialect import Dialect, Light, LightTraits
from lcmkit_protocols._contracts.mono import MonoController, MonoGlass
from lcmkit_protocols._controllers.aip31068 import Aip31068, St7032
from lcmkit_protocols._controllers.dcs import DcsController
from lcmkit_protocols._controllers.oleds import Sh1106, Ssd1306, Ssd1309
from lcmkit_protocols._controllers.sbn1661g import Sbn1661g
from lcmkit_protocols._controllers.st7066u import St7066u
from lcmkit_protocols._controllers.st7565 import St7565
from lcmkit_protocols._controllers.st7789 import St7789
from lcmkit_protocols._controllers.tfts import Gc9a01, Ili9341, Ili9488, St7735, St7796
from lcmkit_protocols._controllers.ws0010 import Ws0010
from lcmkit_protocols._framings.expanders import Expander, Mcp23008, Mcp23017, Pcf8574
from lcmkit_protocols._framings.i2c import I2cFraming
from lcmkit_protocols._framings.parallel import ParallelFraming, Waveform
from lcmkit_protocols._framings.spi import SpiFraming
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import COMMAND, DATA, Level, Poll, Read, Send, Step, Unit, Wait, Write

if TYPE_CHECKING:
    from lcmkit_protocols._dialects.adafruit import Adafruit
    from lcmkit_protocols._dialects.los_panel import LosPanel
    from lcmkit_protocols._dialects.matrix_orbital import MatrixOrbital
    from lcmkit_protocols._dialects.newhaven import Newhaven
    from lcmkit_protocols._dialects.openlcd import OpenLcd
    from lcmkit_protocols._dialects.serlcd import SerLcd
else:
    _DIALECTS = {
        "Adafruit": "adafruit",
        "LosPanel": "los_panel",
        "MatrixOrbital": "matrix_orbital",
        "Newhaven": "newhaven",
        "OpenLcd": "openlcd",
        "SerLcd": "serlcd",
    }

    def __getattr__(name: str) -> object:
        """Only a program with a backpack loads the dialects."""
        if name not in _DIALECTS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}._dialects.{_DIALECTS[name]}"), name)


__all__ = [
    "COMMAND",
    "DATA",
    "Adafruit",
    "Aip31068",
    "Bus",
    "CharacterController",
    "CharacterGlass",
    "CharacterTraits",
    "ColorController",
    "ColorGlass",
    "Controller",
    "Cursor",
    "DcsController",
    "Dialect",
    "Dialogue",
    "Expander",
    "Gc9a01",
    "I2cBus",
    "I2cFraming",
    "Ili9341",
    "Ili9488",
    "Level",
    "Light",
    "LightTraits",
    "LosPanel",
    "MatrixOrbital",
    "Mcp23008",
    "Mcp23017",
    "MonoController",
    "MonoGlass",
    "Newhaven",
    "OpenLcd",
    "ParallelBus",
    "ParallelFraming",
    "Pcf8574",
    "PinMap",
    "Poll",
    "Read",
    "Run",
    "Sbn1661g",
    "Send",
    "SerLcd",
    "Sh1106",
    "SpiBus",
    "SpiFraming",
    "Ssd1306",
    "Ssd1309",
    "St7032",
    "St7066u",
    "St7565",
    "St7735",
    "St7789",
    "St7796",
    "Step",
    "Timing",
    "Unit",
    "Wait",
    "Waveform",
    "Window",
    "Write",
    "Ws0010",
]
