"""JSON, checked as a file's tables are."""

import json
from contextlib import suppress
from pathlib import Path

from lcmkit._errors import InputError
from lcmkit._files.node import Node
from lcmkit._files.places import describe


def parse_json(text: str) -> Node:
    try:
        value = json.loads(text, parse_int=_whole_number)
        json.dumps(value, ensure_ascii=False).encode()  # "\ud800" is JSON, but no text
    except ValueError as error:
        raise InputError(f"This is not valid JSON: {error}") from None
    except RecursionError:
        raise InputError("The JSON nests too deeply. Flatten it.") from None
    return _JsonNode(value, Path(), "")


def _whole_number(digits: str) -> float:
    """One that is too long for a float counts as infinite, which every check knows."""
    return int(digits) if len(digits) < 20 else float(digits)


class _JsonNode(Node):
    def error(self, message: object, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{describe(self.place)}: {message}" if self.place else str(message))


def as_number(value: object) -> object:
    """The number that a template has sent as text. Anything else stays as it is."""
    if isinstance(value, str):
        for read in (_whole_number, float):
            with suppress(ValueError):
                return read(value)
    return value
