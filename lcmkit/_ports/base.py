"""What every port does."""

import logging
from abc import ABC, abstractmethod
from collections.abc import (
    AsyncIterator,
    Awaitable,
    Callable,
    Coroutine,
    Iterator,
    Mapping,
    Sequence,
)
from contextlib import asynccontextmanager, contextmanager
from contextvars import ContextVar
from types import MappingProxyType
from typing import Any, TypeAlias, TypeVar

import anyio
from anyio.abc import ByteStream, TaskGroup

from lcmkit._errors import DeviceError
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks, catching_stray_cancellation
from lcmkit_protocols import Dialogue, Level, Read, Send, Step, Write

T = TypeVar("T")
Dimmer: TypeAlias = Callable[[float], Awaitable[object]]

BURST_SECONDS = 0.04
"""The longest that a burst keeps the bus, and so the longest that cancellation waits."""
ADAPTER_BUFFER = 128
"""The smallest buffer known in a BLE UART adapter."""

_STALL_SECONDS = 3.0
_LOGGED_BYTES = 24
_stall: ContextVar[anyio.CancelScope | None] = ContextVar("stall", default=None)
_logger = get_logger("lcmkit.bus")


class BasePort(ABC):
    """Runs steps on one open transport, which its owner closes.

    One task calls it, inside `listening`. Any call raises `OSError` or one of anyio's stream errors
    when the link fails, and the port is not used again.
    """

    name = ""
    dimmers: Mapping[str, Dimmer] = MappingProxyType({})
    """Each takes the level of a light, in place of the line with that name."""

    board: Any = None
    """The MicroPython board that the bus is on, if it is on one."""

    step_seconds = 0.0
    """What a short write has taken of late, where that is measured."""

    _tasks: TaskGroup | None = None

    @asynccontextmanager
    async def listening(self) -> AsyncIterator[None]:
        """Read what the far end says, and raise if it goes away."""
        async with background_tasks() as tasks:
            tasks.start_soon(self._listen)
            self._tasks = tasks
            try:
                yield
            finally:
                self._tasks = None

    def start_soon(self, read: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Run a reader of keys until `listening` ends. A fault in it is a fault of the link."""
        if self._tasks:
            self._tasks.start_soon(read)

    async def prepare(self) -> None:  # noqa: B027
        """Set up whatever lies between host and module. Called again at every refresh."""

    async def run(self, steps: Sequence[Step]) -> bytes:
        """Return what was read, once the steps have left. Cancellation falls between bursts."""
        if _logger.isEnabledFor(logging.DEBUG):
            for step in steps:
                _logger.debug("%s: %s", self.name, _describe(step))
        if not self.dimmers:
            return await self._run(steps)
        received, start = b"", 0
        for index, step in enumerate(steps):
            if isinstance(step, Level) and step.line in self.dimmers:
                received += await self._run(steps[start:index])
                await self.settle()
                with unless_stalled():
                    await self.dimmers[step.line](step.value)
                start = index + 1
        return received + await self._run(steps[start:])

    async def converse(self, dialogue: Dialogue[T]) -> T:
        """Run each list of steps that a dialogue yields, and return its result."""
        try:
            steps = next(dialogue)
            while True:
                steps = dialogue.send(await self.run(steps))
        except StopIteration as end:
            result: T = end.value
            return result

    @abstractmethod
    async def settle(self) -> None:
        """Wait until the device has had all the time that the last steps need."""

    @abstractmethod
    async def _run(self, steps: Sequence[Step]) -> bytes: ...

    async def _listen(self) -> None:
        """Only a stream has anything to say."""
        if self.board:
            await self.board.listen()


def _describe(step: Step) -> str:
    if isinstance(step, Write | Send):
        more = f" ... ({len(step.payload)} bytes)" if len(step.payload) > _LOGGED_BYTES else ""
        return f"{step.name} {step.payload[:_LOGGED_BYTES].hex(' ').upper()}{more}"
    if isinstance(step, Read):
        return f"{step.name} (read {step.size} bytes)"
    return repr(step)


@contextmanager
def unless_stalled(*, shield: bool = False) -> Iterator[None]:
    """Wrap a call to a transport. One that neither ends a burst nor fails is a fault too."""
    with anyio.move_on_after(_STALL_SECONDS, shield=shield) as scope, catching_stray_cancellation():
        token = _stall.set(scope)
        try:
            yield
        finally:
            _stall.reset(token)
    if scope.cancelled_caught:
        raise DeviceError(
            f"The link took no data for {_STALL_SECONDS:g} s. "
            "Check the cable, the network or the radio range."
        )


def allow(seconds: float) -> None:
    """Tell `unless_stalled` that a transport is making progress, and needs that much longer."""
    if scope := _stall.get():
        scope.deadline = anyio.current_time() + seconds + _STALL_SECONDS


async def receive(stream: ByteStream) -> bytes:
    """A stream of the user's may end as asyncio's do, with an empty read."""
    with catching_stray_cancellation():
        data = await stream.receive()
    if not data:
        raise anyio.EndOfStream
    return data


def stuck_busy() -> DeviceError:
    return DeviceError(
        "The module's busy flag never cleared. Check its power, and that R/W and DB7 are wired "
        "as the link says. If R/W is tied to ground, leave read=true out of an I2C link, or rw= "
        "out of any other."
    )
