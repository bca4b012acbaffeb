"""Keys with no `await`."""

import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Self

from lcmkit._errors import ClosedError
from lcmkit._keys import opening
from lcmkit._keys.keys import Keys
from lcmkit.blocking._calls import BlockingCalls, Closing, blocking_method
from lcmkit.blocking._holder import blocking_opener
from lcmkit_protocols.keys import Key


class BlockingKeys(BlockingCalls, Closing):
    """`Keys` with plain calls, and a plain `for`. It listens until it is closed or dropped."""

    _target: Keys
    get = blocking_method(Keys.get)

    def __init__(self, keys: Keys, close: Callable[[], None] | None = None) -> None:
        super().__init__(keys, keys._hub)
        self._close = close
        if close is None:
            hub = keys._hub
            weakref.finalize(self, hub.life.call_soon, partial(hub.remove, keys._listener))
            self._call(keys.__aenter__)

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


open_keys = blocking_opener(opening.open_keys, BlockingKeys)
