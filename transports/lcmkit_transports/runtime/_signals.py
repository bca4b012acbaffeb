"""Put off SIGTERM and SIGHUP until devices have been left as they should be.

By default either kills at once, which can fall between two nibbles. Our handler is there only while
a guard is open and the program has no handler of its own.
"""

import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

_SIGNALS = (signal.SIGTERM, signal.SIGHUP) if hasattr(signal, "pthread_kill") else ()
_BURST_SECONDS = 1.0
_AGAIN_SECONDS = 0.5

_guards: "set[SignalGuard]" = set()
_dying, _ready_to_die = threading.Lock(), threading.Event()


class SignalGuard:
    """Until it is closed, SIGTERM and SIGHUP wait for it. The process then dies of the signal.

    Only the main thread can set handlers, so a guard works once that thread has opened one too.

    Args:
        busy: Held during work that must not be cut short. A signal waits up to 1 s for it.
        finish: Begins the last work, from any thread, and returns a function that waits for it.
    """

    def __init__(
        self,
        *,
        busy: "threading.Lock | None" = None,
        finish: Callable[[], Callable[[], object]] | None = None,
    ) -> None:
        self._busy, self._finish = busy, finish
        _guards.add(self)
        _update_handlers()

    def close(self) -> None:
        """The last guard to close takes the handlers away."""
        _guards.discard(self)
        _update_handlers()


def _update_handlers() -> None:
    needed = bool(_guards) or _dying.locked()
    old, new = (signal.SIG_DFL, _on_signal) if needed else (_on_signal, signal.SIG_DFL)
    for number in _SIGNALS:
        if signal.getsignal(number) is old:
            with suppress(ValueError):  # this is not the main thread
                signal.signal(number, new)


def _on_signal(number: int, frame: FrameType | None) -> None:
    """A signal that is repeated, as `uv run` under systemd does, changes nothing."""
    if _dying.acquire(blocking=False):
        try:  # This thread may be an event loop's, so another does the waiting.
            threading.Thread(target=_wait_and_signal_again, args=[number], daemon=True).start()
        except RuntimeError:  # Python 3.12 starts none at exit
            _wait_for_guards()
    if _ready_to_die.is_set():
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # a container's first process outlives the default action


def _wait_and_signal_again(number: int) -> None:
    _wait_for_guards()
    while True:  # Python misses a signal that comes just as the thread begins to wait
        signal.pthread_kill(threading.main_thread().ident or 0, number)
        threading.Event().wait(_AGAIN_SECONDS)


def _wait_for_guards() -> None:
    try:
        for wait in [guard._finish() for guard in _guards.copy() if guard._finish]:
            wait()
        deadline = time.monotonic() + _BURST_SECONDS
        for busy in {guard._busy for guard in _guards.copy() if guard._busy}:
            busy.acquire(timeout=max(0.0, deadline - time.monotonic()))
    finally:
        _ready_to_die.set()


def _forget() -> None:
    """A forked child has none of its parent's devices."""
    global _dying, _ready_to_die
    _dying, _ready_to_die = threading.Lock(), threading.Event()
    _guards.clear()
    _update_handlers()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
