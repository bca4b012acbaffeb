"""What every port does."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import anyio
from anyio.abc import ByteStream

from lcmkit._errors import DeviceError
from lcmkit._tasks import on_asyncio
from lcmkit_protocols.steps import Step

BURST_SECONDS = 0.04
"""The longest that a burst keeps the bus, and so the longest that cancellation waits."""

_STALL_SECONDS = 3.0


class Port(ABC):
    """Lives as long as one connection. Its owner opens and closes the device.

    The owner runs `watch` in a task of its own, and then calls `prepare` and `run` from one other
    task. Any of them raises `OSError` or one of anyio's stream errors when the link fails, and
    the port is not used again.
    """

    async def watch(self) -> None:
        """Listen to the device for the life of the connection."""
        await anyio.sleep_forever()

    @abstractmethod
    async def prepare(self) -> None:
        """Set up whatever lies between host and module. Called again at every refresh."""

    @abstractmethod
    async def run(self, steps: Sequence[Step]) -> bytes:
        """Return what was read, once the steps have left. Cancellation falls between bursts."""

    @abstractmethod
    async def settle(self) -> None:
        """Wait until the device has had all the time that the last steps need."""


@contextmanager
def unless_stalled(*, shield: bool = False) -> Iterator[None]:
    """Wrap a call to a transport. One that neither ends a burst nor fails is a fault too."""
    with anyio.move_on_after(_STALL_SECONDS, shield=shield) as scope, catching_stray_cancellation():
        yield
    if scope.cancelled_caught:
        raise DeviceError(
            f"The link took no data for {_STALL_SECONDS:g} s. "
            "Check the cable, the network or the radio range."
        )


@contextmanager
def catching_stray_cancellation() -> Iterator[None]:
    """An asyncio transport that awaits a cancelled future raises as if we had been cancelled."""
    try:
        yield
    except asyncio.CancelledError as error:
        if on_asyncio() and (task := asyncio.current_task()) and task.cancelling():
            raise
        raise DeviceError("A call to the transport was cancelled from inside it.") from error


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
