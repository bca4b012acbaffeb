"""Log handlers run in a thread of their own, so that one may use a display, or wait for one.

Whoever logs waits for them as usual, but not while a blocking call is under way: its thread may
hold a handler's lock, and be waiting for the thread that logs.
"""

import logging
import os
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from functools import partial

_LONGEST_WAIT = 1.0
_MOST_RECORDS = 10_000


class _Courier:
    """Its thread lives only while there are records."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._deliveries: deque[Callable[[], None]] = deque(maxlen=_MOST_RECORDS)
        self._thread: threading.Thread | None = None
        self._wait_until = 0.0
        self._blocking_calls = 0

    def filter(self, record: logging.LogRecord) -> bool:
        """As a logger's filter: true lets the record be handled here and now."""
        if threading.current_thread() is self._thread:
            return True
        with self._changed:
            if not self._thread:
                thread = threading.Thread(target=self._serve, name="lcmkit logs", daemon=True)
                try:
                    thread.start()
                except RuntimeError:  # Python 3.12 starts none at exit
                    return True
                self._thread, self._wait_until = thread, time.monotonic() + _LONGEST_WAIT
            handle = logging.getLogger(record.name).handle
            self._deliveries.append(partial(copy_context().run, handle, record))
        self._wait()
        return False

    @contextmanager
    def blocking_call(self, *, flush: bool = False) -> Iterator[None]:
        """Wrap a wait for an event loop. With `flush`, what it logged is handled before it ends."""
        with self._changed:
            self._blocking_calls += 1
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._blocking_calls -= 1
        if flush and (thread := self._thread) and thread is not threading.current_thread():
            thread.join(_LONGEST_WAIT)

    def _wait(self) -> None:
        with self._changed:
            thread, seconds = self._thread, self._wait_until - time.monotonic()
            self._changed.wait_for(lambda: not self._thread or self._blocking_calls, seconds)
        if thread and thread is not self._thread:
            thread.join()

    def _serve(self) -> None:
        while True:
            with self._changed:
                if not self._deliveries:
                    self._thread = None
                    return self._changed.notify_all()
                deliver = self._deliveries.popleft()
            try:
                deliver()
            except BaseException:  # as logging does when a handler fails
                traceback.print_exc()


courier = _Courier()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=partial(_Courier.__init__, courier))


def get_logger(name: str) -> logging.Logger:
    logger = logging.getLogger(name)
    logger.addFilter(courier)
    return logger
