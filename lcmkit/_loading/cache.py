"""One cache for fonts, drawn letters, lines of text and pictures, with one budget in bytes.

Counting entries is no bound, since a letter can take a few bytes or most of a megabyte.
"""

import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, TypeVarTuple, cast

T = TypeVar("T")
Args = TypeVarTuple("Args")

BUDGET = 24 << 20
LETTER_BYTES = 100
"""What Python takes for one letter in a tuple."""
_ENTRY_BYTES = 400


class _Cache:
    """What was used longest ago goes first. Nothing is made under the lock."""

    def __init__(self) -> None:
        self.entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self.size = 0
        self.lock = threading.RLock()

    def add(self, key: Hashable, value: object, size: int) -> None:
        with self.lock:
            if key not in self.entries and size < BUDGET // 2:
                self.entries[key] = value, size
                self.size += size
            self.shrink(BUDGET)

    def shrink(self, size: int) -> None:
        with self.lock:
            while self.size > size:
                self.size -= self.entries.popitem(last=False)[1][1]


_cache = _Cache()
if hasattr(os, "register_at_fork"):  # another thread may have had the lock
    os.register_at_fork(after_in_child=lambda: setattr(_cache, "lock", threading.RLock()))


def cached(function: Callable[[*Args], T], weigh: Callable[[T], int]) -> Callable[[*Args], T]:
    """`weigh` gives a result's size in bytes. An entry does not keep `function`'s object alive."""
    name, entries = object(), _cache.entries

    def call(*arguments: *Args) -> T:
        key = name, arguments
        with _cache.lock:
            if entry := entries.get(key):
                entries.move_to_end(key)
                return cast(T, entry[0])
        result = function(*arguments)
        texts = sum(4 * len(each) for each in arguments if isinstance(each, str))
        _cache.add(key, result, _ENTRY_BYTES + texts + weigh(result))
        return result

    return call


def weightless(result: object) -> int:
    return 0


def forget_all() -> None:
    """For when memory has run out."""
    _cache.shrink(0)
