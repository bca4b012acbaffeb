"""Boards with a module on them, and fixed wiring. Numbers are a Raspberry Pi's GPIO lines."""

from typing import Any, NamedTuple


class ReadyMade(NamedTuple):
    module: str
    wiring: str
    keys: dict[str, int] = {}  # noqa: RUF012 (never changed)
    turn: int = 0

    def fields(self) -> dict[str, Any]:
        """What the board changes in its module's description."""
        turn = {"turn": self.turn} if self.turn else {}
        return {"wiring": self.wiring, "notes": (), "keys": tuple(self.keys.items()), **turn}


_PIMORONI = "spi:/dev/spidev0.1?dc=9&backlight=13"
_PIMORONI_KEYS = {"a": 5, "b": 6, "x": 16, "y": 24}
_WAVESHARE = "spi:/dev/spidev0.0?dc=25&reset=27&backlight=24"
_WAVESHARE_KEYS = {"up": 6, "down": 19, "left": 5, "right": 26, "enter": 13}
_WAVESHARE_KEYS |= {"key1": 21, "key2": 20, "key3": 16}
_MINI_PITFT = "spi:/dev/spidev0.0?dc=25&backlight=22"
_MINI_PITFT_KEYS = {"a": 23, "b": 24}
_BONNET_KEYS = {"up": 17, "down": 22, "left": 27, "right": 23, "enter": 4, "a": 5, "b": 6}

READY_MADE = {
    "pirate-audio": ReadyMade("st7789-240x240", _PIMORONI, _PIMORONI_KEYS),
    "display-hat-mini": ReadyMade("st7789-240x320", _PIMORONI, _PIMORONI_KEYS, turn=270),
    "waveshare-lcd-hat-1.3": ReadyMade("st7789-240x240", _WAVESHARE, _WAVESHARE_KEYS, turn=90),
    "waveshare-lcd-hat-1.44": ReadyMade("st7735-128x128", _WAVESHARE, _WAVESHARE_KEYS, turn=270),
    "waveshare-oled-hat-1.3": ReadyMade(
        "sh1106-128x64", "spi:/dev/spidev0.0?dc=24&reset=25", _WAVESHARE_KEYS, turn=180
    ),
    "mini-pitft-1.14": ReadyMade("st7789-135x240", _MINI_PITFT, _MINI_PITFT_KEYS, turn=90),
    "mini-pitft-1.3": ReadyMade("st7789-240x240", _MINI_PITFT, _MINI_PITFT_KEYS),
    "pitft-2.8": ReadyMade(
        "ili9341-240x320",
        "spi:/dev/spidev0.0?dc=25&backlight=18",
        {"key1": 17, "key2": 22, "key3": 23, "key4": 27},
        turn=270,
    ),
    "tft-bonnet": ReadyMade(
        "st7789-240x240", "spi:/dev/spidev0.0?dc=25&reset=24&backlight=26", _BONNET_KEYS
    ),
    "oled-bonnet": ReadyMade("ssd1306-128x64", "i2c:/dev/i2c-1?addr=0x3c", _BONNET_KEYS),
    "grove-lcd-rgb": ReadyMade("aip31068-16x2", "i2c:/dev/i2c-1?light=grove"),
    "grove-lcd-rgb-v5": ReadyMade("aip31068-16x2", "i2c:/dev/i2c-1?light=grove-v5"),
    "waveshare-lcd1602-rgb": ReadyMade("aip31068-16x2", "i2c:/dev/i2c-1?light=waveshare"),
    "dfrobot-lcd1602-rgb": ReadyMade("aip31068-16x2", "i2c:/dev/i2c-1?light=dfrobot"),
    "dfrobot-lcd1602-rgb-v2": ReadyMade("aip31068-16x2", "i2c:/dev/i2c-1?light=dfrobot-v2"),
}
