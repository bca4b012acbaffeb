"""Keys with no `await`."""

from collections.abc import Callable
from contextlib import suppress
from typing import Self

from lcmkit._display.blocking import BlockingCalls, blocking_method
from lcmkit._errors import ClosedError
from lcmkit._keys.listener import Keys
from lcmkit_protocols.keys import Key


class BlockingKeys(BlockingCalls):
    """`Keys` with plain calls, and a plain `for`. It listens from the start, until `close`."""

    _target: Keys
    get = blocking_method(Keys.get)

    def __init__(self, keys: Keys, close: Callable[[], None] | None = None) -> None:
        super().__init__(keys, keys._hub)
        self._close = close
        if close is None:
            self._call(keys.__aenter__)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Key:
        with suppress(ClosedError):
            if key := self.get():
                return key
        raise StopIteration

    def close(self) -> None:
        """Stop listening, from any thread. A second call does nothing."""
        if self._close:
            return self._close()
        with suppress(ClosedError):
            return self._call(self._target.__aexit__)

    def listen(self) -> "BlockingKeys":
        """Another listener to the same keys, for another thread."""
        return BlockingKeys(self._call_plain(self._target.listen))

    @property
    def names(self) -> tuple[str, ...]:
        """As `Keys.names`."""
        return self._target.names
