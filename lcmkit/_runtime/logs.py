"""Log handlers may use a display, and may take locks that a caller of one holds.

So none runs in a thread of ours, for which that caller may be waiting, and a blocking call that one
makes does not wait for long. On the program's own event loop, records are handled as usual.
"""

import logging
import sys
import threading
from contextvars import copy_context
from types import FrameType

PATIENCE = 0.5
"""Seconds that a thread of ours waits for handlers, and that a handler waits for a display."""
_THREAD = "logs of lcmkit"


def get_logger(name: str) -> logging.Logger:
    logger = logging.getLogger(name)
    logger.addFilter(_hand_over)
    return logger


def handlers_patience() -> float | None:
    """How long this thread may wait for a display, if it is inside a log handler."""
    if threading.current_thread().name == _THREAD:
        return 0
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code is not logging.Handler.handle.__code__:
        frame = frame.f_back
    return PATIENCE if frame else None


def _hand_over(record: logging.LogRecord) -> bool:
    """As a logger's filter: true lets the record be handled here."""
    if not threading.current_thread().name.startswith("lcmkit"):
        return True
    handle = logging.getLogger(record.name).handle
    thread = threading.Thread(target=copy_context().run, args=[handle, record], name=_THREAD)
    try:
        thread.start()
    except RuntimeError:  # Python 3.12 starts none at exit
        return True
    thread.join(PATIENCE)
    return False
