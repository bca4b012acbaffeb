"""Boards that hand the byte after FE to the chip as an instruction, over a 4-bit bus."""

from lcmkit_protocols._contracts.character import Cursor
from lcmkit_protocols._dialects.shop import ShopDialect
from lcmkit_protocols._steps import COMMAND, Send, Step, Wait, Write

_UNUSED_DOT = 0x20  # the chip ignores it, and with it no glyph row is a control character


class Passthrough(ShopDialect):
    @property
    def padding(self) -> Send:
        return self._instruction(self._chip.entry_mode())

    def start(self) -> list[Step]:
        return [*self.resync(), *self._clear()]

    def resync(self) -> list[Step]:
        # A chip in step takes 03 and 02 as Return Home, which undoes a display shift. A chip that
        # is one nibble out takes the 3 as "8-bit" and then the 2 as "4-bit", and is back in step,
        # provided that the board leaves it an instruction's time between two nibbles.
        function = self._chip.function_set(eight_bit=False, two_lines=not self.glass.linear)
        return [
            *self._filler(),
            *self._slow("Return Home", 0x03),
            *self._slow("Return Home", 0x02),
            self._instruction(function),
            self._instruction(self._chip.entry_mode()),
        ]

    def define(self, slot: int, rows: bytes) -> list[Step]:
        dots = bytes(row & 0x1F | _UNUSED_DOT for row in rows)
        address = self._instruction(self._chip.cgram_address(8 * slot))
        return [address, Send(dots, "Write Glyph", len(dots) * self._access)]

    def control(self, on: bool, cursor: Cursor | None) -> list[Step]:
        underline, blink = (cursor.underline, cursor.blink) if cursor else (False, False)
        control = self._chip.display_control(on=on, underline=underline, blink=blink)
        return [self._instruction(control)._replace(busy=4 * self._access)]

    def pass_on(self, write: Write) -> list[Step] | None:
        if write.register == COMMAND:
            return [self._command(write.name, code) for code in write.payload]
        if not self.traits.unsendable.isdisjoint(write.payload):
            return None
        return [Send(self._encode(code), write.name, self._access) for code in write.payload]

    def _filler(self) -> list[Step]:
        return [self.padding]

    def _move(self, column: int, row: int) -> Send:
        return self._instruction(self._chip.ddram_address(self._address(column, row)))

    def _clear(self) -> list[Step]:
        return self._slow("Clear Display", 0x01)

    def _instruction(self, write: Write) -> Send:
        return self._command(write.name, *write.payload)

    def _slow(self, name: str, code: int) -> list[Step]:
        """Not every board waits for the chip, so the line stays silent."""
        return [self._command(name, code), Wait(self._slow_access)]
