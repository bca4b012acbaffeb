"""Let displays show their last picture before SIGTERM or SIGHUP ends the process.

The handler is there only while a display has such a picture, and only if the program has no
handler of its own. The process then dies of the signal, as it would have.
"""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

Retire = Callable[[], threading.Event]
"""From any thread: send a display's last picture, and set the event when nothing more will go."""

GRACE_SECONDS = 10.0
_AGAIN_SECONDS = 0.5
_SIGNALS = (signal.SIGTERM, signal.SIGHUP) if hasattr(signal, "pthread_kill") else ()

_displays: dict[Retire, bool] = {}
_replaced: dict[int, Any] = {}
_dying = threading.Event()


@contextmanager
def retiring_on_signal(retire: Retire, *, has_last_picture: bool) -> Iterator[None]:
    _displays[retire] = has_last_picture
    update_handlers()
    try:
        yield
    finally:
        _displays.pop(retire, None)
        update_handlers()


def update_handlers() -> None:
    """Install or remove them, as the open displays need. Only the main thread can."""
    needed = any(_displays.copy().values()) and not _dying.is_set()
    for number in _SIGNALS:
        handler = signal.getsignal(number)
        with suppress(ValueError):
            if handler is _on_signal and not needed:
                signal.signal(number, _replaced[number])
            elif needed and handler is not _on_signal and not _is_the_programs(handler):
                _replaced[number] = handler
                signal.signal(number, _on_signal)


def _is_the_programs(handler: object) -> bool:
    """A transport's own handler only waits for a burst to end."""
    from_transport = getattr(handler, "__module__", "").startswith("lcmkit_transports")
    return handler is not signal.SIG_DFL and not from_transport


def _on_signal(number: int, frame: FrameType | None) -> None:
    if _dying.is_set():
        update_handlers()
        signal.raise_signal(number)
        raise SystemExit(128 + number)  # a container's first process outlives the default action
    _dying.set()
    # This thread may be the event loop's, so another does the waiting.
    waits = [retire() for retire in _displays.copy()]
    threading.Thread(target=_signal_again, args=(number, waits), daemon=True).start()


def _signal_again(number: int, waits: list[threading.Event]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    for retired in waits:
        retired.wait(deadline - time.monotonic())
    while True:  # Python misses a signal that comes just as the thread begins to wait
        signal.pthread_kill(threading.main_thread().ident or 0, number)
        threading.Event().wait(_AGAIN_SECONDS)


def _forget() -> None:
    _displays.clear()
    update_handlers()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
