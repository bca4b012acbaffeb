"""The life cycle of an `async with` block, as rules with no I/O.

The stage only moves forward. Once closing has begun, its cause can only grow more urgent, its
deadline stands, and the first error is kept. Whether a link is up is a separate matter.
"""

import math
from enum import Enum, IntEnum, auto


class Stage(Enum):
    OPENING = auto()
    OPEN = auto()
    CLOSING = auto()
    CLOSED = auto()


class Cause(IntEnum):
    """Why closing began."""

    END = auto()
    """The block or the program ended, or raised. All that was asked for is still sent."""
    INTERRUPTION = auto()
    """A cancellation, Ctrl-C, `sys.exit` or an error in our task. Only a last picture is sent."""
    SIGNAL = auto()
    """As an interruption, but the block stays closing, so that its callers die of the signal."""


class Act(Enum):
    WORK = auto()
    """Take a new call, or start a new task."""
    WAIT = auto()
    """Keep a caller waiting. Where this is not allowed, it gets the error or `ClosedError`."""
    RETRY = auto()
    """Connect again after a fault, however often."""
    FINISH = auto()
    """Run only the tasks that have something left to send, until the deadline."""


_ALLOWED = {
    Stage.OPENING: {Act.WORK, Act.WAIT},
    Stage.OPEN: {Act.WORK, Act.WAIT, Act.RETRY},
    Stage.CLOSING: {Act.WAIT, Act.FINISH},
    Stage.CLOSED: set(),
}


class LifeCycle:
    def __init__(self) -> None:
        self.stage = Stage.OPENING
        self.cause = Cause.END
        self.deadline = math.inf
        self.error: BaseException | None = None

    def allows(self, action: Act) -> bool:
        return action in _ALLOWED[self.stage]

    def mark_open(self) -> None:
        if self.stage is Stage.OPENING:
            self.stage = Stage.OPEN

    def mark_closing(self, cause: Cause, deadline: float, error: BaseException | None) -> None:
        if self.stage is not Stage.CLOSED:
            self.stage, self.cause = Stage.CLOSING, max(cause, self.cause)
            self.deadline, self.error = min(deadline, self.deadline), self.error or error
