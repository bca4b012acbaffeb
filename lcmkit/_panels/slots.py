"""Which glyph lives in which CGRAM slot."""

from collections.abc import Collection, Sequence


class Slots:
    def __init__(self, count: int, usable: Sequence[int] | None = None) -> None:
        self.held: list[bytes | None] = [None] * count
        self._stalest_first = list(range(count) if usable is None else usable)

    def find(self, rows: bytes) -> int | None:
        return self.held.index(rows) if rows in self.held else None

    def assign(self, wanted: Sequence[bytes], on_glass: Collection[int]) -> dict[int, bytes]:
        """Slots for those of `wanted` that have none, sparing the slots on the glass if possible.

        Of the others the stalest goes first, so that an animation finds its glyphs again.
        """
        spare = [slot for slot in self._stalest_first if self.held[slot] not in wanted]
        kept = [slot for slot in self._stalest_first if slot not in spare]
        spare.sort(key=lambda slot: slot in on_glass)
        missing = [rows for rows in wanted if rows not in self.held]
        self._stalest_first = spare[len(missing) :] + spare[: len(missing)] + kept
        return dict(zip(spare, missing, strict=False))
