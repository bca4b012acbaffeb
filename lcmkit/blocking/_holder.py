"""Hold an `async with` block open in a thread, until `close` or the end of the program."""

import atexit
import os
import sys
import threading
from collections.abc import Callable, Collection
from concurrent.futures import Future
from contextlib import AbstractAsyncContextManager, closing
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

import anyio

from lcmkit._runtime.blocks import Block
from lcmkit._runtime.logs import courier, get_logger
from lcmkit_transports.runtime import SignalGuard, loop_caller, off_loop

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")

_logger = get_logger("lcmkit")
_open: "set[Holder]" = set()
if hasattr(os, "register_at_fork"):  # a child has none of the threads
    os.register_at_fork(after_in_child=_open.clear)


class Holder:
    def __init__(self, block: Block[Any]) -> None:
        self._opener = threading.get_ident()
        self._claims: set[str] = set()
        self._opened: Future[Any] = Future()
        self._errors: list[BaseException] = []
        self._started, self._ended = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._serve, args=[block], name="lcmkit loop")
        self._thread.daemon = True  # or the program's exit would wait for it, and never close it
        # The guard sets the signal handlers, which the loop's thread cannot.
        with closing(SignalGuard()), courier.blocking_call(flush=True):
            self._thread.start()
            _open.add(self)
            atexit.register(self._end)
            try:
                self.value = self._opened.result()
            except BaseException:  # such as Ctrl-C
                self._end(cancel=True)
                raise
        if _is_forked_worker():
            _end_all_after_the_last_thread(os.getpid())

    def close(self) -> None:
        """Raises the error that ended the block, but only once."""
        self._end(cancel=isinstance(sys.exception(), KeyboardInterrupt))
        errors, self._errors = self._errors, []
        if errors:
            raise errors[0]

    def _end(self, *, cancel: bool = False) -> None:
        if self not in _open:
            return
        with closing(SignalGuard()), courier.blocking_call(flush=True):
            self._started.wait()
            self._call_soon(self._scope.cancel if cancel else self._leave.set)
            self._ended.wait()
            self._thread.join()
        _open.discard(self)
        atexit.unregister(self._end)

    def _serve(self, block: Block[Any]) -> None:
        async def hold() -> None:
            self._call_soon, self._leave = loop_caller(), anyio.Event()
            with anyio.CancelScope() as self._scope:
                self._started.set()
                async with block as value:
                    self._opened.set_result(value)
                    await self._leave.wait()

        block.make_room = self._close_earlier
        try:
            anyio.run(hold)
        except BaseException as error:
            if not self._opened.done():
                return self._opened.set_exception(error)
            self._errors.append(error)
            _logger.error("A display has closed", exc_info=error)
        finally:
            self._ended.set()

    async def _close_earlier(self, claims: Collection[str]) -> None:
        """A notebook's cell that is run again opens what its last run still holds."""
        for earlier in _open.copy():
            if earlier._opener == self._opener and earlier._claims.intersection(claims):
                await off_loop(earlier._end)
        self._claims.update(claims)


def blocking_opener(
    opener: Callable[P, AbstractAsyncContextManager[T]],
    wrap: Callable[[T, Callable[[], None]], R],
) -> Callable[P, R]:
    """With the arguments of the async opener."""

    @wraps(opener, assigned=("__name__", "__qualname__"))
    def open_now(*args: P.args, **kwargs: P.kwargs) -> R:
        holder = Holder(cast(Block[T], opener(*args, **kwargs)))
        return wrap(holder.value, holder.close)

    open_now.__doc__ = f"As `lcmkit.{opener.__name__}`, but it opens at once. `with` is optional."
    return open_now


def _is_forked_worker() -> bool:
    """multiprocessing ends such a process with no `atexit`."""
    if "multiprocessing" not in sys.modules or "--multiprocessing-fork" in sys.orig_argv:
        return False
    from multiprocessing import parent_process

    return parent_process() is not None


@cache
def _end_all_after_the_last_thread(process: int) -> None:
    """Once in each process. It does still wait for its threads."""

    def watch() -> None:
        while others := [
            thread
            for thread in threading.enumerate()
            if thread.is_alive() and not thread.daemon and thread is not watcher
        ]:
            others[0].join()
        for holder in _open.copy():
            holder._end()

    watcher = threading.Thread(target=watch, name="lcmkit exit", daemon=False)
    watcher.start()
