"""The GPIO lines beside an SPI device. Devices of one process may share one, such as D/C."""

import os
import threading
from collections.abc import Sequence

from lcmkit_transports._errors import TransportError
from lcmkit_transports._gpio import LineRequest, find_pi_header


class _Held:
    """Lines that one device claimed, for as long as any device uses one of them."""

    def __init__(self, chip: str, offsets: list[int], levels: int) -> None:
        self.request = LineRequest(chip, offsets, levels)
        self.chip, self.offsets, self.levels = os.path.realpath(chip), offsets, levels
        self.users = 0
        self.turn = threading.Lock()


_guard = threading.Lock()
_held: list[_Held] = []


class SideLines:
    """Bit n of a word of levels is the line `offsets[n]`. Hold all of `turns` to set them."""

    def __init__(self, chip: str, offsets: Sequence[int], levels: int) -> None:
        self._offsets = offsets
        self._changes: dict[int, list[tuple[_Held, int, int]]] = {}
        chip = chip or (find_pi_header() if offsets else "")
        with _guard:
            on_chip = (each for each in _held if each.chip == os.path.realpath(chip))
            self._parts = [each for each in on_chip if {*each.offsets} & {*offsets}]
            taken = {offset for each in self._parts for offset in each.offsets}
            if new := [offset for offset in offsets if offset not in taken]:
                self._parts.append(_Held(chip, new, self._repacked(levels, new)))
                _held.append(self._parts[-1])
            for part in self._parts:
                part.users += 1
        self.turns = [part.turn for part in self._parts]  # oldest first, for every device alike

    def set(self, levels: int) -> None:
        if levels not in self._changes:
            self._changes[levels] = [
                (part, self._repacked(~0, part.offsets), self._repacked(levels, part.offsets))
                for part in self._parts
            ]
        for part, mask, bits in self._changes[levels]:
            if part.levels & mask != bits:
                try:
                    part.request.set(part.levels & ~mask | bits)
                except TransportError:
                    part.chip = ""  # so that a device that opens again does not borrow it
                    raise
                part.levels = part.levels & ~mask | bits

    def close(self) -> None:
        with _guard:
            for part in self._parts:
                part.users -= 1
                if not part.users and part in _held:
                    _held.remove(part)
                    part.request.close()

    def _repacked(self, levels: int, offsets: list[int]) -> int:
        """`levels`, with a bit for each of those lines."""
        ours = {offset: levels >> bit & 1 for bit, offset in enumerate(self._offsets)}
        return sum(ours.get(offset, 0) << bit for bit, offset in enumerate(offsets))


def _forget() -> None:
    global _guard
    _guard = threading.Lock()
    _held.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
