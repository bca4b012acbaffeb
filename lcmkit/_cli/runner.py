"""Run a command's async part."""

import signal
import sys
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from importlib.util import find_spec

import anyio
import click
from click.exceptions import Exit

from lcmkit._errors import InputError, unknown
from lcmkit._runtime.tasks import background_tasks

_BACKENDS = ("asyncio", "trio")


@dataclass
class Invocation:
    literal: list[str]
    """The words after `--`."""
    backend: str = "asyncio"

    def choose_backend(self, backend: str) -> None:
        if backend not in _BACKENDS:
            raise unknown("backend", backend, _BACKENDS)
        if not find_spec(backend):
            raise InputError("trio is not installed. Run: pip install 'lcmkit[trio]'")
        self.backend = backend


def invocation() -> Invocation:
    found: Invocation = click.get_current_context().obj
    return found


def run(work: Callable[[], Awaitable[object]]) -> None:
    """A signal cancels `work`, so that it closes its displays, and sets the exit status."""
    received: list[int] = []

    async def cancel_on_signal(scope: anyio.CancelScope) -> None:
        with anyio.open_signal_receiver(*_stop_signals()) as signals:
            received.append(await anext(signals))
            scope.cancel()
            await anyio.sleep_forever()  # a second signal must not cut the closing short

    async def main() -> None:
        async with background_tasks() as tasks:
            with anyio.CancelScope() as scope:
                if sys.platform != "win32":
                    tasks.start_soon(cancel_on_signal, scope)
                    await anyio.lowlevel.checkpoint()
                await work()

    anyio.run(main, backend=invocation().backend)
    if received:
        raise Exit(128 + received[0])


def _stop_signals() -> list[signal.Signals]:
    under_nohup = signal.getsignal(signal.SIGHUP) is signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM, *([] if under_nohup else [signal.SIGHUP])]
