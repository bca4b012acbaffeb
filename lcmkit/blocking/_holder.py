"""Hold an `async with` block open in a thread, until `close` or the end of the program."""

import atexit
import os
import sys
import threading
from collections.abc import Callable, Collection
from contextlib import AbstractAsyncContextManager, closing
from functools import cache, wraps
from itertools import product, starmap
from queue import SimpleQueue
from typing import Any, ParamSpec, TypeVar, cast

import anyio

from lcmkit._links.parsed import clash
from lcmkit._runtime.blocks import Block
from lcmkit._runtime.logs import get_logger
from lcmkit_transports.runtime import SignalGuard, loop_caller, off_loop

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")

_logger = get_logger("lcmkit")
_open: "set[Holder]" = set()
if hasattr(os, "register_at_fork"):  # a child has none of the threads
    os.register_at_fork(after_in_child=_open.clear)


class Holder:
    """Its callers wait on bare locks and queues, which Ctrl-C cannot leave half taken."""

    def __init__(self, block: Block[Any]) -> None:
        self._opener = threading.get_ident()
        self._claims: set[str] = set()
        self._opened: SimpleQueue[Any] = SimpleQueue()
        self._errors: list[BaseException] = []
        self._starting, self._running = threading.Lock(), threading.Lock()
        self._starting.acquire()
        self._thread = threading.Thread(target=self._serve, args=[block], name="lcmkit loop")
        self._thread.daemon = True  # or the program's exit would wait for it, and never close it
        with closing(SignalGuard()):  # it sets the signal handlers, which that thread cannot
            self._thread.start()
            _open.add(self)
            atexit.register(self._end)
            try:
                self.value = self._opened.get()
            except BaseException:  # such as Ctrl-C
                self._end(cancel=True)
                raise
        if self.value is None:
            self.close()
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
        with closing(SignalGuard()):
            try:
                _wait_for(self._starting)
                self._call_soon(self._scope.cancel if cancel else self._leave.set)
                _wait_for(self._running)
                self._thread.join()
            except (KeyboardInterrupt, SystemExit):  # it hurries, but tears no last picture
                self._end(cancel=True)
                raise
        _open.discard(self)
        atexit.unregister(self._end)

    def _serve(self, block: Block[Any]) -> None:
        async def hold() -> None:
            self._call_soon, self._leave = loop_caller(), anyio.Event()
            with anyio.CancelScope() as self._scope:
                self._starting.release()
                async with block as value:
                    opened.append(value)
                    self._opened.put(value)
                    await self._leave.wait()

        opened: list[object] = []
        block.make_room = self._close_earlier
        with self._running:
            try:
                anyio.run(hold)
            except BaseException as error:
                self._errors.append(error)
                self._opened.put(None)
                if opened:
                    trace = error if isinstance(error, Exception) else None
                    _logger.error("A display has closed: %r", error, exc_info=trace)

    async def _close_earlier(self, claims: Collection[str]) -> None:
        """A notebook's cell that is run again opens what its last run still holds."""
        for earlier in _open.copy():
            in_the_way = any(starmap(clash, product(earlier._claims, claims)))
            if earlier._opener == self._opener and in_the_way:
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


def _wait_for(lock: "threading.Lock") -> None:
    with lock:
        pass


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
