"""Find the line number of a value in a TOML text, which tomllib does not report."""

import json
import re
import tomllib
from collections import deque
from collections.abc import Iterator

from lcmkit._files.syntax import STRING_OR_COMMENT

Place = tuple[str | int, ...]
"""The keys and indices that lead to a value."""

_DATE_AND_TIME = r"\d{4}-\d\d-\d\d \d[\w:.+-]*"  # the one bare value with a space in it
_TOKEN = re.compile(rf"{STRING_OR_COMMENT}|{_DATE_AND_TIME}|[\w:.+-]+|[=\[\]{{}}]")


def describe(place: Place) -> str:
    """Format a place as a key path, such as `tracks[0].scenes[2].show`."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{_quoted(step)}" for step in place)
    return "".join(steps).removeprefix(".")


def find_line(text: str, place: Place) -> int | None:
    """The first line that defines `place` or anything inside it. `text` must be valid TOML."""
    for found, offset in _Walk(text).document():
        if found[: len(place)] == place:
            return text.count("\n", 0, offset) + 1
    return None


def _quoted(key: str) -> str:
    return key[:60] if re.fullmatch(r"[\w-]+", key) else json.dumps(key[:60], ensure_ascii=False)


class _Walk:
    """Yields the place and offset of each header and value."""

    def __init__(self, text: str) -> None:
        self._tokens = deque(token for token in _TOKEN.finditer(text) if token[0][0] != "#")
        self._newest: dict[Place, int] = {}  # the index of the last table in each [[list]]

    def document(self) -> Iterator[tuple[Place, int]]:
        table: Place = ()
        while self._tokens:
            offset = self._tokens[0].start()
            if self._take("["):
                table = self._header()
                yield table, offset
            else:
                yield from self._value((*table, *self._keys("=")))

    def _header(self) -> Place:
        appends = self._take("[")
        keys = self._keys("]")
        place: Place = ()
        for count, key in enumerate(keys, 1):
            place += (key,)
            if count == len(keys) and appends and self._take("]"):
                self._newest[place] = self._newest.get(place, -1) + 1
            if place in self._newest:
                place += (self._newest[place],)
        return place

    def _value(self, place: Place) -> Iterator[tuple[Place, int]]:
        token = self._tokens.popleft()
        yield place, token.start()
        if token[0] == "{":
            while not self._take("}"):
                yield from self._value((*place, *self._keys("=")))
        elif token[0] == "[":
            index = 0
            while not self._take("]"):
                yield from self._value((*place, index))
                index += 1

    def _keys(self, end: str) -> list[str]:
        keys: list[str] = []
        while not self._take(end):
            token = self._tokens.popleft()[0]
            quoted = token[0] in "\"'"
            keys += tomllib.loads(f"{token} = 0") if quoted else filter(None, token.split("."))
        return keys

    def _take(self, token: str) -> bool:
        return self._tokens[0][0] == token and bool(self._tokens.popleft())
