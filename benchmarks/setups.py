"""The modules, and how each is wired. No line is 0, which the peers take for no line."""

from typing import NamedTuple

from benchmarks import stand_ins
from lcmkit import open_display

SPI_HERTZ = 40_000_000
RS, STROBE, STROBE_2 = 20, 21, 22


class Setup(NamedTuple):
    module: str
    template: str
    rotate: int = 0
    hertz: int = SPI_HERTZ

    def link(self, device=0):
        return self.template.format(device=device, chip=stand_ins.chip(device), hertz=self.hertz)

    def open(self, device=0):
        return open_display(self.module, self.link(device), rotate=self.rotate)


def data_lines(width):
    return list(range(1, width + 1))


def _gpio(width, strobes):
    return f"gpio:{{chip}}?rs={RS}&{strobes}&data={','.join(map(str, data_lines(width)))}"


TEXT_I2C = Setup("20x4", f"i2c:{{device}}?clock={stand_ins.I2C_HERTZ}")
TEXT_GPIO = Setup("20x4", _gpio(4, f"e={STROBE}"))
OLED_I2C = Setup("ssd1306-128x64", f"i2c:{{device}}?clock={stand_ins.OLED_HERTZ}")
_SPI = f"spi:/dev/spidev{{device}}.0?dc={RS}&clock={{hertz}}&chip={{chip}}"
# The peers drive these as landscapes only.
TFT_SPI = Setup("st7789-240x320", _SPI, 90)
ILI9341_SPI = Setup("ili9341-240x320", _SPI, 90)
TFT_GPIO = Setup("PH240320T075-ZEA", _gpio(16, f"wr={STROBE}"))
MONO_GPIO = Setup("PG12032LRS-DGB-H-Q", _gpio(8, f"e1={STROBE}&e2={STROBE_2}"))
SH1107_I2C = OLED_I2C._replace(module="sh1107-128x128")
SSD1322_SPI = Setup("ssd1322-256x64", _SPI, hertz=8_000_000)
SSD1327_I2C = OLED_I2C._replace(module="ssd1327-128x128")
SSD1351_SPI = Setup("ssd1351-128x128", _SPI, hertz=16_000_000)
MAX7219_SPI = Setup("max7219-32x8", "spi:/dev/spidev{device}.0?clock={hertz}", hertz=1_000_000)
