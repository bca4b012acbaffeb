"""What `play`, `serve` and `monitor` do beside their displays."""

import logging
import signal
import sys
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING

from click.exceptions import Exit

from lcmkit._cli.output import Complaints, complain
from lcmkit._cli.stdin import each_line
from lcmkit._display.display import Display
from lcmkit._display.keeper import LinkState
from lcmkit._errors import InputError
from lcmkit._live.opening import Displays
from lcmkit._runtime.tasks import background_tasks

if TYPE_CHECKING:
    from lcmkit._live.watching import WatchedFile

_MOST_COMPLAINTS = 20


@asynccontextmanager
async def attending(displays: Displays, file: "WatchedFile | None") -> AsyncIterator[set[str]]:
    """Tell of faults, and take up saves and standard input. Yields the names told to be down."""
    told: set[str] = set()
    async with background_tasks() as tasks:
        for name, display in displays.items():
            tasks.start_soon(_report_faults, name, display, told)
        if file:
            tasks.start_soon(file.follow, displays._running)
            tasks.start_soon(_read_values, displays)
        yield told


@contextmanager
def telling() -> Iterator[None]:
    """Print what the front ends and the values log, unless --debug already does."""
    loggers, handler = [logging.getLogger(f"lcmkit.{n}") for n in ("serve", "values")], Complaints()
    for logger in loggers:
        if not logger.isEnabledFor(logging.DEBUG):
            logger.setLevel(logging.INFO)
            logger.addHandler(handler)
    try:
        yield
    finally:
        for logger in loggers:
            logger.setLevel(logging.NOTSET)
            logger.removeHandler(handler)


@contextmanager
def as_a_service() -> Iterator[None]:
    """SIGTERM is how a service is meant to end, so it is no failure."""
    try:
        yield
    except Exit as stop:
        if stop.exit_code != 128 + signal.SIGTERM:
            raise


def tell_of_fault(name: str, display: Display, told: set[str]) -> None:
    if name not in told:
        told.add(name)
        complain(f"{name} is out of reach. {display.fault or ''}".rstrip())


async def _report_faults(name: str, display: Display, told: set[str]) -> None:
    while True:
        await display.wait_for(LinkState.DOWN)
        tell_of_fault(name, display, told)
        await display.wait_for(LinkState.UP)
        told.discard(name)
        complain(f"{name} is back.")


async def _read_values(displays: Displays) -> None:
    """A terminal is left alone, since reading it would stop a job in the background."""
    while all(each.source for each in displays._values.definitions.values()):
        await displays._running.saved.wait()
    with suppress(OSError, ValueError):
        if sys.stdin and not sys.stdin.isatty():
            await each_line(partial(_take_line, displays, set()))


def _take_line(displays: Displays, told: set[str], line: str) -> None:
    name, equals, value = (part.strip() for part in line.partition("="))
    try:
        if name and not equals:
            raise InputError("Write each line as name=value.")
        if equals:
            displays.set_value(name, value)
    except InputError as error:
        if str(error) not in told and len(told) < _MOST_COMPLAINTS:
            told.add(str(error))
            complain(f"Standard input: {error}")
