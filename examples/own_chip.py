"""A chip that lcmkit lacks: the PCD8544 of the Nokia 5110, with an emulated one to try it on.

python examples/own_chip.py ['spi:/dev/spidev0.0?dc=25&reset=24']

Widgets, differences, rotation and recovery come with the contract. The commands are those of
table 1 in Philips's datasheet.
"""

import argparse
from collections.abc import Sequence
from random import Random

import anyio
import rich

import lcmkit
from lcmkit.emulator import MonoChip
from lcmkit.widgets import Bar, Column, Marquee, Text
from lcmkit_protocols import COMMAND, DATA, Level, MonoController, Run, SpiBus, Step, Wait, Write

WIDTH, PAGES = 84, 6


class EmulatedPcd8544(MonoChip):
    """Written from the datasheet and not from the controller, so that it can find its mistakes."""

    def power_on(self) -> None:
        self.scramble(Random(0))
        self._reset()

    def reset_line(self, high: bool) -> None:
        if not high:
            self._reset()

    def _reset(self) -> None:
        self._asleep, self._downwards, self._extended = True, False, False
        self._mode = self._x = self._y = 0
        self.contrast = 0

    @property
    def is_on(self) -> bool:
        return not self._asleep and self._mode != 0

    def write(self, is_data: bool, value: int) -> None:
        if is_data:
            self._store(value)
        elif value & 0xF8 == 0x20:
            self._asleep, self._downwards, self._extended = (bool(value & bit) for bit in (4, 2, 1))
        elif self._extended:
            if value & 0x80:
                self.contrast = (value & 0x7F) / 0x7F
                if 3.06 + 0.06 * (value & 0x7F) > 8.5:
                    self.violate("The glass got over 8.5 V.")
        elif value & 0x80:
            self._x = value & 0x7F
        elif value & 0xF8 == 0x40:
            self._y = value & 7
        elif value & 0xFA == 0x08:
            self._mode = value & 5

    def _store(self, value: int) -> None:
        if self._x >= WIDTH or self._y >= PAGES:
            return self.violate("Data was written outside the RAM.")
        self._ram[self._y * WIDTH + self._x] = value
        if self._downwards:
            self._x, self._y = divmod((self._x * PAGES + self._y + 1) % len(self._ram), PAGES)
        else:
            self._y, self._x = divmod((self._y * WIDTH + self._x + 1) % len(self._ram), WIDTH)
        return None

    def columns(self) -> list[int]:
        ram = (int.from_bytes(self._ram[x::WIDTH], "little") for x in range(WIDTH))
        # The modes are blank, all on, normal and inverse.
        return [{0: 0, 1: ~0, 4: dots, 5: ~dots}[self._mode * self.is_on] for dots in ram]

    def scramble(self, random: Random) -> None:
        self._ram = bytearray(random.randbytes(WIDTH * PAGES))


class Pcd8544(MonoController):
    name = "PCD8544"
    buses = (SpiBus(clock=4_000_000),)
    ram_size = (WIDTH, 8 * PAGES)
    emulated = EmulatedPcd8544
    sets_contrast = True
    usual_contrast = 0.7

    def start(self) -> list[Step]:
        reset: list[Step] = [Level("reset", 1), Wait(0.001), Level("reset", 0)]
        return [*reset, *self.resync(), *self.power(False)]

    def resync(self) -> list[Step]:
        return [_extended("Temperature Slope and Bias", 0x06, 0x14)]

    def contrast(self, level: float) -> list[Step]:
        return [_extended("Set Vop", 0x80 | round(level * 89))]  # more would be over 8.5 V

    def power(self, on: bool) -> list[Step]:
        return [Write(COMMAND, b"\x0c" if on else b"\x08", "Display Control")]

    def write(self, runs: Sequence[Run]) -> list[Step]:
        steps: list[Step] = []
        for column, page, dots in runs:
            steps.append(Write(COMMAND, bytes([0x80 | column, 0x40 | page]), "Set X and Y"))
            steps.append(Write(DATA, dots, "Write Data"))
        return steps


def _extended(name: str, *codes: int) -> Write:
    """Commands of the second instruction set, and the way back to the first."""
    return Write(COMMAND, bytes([0x21, *codes, 0x20]), name)


NOKIA_5110 = lcmkit.MonoModule(
    name="nokia-5110", controller=Pcd8544, width=84, height=48, supply=3.3, input_high=2.31
)


async def main(link: str, seconds: float) -> None:
    async with lcmkit.open_display(NOKIA_5110, link) as lcd:
        title = Marquee("Any widget works on a chip of your own")
        await lcd.show(Column(Text("Nokia", scale=2), title, Bar(0.6)))
        await anyio.sleep(seconds)
    if lcd.emulated:
        rich.print(lcd.emulator)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--seconds", type=float, default=2)
    arguments = parser.parse_args()
    anyio.run(main, arguments.link, arguments.seconds)
