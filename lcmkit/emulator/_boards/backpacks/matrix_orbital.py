"""A Matrix Orbital LK display, from the manuals. Its speed and boot time are guesses."""

from lcmkit.emulator._boards.backpacks.backpack import Reading
from lcmkit.emulator._boards.backpacks.terminal import Terminal

_DEFAULTS = {"scroll": 1, "wrap": 1, "lit": 1, "brightness": 255, "contrast": 128}


class EmulatedMatrixOrbital(Terminal):
    buffer_size = 80
    boot_seconds = 0.25
    splash = b"Matrix"
    nibble_seconds = 50e-6

    def press(self, code: str) -> None:
        self.report_key(code.encode())

    def _setup(self) -> None:
        super()._setup()
        self._remember = False
        self._settings = {name: self.eeprom.get(name, value) for name, value in _DEFAULTS.items()}
        self._apply()

    @property
    def _scrolls(self) -> bool:
        return bool(self._settings["scroll"])

    def _handle(self, byte: int) -> Reading[None]:
        match byte:
            case 0xFE:
                yield from self._command((yield))
            case 0x08:
                self._backspace()
            case 0x0A:
                self._new_line()
            case 0x0C:
                self._clear()
            case 0x0D:
                self._step(-self._x)
            case _:
                self._print(byte)

    def _command(self, code: int) -> Reading[None]:
        match code:
            case 0x51 | 0x52:
                self._set("scroll", code == 0x51)
            case 0x43 | 0x44:
                self._set("wrap", code == 0x43)
            case 0x42:
                yield  # minutes
                self._set("lit", True)
            case 0x46:
                self._set("lit", False)
            case 0x99 | 0x98:
                self._set("brightness", (yield), save=code == 0x98)
            case 0x50 | 0x91:
                self._set("contrast", (yield), save=code == 0x91)
            case 0x93:
                self._remember = bool((yield))
            case _:
                yield from super()._command(code)
                if self._remember and code in (0x4A, 0x4B, 0x53, 0x54):
                    self._store("cursor", code)

    def _set(self, name: str, value: int, *, save: bool = False) -> None:
        self._settings[name] = value
        if save or self._remember:
            self._store(name, value)
        self._apply()

    def _apply(self) -> None:
        self.circuit.backlight = self._settings["lit"] * self._settings["brightness"] / 255
        self.circuit.contrast = self._settings["contrast"] / 255

    def _new_line(self) -> None:
        if self._settings["wrap"]:  # otherwise the text runs on in the order of the chip's RAM
            super()._new_line()

    def _seek(self, x: int, y: int) -> None:
        pair, line = divmod(y, 2)
        if len(self._lcd.chips) == 2:
            self._lcd.select(pair)
        else:
            x += pair * self._columns
        self._lcd.seek(line * 0x40 + x)
