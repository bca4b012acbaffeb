"""lcmkit with no async: the same calls, from any thread.

An event loop in a thread of its own keeps each display moving and right while the program sleeps.
"""

import atexit
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import AbstractAsyncContextManager, suppress
from functools import wraps
from inspect import signature
from typing import TYPE_CHECKING, Any, ParamSpec, Self, TypeVar

import anyio
from anyio.from_thread import BlockingPortal

import lcmkit
from lcmkit._display.blocking import BlockingDisplay, BlockingRegion
from lcmkit._display.display import Display
from lcmkit._display.signals import update_handlers
from lcmkit._errors import LcmkitError
from lcmkit._lazy import lazy_names
from lcmkit._links import is_emulated, parse_link
from lcmkit._modules import find_module

if TYPE_CHECKING:
    from lcmkit._display.blocking_keys import BlockingKeys
    from lcmkit._serve.blocking import BlockingServer, serve_http

__all__ = [
    "BlockingDisplay",
    "BlockingDisplays",
    "BlockingKeys",
    "BlockingRegion",
    "BlockingServer",
    "open_display",
    "open_displays",
    "open_keys",
    "serve_http",
]

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")


class BlockingDisplays(Mapping[str, BlockingDisplay]):
    """The displays of a file, by name."""

    def __init__(self, displays: Mapping[str, Display], close: Callable[[], None]) -> None:
        self._displays = displays
        self._close = close

    def __getitem__(self, name: str) -> BlockingDisplay:
        return self._displays[name].blocking

    def __iter__(self) -> Iterator[str]:
        return iter(self._displays)

    def __len__(self) -> int:
        return len(self._displays)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self) -> None:
        """Close them all. A second call does nothing."""
        self._close()


class _Block:
    """An `async with` block that stays open in a portal, until `close` or the program's exit.

    anyio's `start_blocking_portal` would hang at the exit of a forked child, which has no thread.
    """

    by_owner: "dict[tuple[int, object], _Block]" = {}  # noqa: RUF012

    def __init__(self, block: AbstractAsyncContextManager[Any], device: object) -> None:
        self._process = os.getpid()
        self._closing = threading.Lock()
        # A notebook's cell that is run again opens what its last run still holds.
        self._owner = threading.get_ident(), device or self
        if earlier := self.by_owner.get(self._owner):
            earlier.close()
        self._portal: Future[BlockingPortal] = Future()
        self._opened: Future[Any] = Future()
        self._ended: Future[None] = Future()
        self._thread = threading.Thread(target=self._serve, args=[block], name="lcmkit portal")
        self._thread.daemon = True  # or the program's exit would wait for it, and never close it
        self._thread.start()
        try:
            self.value = self._opened.result()
        except BaseException:  # such as Ctrl-C
            self._stop(cancel=True)
            raise
        self.by_owner[self._owner] = self
        atexit.register(self.close)
        update_handlers()  # which the portal's thread could not

    def close(self) -> None:
        if self._process != os.getpid() or not self._closing.acquire(blocking=False):
            return  # a forked child has no portal
        atexit.unregister(self.close)
        if self.by_owner.get(self._owner) is self:
            del self.by_owner[self._owner]
        self._stop(cancel=False)
        self._ended.result()

    def _stop(self, *, cancel: bool) -> None:
        portal = self._portal.result()
        with suppress(RuntimeError):  # it has stopped by itself
            portal.call(self._scope.cancel if cancel else portal.stop)
        self._thread.join()
        update_handlers()

    def _serve(self, block: AbstractAsyncContextManager[Any]) -> None:
        async def hold() -> None:
            with anyio.CancelScope() as self._scope:
                async with BlockingPortal() as portal:
                    self._portal.set_result(portal)
                    try:
                        async with block as value:
                            self._opened.set_result(value)
                            await portal.sleep_until_stopped()
                        self._ended.set_result(None)
                    except Exception as error:
                        (self._ended if self._opened.done() else self._opened).set_exception(error)

        anyio.run(hold)


def _real_device(arguments: Mapping[str, Any]) -> object:
    """What an opener's arguments lead to, or None if it is not hardware that has a name."""
    name = arguments.get("link", arguments.get("path"))
    if not isinstance(name, str | os.PathLike) or is_emulated(str(name)) or arguments.get("sim"):
        return None
    if "module" not in arguments:
        return str(name)
    try:  # `i2c:` is one address for a 16x2, and another for an OLED
        return frozenset(parse_link(str(name), find_module(arguments["module"])).claims())
    except LcmkitError:  # which the opener will raise
        return None


def _blocking_opener(
    opener: Callable[P, AbstractAsyncContextManager[T]],
    wrap: Callable[[T, Callable[[], None]], R],
) -> Callable[P, R]:
    """With the arguments of the async opener."""

    @wraps(opener, assigned=("__name__", "__qualname__"))
    def open_now(*args: P.args, **kwargs: P.kwargs) -> R:
        device = _real_device(signature(opener).bind(*args, **kwargs).arguments)
        block = _Block(opener(*args, **kwargs), device)
        return wrap(block.value, block.close)

    open_now.__doc__ = f"As `lcmkit.{opener.__name__}`, but it opens at once. `with` is optional."
    return open_now


open_display = _blocking_opener(lcmkit.open_display, BlockingDisplay)
open_displays = _blocking_opener(lcmkit.open_displays, BlockingDisplays)

if TYPE_CHECKING:
    open_keys = _blocking_opener(lcmkit.open_keys, BlockingKeys)
else:
    _serving = lazy_names(
        __name__, BlockingServer="lcmkit._serve.blocking", serve_http="lcmkit._serve.blocking"
    )

    def __getattr__(name):
        """Only a program that uses keys, or serves, loads them."""
        if name not in ("BlockingKeys", "open_keys"):
            return _serving(name)
        from lcmkit._display.blocking_keys import BlockingKeys

        open_keys = _blocking_opener(lcmkit.open_keys, BlockingKeys)
        globals().update(BlockingKeys=BlockingKeys, open_keys=open_keys)
        return globals()[name]
