"""From a client's bytes to lines, words and text."""

import re
from collections.abc import Iterator

_LONGEST_LINE = 8192
_MOST_WORDS = 39
_LINE_END = re.compile(rb"[\n\r\0]")
# A quote may open in the middle of a word, and its end is the word's end.
_WORD = re.compile(
    rb"""(?P<bare>(?:[^ \t"{\\]|\\.)*+)
    (?: "(?P<quoted>(?:[^"\\]|\\.)*+)" | \{(?P<braced>(?:[^}\\]|\\.)*+)\} | (?=[ \t]|\Z) )
    [ \t]*""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(rb"\\(.)", re.DOTALL)
_CONTROLS = {b"n": b"\n", b"r": b"\r", b"t": b"\t"}


class LineReader:
    """Joins what one client sends into lines, however it was cut into pieces."""

    def __init__(self) -> None:
        self._lines = [b""]  # newest first, and the newest is unfinished

    def feed(self, data: bytes) -> Iterator[bytes]:
        """The lines that `data` completes, without their ends. Empty ones are left out.

        On reaching a line of over 8,192 bytes, finished or not, the iterator raises `ValueError`.
        """
        self._lines[:1] = _LINE_END.split(self._lines[0] + data)[::-1]
        return self._finished()

    def _finished(self) -> Iterator[bytes]:
        while len(self._lines[-1]) <= _LONGEST_LINE:
            if len(self._lines) == 1:
                return
            if line := self._lines.pop():
                yield line
        raise ValueError(f"A line holds {_LONGEST_LINE} bytes at most")


def split_words(line: bytes) -> list[bytes]:
    """A line's words, with quotes and backslashes undone.

    An open quote, a final backslash or more than 39 words raise `ValueError`.
    """
    words: list[bytes] = []
    line, at = line.lstrip(b" \t"), 0
    while at < len(line):
        if not (match := _WORD.match(line, at)):
            raise ValueError("The line ends inside a quote, or with a backslash")
        if len(words) == _MOST_WORDS:
            raise ValueError(f"A line holds {_MOST_WORDS} words at most")
        word = match["bare"] + (match["quoted"] or match["braced"] or b"")
        words.append(_ESCAPE.sub(lambda escape: _CONTROLS.get(escape[1], escape[1]), word))
        at = match.end()
    return words


def decode_text(word: bytes) -> str:
    """A word as UTF-8, or as Latin-1 if it is not that. The protocol names no encoding."""
    try:
        return word.decode()
    except UnicodeDecodeError:
        return word.decode("latin-1")


def greeting(columns: int, rows: int) -> bytes:
    """The answer to `hello`, without its line end, for cells of 5 by 8 dots.

    It names LCDd's version, because clients choose their dialect by it.
    """
    sizes = f"wid {columns} hgt {rows} cellwid 5 cellhgt 8"
    return f"connect LCDproc 0.5.9 protocol 0.3 lcd {sizes}".encode()
