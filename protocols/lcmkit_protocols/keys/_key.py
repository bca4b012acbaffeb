"""What every source of keys gives."""

from typing import Literal, NamedTuple


class Key(NamedTuple):
    """One event of one key."""

    name: str
    kind: Literal["press", "click", "hold", "repeat", "release"]
    """`press` at once; then `click`, or else `hold` and `repeat`s; `release` last."""

    @classmethod
    def tap(cls, name: str) -> "list[Key]":
        """The events of a detent, or of a key that reports no release."""
        return [cls(name, "press"), cls(name, "click"), cls(name, "release")]
