"""The file that a value is read from: a sensor's, or one that a script writes."""

import glob
import os
import re
import time
from contextlib import suppress

from lcmkit._errors import InputError
from lcmkit._files.decoding import Decoder
from lcmkit._values.definition import FileSource, NoReadingError, TooEarlyError

MAX_BYTES = 64 << 10
_ONE_WIRE = re.compile(r"(?P<bytes>[0-9a-f ]{26}) : crc=(\w\w YES\s.*t=(?P<t>-?\d+))?")
_UNMEASURED = re.compile("50 05 .. .. .. .. 0c .*|[0 ]+")
"""A DS18B20 that has just been powered says 85°, and a bus that is held low says 0°."""


class ValueFile:
    """Its calls may block."""

    def __init__(self, source: FileSource, *, whole: bool) -> None:
        self._source, self._whole = source, whole
        self._opened: tuple[str, int] | None = None
        self._is_empty = False

    def read(self) -> str:
        """Its first line that has anything on it, unless the whole was asked for."""
        path, _ = self._opened = self._find()
        text = _measurement(_read(path, self._source.max_age))
        was_empty, self._is_empty = self._is_empty, not text
        if self._is_empty and not was_empty:  # `echo 5 > file` empties it first
            raise TooEarlyError
        return text if self._whole else text.partition("\n")[0]

    def is_replaced(self) -> bool:
        """Whether its path now leads to another file than the one that was last opened."""
        with suppress(OSError):
            return self._opened not in (None, self._find())
        return False

    def _find(self) -> tuple[str, int]:
        path = str(self._source.path)
        if "*" in path and not os.path.exists(path):
            path = min(glob.glob("*".join(map(glob.escape, path.split("*")))), default=path)
        return path, os.stat(path).st_ino


def _measurement(text: str) -> str:
    """The `t=` of a 1-Wire sensor's file. Any other text stays as it is."""
    if sensor := _ONE_WIRE.match(text):
        if not sensor["t"] or _UNMEASURED.fullmatch(sensor["bytes"]):
            raise NoReadingError("The 1-Wire sensor gave no measurement. Check its wires.")
        return sensor["t"]
    return text


def _read(path: str, max_age: float) -> str:
    with open(path, "rb") as file:
        data, status = file.read(MAX_BYTES + 1), os.fstat(file.fileno())
    if len(data) > MAX_BYTES:
        raise NoReadingError(f"{path} is over {MAX_BYTES >> 10} KiB.")
    is_stored = len(data) == status.st_size  # The kernel's own files have neither length nor age.
    if is_stored and time.time() - status.st_mtime > max_age:
        raise NoReadingError(f"{path} has not been written for over {max_age:g} s.")
    try:
        return Decoder(path, "Save it as UTF-8.").decode(data, final=True).strip("\0").strip()
    except InputError as error:
        raise NoReadingError(str(error)) from None
