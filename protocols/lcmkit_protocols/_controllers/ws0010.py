"""Winstar WS0010, the OLED controller, in character mode. Pages are those of its sheet."""

from lcmkit_protocols._contracts.character import CharacterGlass
from lcmkit_protocols._controllers.st7066u import St7066u
from lcmkit_protocols._controllers.st7066u_instructions import Instructions
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import Step, Unit, Wait, Write

_FONTS = {"0A": 0, "0T": 2, "0B": 3}
"""The font table that matches each ROM. A 4-bit bus may not choose an odd one (page 24)."""


class Ws0010Instructions(Instructions):
    def __init__(self, oscillator: int, font: int) -> None:
        super().__init__(oscillator)
        self._long = 6.3e-3 * 250_000 / oscillator  # Clear takes 6.2 ms at 250 kHz (page 24)
        self._font = font

    def function_set(self, *, eight_bit: bool, two_lines: bool, tall: bool = False) -> Write:
        plain = super().function_set(eight_bit=eight_bit, two_lines=two_lines, tall=tall)
        return self.command(plain.payload[0] | self._font, plain.name)

    def synchronise(self, *, eight_bit: bool, two_lines: bool) -> list[Step]:
        """After five zero nibbles, a chip in 4-bit mode takes the next as a low one (page 43)."""
        function = self.function_set(eight_bit=eight_bit, two_lines=two_lines)
        zeros = self.command(0, "Synchronise")._replace(payload=bytes(5), unit=Unit.STROBE)
        # A harmless nibble that is not zero, so that earlier zeros cannot count towards the five.
        address = self.ddram_address(0x40)._replace(unit=Unit.STROBE)
        if eight_bit:  # a chip that noise put in 4-bit mode takes these as 0C and 33
            entry: list[Step] = [address, function, function]
        else:  # Return Home, or "4-bit" to a chip that has just been powered
            entry = [function._replace(unit=Unit.STROBE), Wait(self._long)]
        return [
            Wait(self._long),  # noise may have started a Clear
            address,
            zeros,
            *entry,
            function,
            self.command(0x17, "Character Mode and Power On"),  # page 30
        ]


class Ws0010(St7066u):
    """The one chip of a character OLED module."""

    lit_dots = True
    name = "WS0010 OLED"
    _power_on = 0.5  # page 21
    _line_length = 64

    def __init__(self, glass: CharacterGlass, pins: PinMap | None = None) -> None:
        super().__init__(glass, pins)
        if glass.rom not in _FONTS:
            raise ValueError(f"A WS0010 has no ROM {glass.rom}. Use one of {', '.join(_FONTS)}.")
        if not self._eight_bit and _FONTS[glass.rom] % 2:
            raise ValueError(f"A WS0010 needs 8 data lines for ROM {glass.rom}. Use 0A or 0T.")
        self._chips = [Ws0010Instructions(glass.oscillator, _FONTS[glass.rom])]
