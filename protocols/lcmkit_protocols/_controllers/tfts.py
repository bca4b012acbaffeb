"""TFT chips on SPI that differ from each other only in data.

The tuning values are those that the usual drivers send. Where no page is cited, no datasheet was
at hand, and the facts come from those drivers too.
"""

from lcmkit_protocols._buses import SpiBus
from lcmkit_protocols._controllers.dcs import KEPT_WINDOW, MX, MY, DcsController


class St7735(DcsController):
    """Sitronix ST7735. The panel's maker straps the size of its RAM (section 9.10)."""

    name = "ST7735"
    kept_commands = KEPT_WINDOW
    buses = (SpiBus(15_000_000),)  # a cycle of 66 ns, page 24
    ram_size = (132, 162)
    upright = MX | MY
    pixel_format = 0x05
    tuning = (
        *("B1 01 2C 2D", "B2 01 2C 2D", "B3 01 2C 2D 01 2C 2D"),  # frame rates
        "B4 07",  # drive inversion
        *("C0 A2 02 84", "C1 C5", "C2 0A 00", "C3 8A 2A", "C4 8A EE", "C5 0E"),  # supplies
        "E0 02 1C 07 12 37 32 29 2D 29 25 2B 39 00 01 03 10",  # gamma
        "E1 03 1D 07 06 2E 2C 29 2D 2E 2E 37 3F 00 00 02 10",
    )


class Ili9341(DcsController):
    """Ilitek ILI9341."""

    name = "ILI9341"
    kept_commands = KEPT_WINDOW
    buses = (SpiBus(10_000_000),)  # a cycle of 100 ns, page 243
    ram_size = (240, 320)
    scrolls = tunes_asleep = True
    upright = MX
    tuning = (
        *("EF 03 80 02", "CF 00 C1 30", "ED 64 03 12 81", "E8 85 00 78"),  # power sequencing
        *("CB 39 2C 00 34 02", "F7 20", "EA 00 00"),
        *("C0 23", "C1 10", "C5 3E 28", "C7 86"),  # supplies
        *("B1 00 18", "B6 08 82 27"),  # frame rate and scan
        *("F2 00", "26 01"),  # gamma
        "E0 0F 31 2B 0C 0E 08 4E F1 37 07 10 03 0E 09 00",
        "E1 00 0E 14 03 11 07 31 C1 48 08 0F 0C 31 36 0F",
    )


class Ili9488(DcsController):
    """Ilitek ILI9488, which takes no 16-bit pixels on SPI."""

    name = "ILI9488"
    kept_commands = KEPT_WINDOW
    buses = (SpiBus(20_000_000),)
    ram_size = (320, 480)
    upright = MX
    pixel_size, pixel_format = 3, 0x66
    tunes_asleep = True
    tuning = (
        *("C0 17 15", "C1 41", "C5 00 12 80"),  # supplies
        *("B0 00", "B1 A0", "B4 02", "B6 02 02 3B", "F7 A9 51 2C 82"),  # interface, rate and scan
        "E0 00 03 09 08 16 0A 3F 78 4C 09 0A 08 16 1A 0F",  # gamma
        "E1 00 16 19 03 0F 05 32 45 46 04 0E 0D 35 37 0F",
    )


class St7796(DcsController):
    """Sitronix ST7796."""

    name = "ST7796"
    kept_commands = KEPT_WINDOW
    buses = (SpiBus(40_000_000),)
    ram_size = (320, 480)
    upright = MX
    tuning = (
        *("F0 C3", "F0 96"),  # unlock the maker's registers
        *("B4 01", "B6 80 02 3B", "C5 18"),  # drive inversion, scan and VCOM
        *("F0 3C", "F0 69"),  # lock them
    )


class Gc9a01(DcsController):
    """GalaxyCore GC9A01, whose picture fades to grey without its tuning."""

    name = "GC9A01"
    buses = (SpiBus(40_000_000),)
    ram_size = (240, 240)
    upright = MX  # with the scan that B6 sets here
    tunes_asleep = True
    pixel_format = 0x05
    tuning = (
        *("FE", "EF"),  # unlock the maker's registers
        "B6 00 00",  # scan
        *("C3 13", "C4 13", "C9 22"),  # supplies
        *("F0 45 09 08 08 26 2A", "F1 43 70 72 36 37 6F"),  # gamma
        *("F2 45 09 08 08 26 2A", "F3 43 70 72 36 37 6F"),
        *("66 3C 00 CD 67 45 45 10 00 00 00", "67 00 3C 00 00 00 01 54 10 32 98"),  # undocumented
        *("74 10 85 80 00 00 4E 00", "98 3E 07"),
    )
