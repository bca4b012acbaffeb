"""Display protocols with no I/O, clock or async, for use with any I/O of your own.

A controller makes steps, and a framing turns steps into the pin states or bytes of one bus.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lcmkit_protocols._buses import Bus, I2cBus, MemoryBus, ParallelBus, SpiBus, Timing
from lcmkit_protocols._contracts.character import (
    CharacterController,
    CharacterGlass,
    CharacterTraits,
    Cursor,
)
from lcmkit_protocols._contracts.color import ColorController, ColorGlass, Window
from lcmkit_protocols._contracts.controller import Controller, Dialogue, Run
from lcmkit_protocols._contracts.dialect import Dialect, Light, LightTraits
from lcmkit_protocols._contracts.mono import GrayController, MonoController, MonoGlass
from lcmkit_protocols._controllers.dcs import DcsController
from lcmkit_protocols._controllers.sbn1661g import Sbn1661g
from lcmkit_protocols._controllers.st7066u import St7066u
from lcmkit_protocols._controllers.st7789 import St7789
from lcmkit_protocols._framings.expanders import Expander, Mcp23008, Mcp23017, Pcf8574
from lcmkit_protocols._framings.i2c import I2cFraming
from lcmkit_protocols._framings.parallel import ParallelFraming, Waveform
from lcmkit_protocols._framings.spi import SpiFraming
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import COMMAND, DATA, Level, Poll, Read, Send, Step, Unit, Wait, Write

if TYPE_CHECKING:
    from lcmkit_protocols._controllers.aip31068 import Aip31068, St7032
    from lcmkit_protocols._controllers.fbdev import Fbdev
    from lcmkit_protocols._controllers.ks0108 import Ks0108
    from lcmkit_protocols._controllers.max7219 import Max7219
    from lcmkit_protocols._controllers.oleds import Sh1106, Ssd1306, Ssd1309
    from lcmkit_protocols._controllers.sh1107 import Sh1107
    from lcmkit_protocols._controllers.ssd1322 import Ssd1322
    from lcmkit_protocols._controllers.ssd1327 import Ssd1327
    from lcmkit_protocols._controllers.ssd1351 import Ssd1351
    from lcmkit_protocols._controllers.st7565 import St7565
    from lcmkit_protocols._controllers.st7920 import St7920
    from lcmkit_protocols._controllers.tfts import Gc9a01, Ili9341, Ili9488, St7735, St7796
    from lcmkit_protocols._controllers.ws0010 import Ws0010
    from lcmkit_protocols._dialects.adafruit import Adafruit
    from lcmkit_protocols._dialects.los_panel import LosPanel
    from lcmkit_protocols._dialects.matrix_orbital import MatrixOrbital
    from lcmkit_protocols._dialects.newhaven import Newhaven
    from lcmkit_protocols._dialects.openlcd import OpenLcd
    from lcmkit_protocols._dialects.serlcd import SerLcd
else:
    _HOMES = {
        "_controllers.aip31068": "Aip31068 St7032",
        "_controllers.fbdev": "Fbdev",
        "_controllers.ks0108": "Ks0108",
        "_controllers.max7219": "Max7219",
        "_controllers.oleds": "Sh1106 Ssd1306 Ssd1309",
        "_controllers.sh1107": "Sh1107",
        "_controllers.ssd1322": "Ssd1322",
        "_controllers.ssd1327": "Ssd1327",
        "_controllers.ssd1351": "Ssd1351",
        "_controllers.st7565": "St7565",
        "_controllers.st7920": "St7920",
        "_controllers.tfts": "Gc9a01 Ili9341 Ili9488 St7735 St7796",
        "_controllers.ws0010": "Ws0010",
        "_dialects.adafruit": "Adafruit",
        "_dialects.los_panel": "LosPanel",
        "_dialects.matrix_orbital": "MatrixOrbital",
        "_dialects.newhaven": "Newhaven",
        "_dialects.openlcd": "OpenLcd",
        "_dialects.serlcd": "SerLcd",
    }

    def __getattr__(name: str) -> object:
        """A program loads only the chips and the dialects that it uses."""
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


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
    "Fbdev",
    "Gc9a01",
    "GrayController",
    "I2cBus",
    "I2cFraming",
    "Ili9341",
    "Ili9488",
    "Ks0108",
    "Level",
    "Light",
    "LightTraits",
    "LosPanel",
    "MatrixOrbital",
    "Max7219",
    "Mcp23008",
    "Mcp23017",
    "MemoryBus",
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
    "Sh1107",
    "SpiBus",
    "SpiFraming",
    "Ssd1306",
    "Ssd1309",
    "Ssd1322",
    "Ssd1327",
    "Ssd1351",
    "St7032",
    "St7066u",
    "St7565",
    "St7735",
    "St7789",
    "St7796",
    "St7920",
    "Step",
    "Timing",
    "Unit",
    "Wait",
    "Waveform",
    "Window",
    "Write",
    "Ws0010",
]
