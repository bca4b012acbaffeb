"""What a file says of one value."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from lcmkit._drawing.colors import Color


class NoReadingError(Exception):
    """A source has nothing true to say just now. The message says why."""


class TooEarlyError(Exception):
    """Ask again in a moment. A rate needs two samples, and a file may be being written."""


@dataclass(frozen=True)
class SystemSource:
    reading: str
    of: str | None = None
    """Which disk, sensor or interface."""


@dataclass(frozen=True)
class FileSource:
    path: Path
    max_age: float = math.inf
    """Of the file's last change."""


@dataclass(frozen=True)
class MqttSource:
    topic: str


@dataclass(frozen=True)
class Definition:
    """Equal ones give the same readings, so a value outlives an edit that leaves it equal."""

    source: SystemSource | FileSource | MqttSource | None = None
    """None is set from outside."""
    key: str | None = None
    scale: float = 1
    offset: float = 0
    form: Callable[[float], str] | None = None
    every: float = field(default=1, compare=False)
    stale: float = field(default=math.inf, compare=False)
    history: int = field(default=240, compare=False)
    colors: tuple[tuple[float, Color], ...] = field(default=(), compare=False)
    """Each colour with the number from which it applies, rising."""
