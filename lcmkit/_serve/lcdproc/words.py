"""A command's words as numbers and text, and how a command is refused.

A word is a `str` with a character for each byte, so that an ID goes back as it came.
"""

import re
import unicodedata
from collections.abc import Callable, Sized

from lcmkit._text.charts import CHARTS
from lcmkit._text.roms import load_rom
from lcmkit_protocols.lcdproc import decode_text

LONGEST_TEXT = 1024
_LONGEST_ID = 256
_LARGEST = 2**31 - 1
_STAND_INS = {"Cc": " ", "Zl": " ", "Zp": " ", "Co": "?", "Cs": "?", "Cf": "", "Mn": "", "Me": ""}

Decode = Callable[[bytes], str]


class RefusedError(Exception):
    """Ends a command. The client hears `huh?` and the reason."""


def check_usage(words: list[str], least: int, most: int | None, usage: str) -> None:
    if len(words) < least or (most is not None and len(words) > most):
        raise RefusedError(f"Usage: {usage}")


def check_room(held: Sized, most: int, things: str, new_id: str) -> None:
    if len(held) >= most:
        raise RefusedError(f"A client may have {most} {things} at most")
    if len(new_id) > _LONGEST_ID:
        raise RefusedError(f"An ID holds {_LONGEST_ID} bytes at most")


def leading_number(word: str) -> int:
    """The number that a word starts with, or 0. Clients send such as `2.9`."""
    match = re.match(r"[ \t\n\r]*([+-]?)0*([0-9]{1,11})", word)
    return _bounded(int(match[1] + match[2])) if match else 0


def whole_number(word: str) -> int | None:
    """A word that is all number, in C's decimal, hexadecimal or octal."""
    for base, digits in (16, "0[xX][0-9a-fA-F]+"), (8, "0[0-7]*"), (10, "[1-9][0-9]{0,99}"):
        if re.fullmatch(f" *[+-]?{digits}", word):
            return _bounded(int(word, base))
    return None


def coordinates(words: list[str]) -> list[int]:
    if not all(re.match("[0-9]", word) for word in words):
        raise RefusedError("Invalid coordinates")
    return [leading_number(word) for word in words]


def decoder(encoding: str | None) -> Decode:
    """For a ROM's name or an encoding's. With None, text is UTF-8 or else Latin-1."""
    if encoding is None:
        return decode_text
    if encoding in CHARTS:
        characters = load_rom(encoding).characters
        return lambda word: "".join(characters.get(code, " ") for code in word)
    return lambda word: word.decode(encoding, "replace")


def cell_text(word: str, decode: Decode) -> str:
    """Text with one character for each cell, and nothing in it but what can be seen."""
    text = decode(word.encode("latin-1"))[:LONGEST_TEXT]
    if text.isascii() and text.isprintable():
        return text
    composed = unicodedata.normalize("NFC", text)
    return "".join(_STAND_INS.get(unicodedata.category(char), char) for char in composed)


def _bounded(number: int) -> int:
    return max(-_LARGEST, min(number, _LARGEST))
