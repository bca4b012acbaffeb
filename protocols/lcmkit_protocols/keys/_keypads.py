"""What a backpack sends when a key is pressed. Neither kind reports a release by default."""

from typing import ClassVar

_PREFIX = 0xFE


class MatrixOrbitalKeypad:
    """A press is one capital letter. A board may be set to send the small one on release."""

    codes: ClassVar[tuple[str, ...]] = tuple("ABCDEFGHIJKLMNOPQRSTUVWXY")

    def feed(self, data: bytes) -> list[str]:
        """The codes of the keys that were pressed."""
        return [chr(byte) for byte in data if chr(byte) in self.codes]


class LosPanelKeypad:
    """A press is FE and a byte: the column in its high half, and a bit for the row in its low.

    The code `r2c3` is row 2 and column 3, from 1, which LCDproc calls `KeyMatrix_3_2`.
    """

    codes: ClassVar[tuple[str, ...]] = tuple(f"r{row}c{col}" for row in "1234" for col in "1234")

    def __init__(self) -> None:
        self._after_prefix = False

    def feed(self, data: bytes) -> list[str]:
        """The codes of the keys that were pressed. A report may be split between two calls."""
        pressed = []
        for byte in data:
            column, rows = divmod(byte, 16)
            if self._after_prefix and rows and column < 4:
                pressed.append(f"r{(rows & -rows).bit_length()}c{column + 1}")
            self._after_prefix = byte == _PREFIX
        return pressed
