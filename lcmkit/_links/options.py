"""The `name=value` part of a link string."""

from collections.abc import Callable, Collection, Mapping
from copy import copy
from typing import TypeVar
from urllib.parse import parse_qsl, unquote

from lcmkit._errors import InputError, unknown

T = TypeVar("T")
U = TypeVar("U")

_ALIASES = {"a0": "rs", "dc": "rs", "e1": "e", "cs1": "cs"}
_REPLACED_BY = {"backlight": "pwm"}
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Options:
    """Typed access to the options. Any name outside `allowed` is refused at once.

    `usual` holds a ready-made board's options. The user's override them, and `none` drops one.
    `fallback` holds a module's own, for any `choice` that both leave out.
    """

    def __init__(
        self, query: str, allowed: Collection[str], usual: str = "", fallback: str = ""
    ) -> None:
        self.allowed = allowed
        self._typed: dict[str, tuple[str, str]] = {}
        spellings = [*allowed, *(alias for alias, name in _ALIASES.items() if name in allowed)]
        for item in filter(str.strip, query.split("&")):
            key, _, value = (part.strip() for part in item.partition("="))
            if key.lower() not in spellings:
                raise unknown("link option", key, spellings)
            if not value:
                raise InputError(f"The link option {key} needs a value, as in {key}=VALUE.")
            name = _ALIASES.get(key.lower(), key.lower())
            if name in self._typed:
                raise InputError(f"The link gives {key} twice. Leave one out.")
            self._typed[name] = key, unquote(value)
        for name, given in Options(usual, allowed)._typed.items() if usual else ():
            if (self.text(name) or "").lower() == "none":
                del self._typed[name]
            elif _REPLACED_BY.get(name, name) not in self:
                self._typed.setdefault(name, given)
        self._fallback = dict(parse_qsl(fallback))

    def __contains__(self, name: str) -> bool:
        return name in self._typed

    def without(self, names: Collection[str]) -> "Options":
        others = copy(self)
        others._typed = {name: given for name, given in self._typed.items() if name not in names}
        return others

    def spelling(self, name: str) -> str:
        """The name as the user typed it."""
        return self._typed[name][0]

    def text(self, name: str) -> str | None:
        return self._typed[name][1] if name in self else None

    def choice(self, name: str, choices: Mapping[str, T], default: T) -> T:
        if (value := self.text(name) or self._fallback.get(name)) is None:
            return default
        if value.lower() not in choices:
            raise unknown(f"value for {name}", value, choices)
        return choices[value.lower()]

    def flag(self, name: str) -> bool:
        return self.choice(name, _FLAGS, False)

    def integer(self, name: str, low: int, high: int, default: T) -> int | T:
        wanted = f"a whole number from {low} to {high}"
        return self.parse(name, lambda text: _integer(text, low, high), wanted, default)

    def integers(self, name: str, high: int) -> tuple[int, ...]:
        def convert(text: str) -> tuple[int, ...]:
            return tuple(_integer(part, 0, high) for part in text.split(","))

        return self.parse(name, convert, f"numbers from 0 to {high} with commas between", ())

    def seconds(self, name: str, default: T) -> float | T:
        def convert(text: str) -> float:
            if not 0 <= float(text) <= 600:
                raise ValueError(text)
            return float(text)

        return self.parse(name, convert, "seconds, from 0 to 600", default)

    def parse(self, name: str, convert: Callable[[str], T], wanted: str, default: U) -> T | U:
        """Convert a value. A `ValueError` becomes a message that says what is `wanted`."""
        if name not in self:
            return default
        key, value = self._typed[name]
        try:
            return convert(value)
        except ValueError:
            raise InputError(f"The link option {key} takes {wanted}, not {value!r}.") from None


def _integer(text: str, low: int, high: int) -> int:
    value = int(text, 16 if text.strip().lower().startswith("0x") else 10)
    if not low <= value <= high:
        raise ValueError(text)
    return value
