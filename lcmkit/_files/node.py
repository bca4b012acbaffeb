"""Check a value from a TOML file. Errors name its file, line and key path."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from lcmkit._errors import InputError, unknown
from lcmkit._files.places import Place, describe, find_line

T = TypeVar("T")

_KINDS = {
    str: 'text in "quotes"',
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    list: "a list",
    dict: "a table",
}


@dataclass(frozen=True)
class Node:
    value: Any
    path: Path
    text: str
    """The whole file, which is searched for a line number when there is an error."""
    place: Place = ()

    def __getitem__(self, key: str | int) -> "Node":
        return type(self)(self.value[key], self.path, self.text, (*self.place, key))

    def __contains__(self, key: str) -> bool:
        return key in self.value

    def error(self, message: object, kind: type[InputError] = InputError) -> InputError:
        if not self.place:
            return kind(f"{self.path}: {message}")
        line = find_line(self.text, self.place)
        return kind(f"{self.path}, line {line}, {describe(self.place)}: {message}")

    def refusal(self, wanted: str) -> InputError:
        found = "a table" if isinstance(self.value, dict) else _as_typed(self.value)
        return self.error(f"This must be {wanted}, not {found}.")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Add this value's file, line and key path to an InputError raised in the block."""
        try:
            yield
        except InputError as error:
            raise self.error(error, type(error)) from None

    def of(self, kind: type[T]) -> T:
        """Return the value if it has this type. An int counts as a float; a bool is no number."""
        if type(self.value) is not kind and (type(self.value), kind) != (int, float):
            raise self.refusal(_KINDS[kind])
        value: T = self.value
        return value

    def between(self, low: float, high: float, kind: type[float] = float) -> float:
        if type(self.value) not in (int, kind) or not low <= self.value <= high:
            raise self.refusal(f"{_KINDS[kind]} from {low:,} to {high:,}")
        return kind(self.value)

    def choice(self, what: str, choices: Mapping[str, T]) -> T:
        if self.of(str) not in choices:
            raise self.error(unknown(what, self.value, choices))
        return choices[self.value]

    def check_keys(self, required: Collection[str], optional: Collection[str]) -> None:
        for key in self.of(dict):
            if key not in required and key not in optional:
                raise self[key].error(unknown("key", key, [*required, *optional]))
        for key in required:
            if key not in self:
                raise self.error(f"The key {key} is missing. Add it.")

    def items(self, most: int) -> list["Node"]:
        """The members of a list."""
        if isinstance(self.value, dict):
            raise self.error("This must be a list. A list of tables has [[double brackets]].")
        self._check_count(len(self.of(list)), most)
        return [self[index] for index in range(len(self.value))]

    def named(self, most: int) -> dict[str, "Node"]:
        """The members of a table whose keys are the user's own names."""
        self._check_count(len(self.of(dict)), most)
        return {name: self[name] for name in self.value}

    def build(self, make: Callable[..., T], options: dict[str, Any], otherwise: "Node") -> T:
        """Return `make(**options)`.

        An InputError is reported at the first option whose removal ends or changes the error,
        or at `otherwise` if there is no such option.
        """
        try:
            return make(**options)
        except InputError as error:
            for key in options:
                if _complaint(make, {k: v for k, v in options.items() if k != key}) != str(error):
                    raise self[key].error(error, type(error)) from None
            raise otherwise.error(error, type(error)) from None

    def _check_count(self, count: int, most: int) -> None:
        if count > most:
            raise self.error(f"There are {count:,} of these, and the limit is {most:,}.")


def _complaint(make: Callable[..., object], options: dict[str, Any]) -> str | None:
    try:
        make(**options)
    except InputError as error:
        return str(error)
    return None


def _as_typed(value: object) -> str:
    text = (
        repr(value) if type(value) is float else json.dumps(value, ensure_ascii=False, default=str)
    )
    return text if len(text) <= 60 else f"{text:.57}..."
