"""Character chips on I2C. With no sheet at hand, these follow what others' drivers send."""

from lcmkit.emulator._chips.st7066u import EmulatedSt7066u


class EmulatedAip31068(EmulatedSt7066u):
    def _execute(self, code: int) -> None:
        super()._execute(code)
        self.four_bit = False  # I2C carries whole bytes


class EmulatedSt7032(EmulatedAip31068):
    def power_on(self) -> None:
        super().power_on()
        self._second_table = self._booster = self._follower = False
        self._contrast = 0x20
        self.contrast = self._contrast / 63

    @property
    def is_on(self) -> bool:
        return self.display and self._follower and (self._booster or self.module.supply >= 4.5)

    def _execute(self, code: int) -> None:
        group = code >> 4
        if group in (2, 3):
            self._second_table = bool(code & 1)
        if not self._second_table or group not in (1, 4, 5, 6, 7):
            super()._execute(code)
        elif group == 5:
            self._booster = bool(code & 4)
            self._contrast = (code & 3) << 4 | self._contrast & 0x0F
        elif group == 6:
            self._follower = bool(code & 8)
        elif group == 7:
            self._contrast = self._contrast & 0x30 | code & 0x0F
        self.contrast = self._contrast / 63
