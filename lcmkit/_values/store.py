"""The newest reading of each value, for as long as it is fresh."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from numbers import Real

import anyio

from lcmkit._errors import InputError, unknown
from lcmkit._runtime.logs import get_logger
from lcmkit._values.definition import Definition, NoReadingError
from lcmkit._values.reading import Reading, interpret
from lcmkit_transports.runtime import loop_caller

_SETTLING_SECONDS = 0.03
"""Readings that come this close together make one frame."""
_logger = get_logger("lcmkit.values")


class Values:
    """Any thread may write. `run` must be running for anyone to hear of it."""

    def __init__(
        self, definitions: Mapping[str, Definition], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.definitions: Mapping[str, Definition] = {}
        self.changes = 0
        self._clock, self._lock = clock, threading.Lock()
        self._readings: dict[str, Reading] = {}
        self._read_at: dict[str, float] = {}
        self._expires: dict[str, float] = {}
        self._told: set[tuple[str, str]] = set()  # by name, and by what was wanted of it
        self._wake: Callable[[], object] = int
        self._announced: anyio.Event | None = None
        self.define(definitions)

    def define(self, definitions: Mapping[str, Definition]) -> None:
        with self._lock:
            kept = {name for name in definitions if definitions[name] == self.definitions.get(name)}
            self._readings = {n: self._readings[n] if n in kept else Reading() for n in definitions}
            self._read_at = {name: at for name, at in self._read_at.items() if name in kept}
            self._told = {told for told in self._told if told[0] in kept}
            self._expires = {
                name: self._read_at.get(name, self._clock()) + definition.stale
                for name, definition in definitions.items()
                if definition.source or name in self._read_at
            }
            self.definitions = definitions
        self._wake()

    def readings(self) -> dict[str, Reading]:
        now = self._clock()
        for name, expires in self._expires.copy().items():
            if expires <= now:
                self._expire(name, now)
        return self._readings.copy()

    def age(self, name: str) -> float | None:
        """Seconds since it was last read, if it ever was."""
        return None if (at := self._read_at.get(name)) is None else self._clock() - at

    def get(self, name: str) -> float | str | None:
        text, number, _ = self.readings()[self._known(name)]
        if number is None:
            return text
        return int(number) if float(number).is_integer() and abs(number) < 1e15 else number

    def set_from_outside(self, name: str, value: object) -> None:
        """For a value that has no source of its own. None makes it missing."""
        definition = self.definitions[self._known(name)]
        if definition.source:
            raise InputError(
                f"{name} has a source of its own. Only a value such as note = {{}} can be set."
            )
        is_document = definition.key and isinstance(value, dict | list)
        if not (value is None or is_document or isinstance(value, str | Real)):
            raise InputError(f"A value is text or a number, not {value!r:.60}.")
        if value is None or value == "":
            self.lose(name, None)
        else:
            self.put(name, value)

    def put(self, name: str, raw: object) -> None:
        if not (definition := self.definitions.get(name)):  # An edit has taken it away.
            return
        try:
            reading = interpret(raw, definition)
        except NoReadingError as error:
            self.lose(name, str(error))
            return
        with self._lock:
            now = self._read_at[name] = self._clock()
            self._record(name, reading, now + definition.stale)
            was_told = (name, "reading") in self._told
            self._told.discard((name, "reading"))
            if reading.number is not None:
                self._told.discard((name, "number"))
        if was_told:
            _logger.info("The value %s is back.", name)

    def lose(self, name: str, problem: str | None) -> None:
        with self._lock:
            self._record(name, Reading(), math.inf)
        if problem:
            self.complain(name, "reading", f"is missing. {problem}")

    def complain(self, name: str, wanted: str, problem: str) -> None:
        """Log it once. For a `reading` or a `number`, again if it has been right since."""
        if (name, wanted) not in self._told:
            self._told.add((name, wanted))
            _logger.warning("The value %s %s", name, problem)

    async def changed_since(self, changes: int) -> None:
        while self.changes == changes:
            self._announced = self._announced or anyio.Event()
            await self._announced.wait()

    async def run(self) -> None:
        woken, call_soon, is_due = anyio.Event(), loop_caller(), threading.Event()

        def wake() -> None:
            """Once, since a flood of calls would fill the pipe by which signals reach the loop."""
            if not is_due.is_set():
                is_due.set()
                call_soon(lambda: woken.set())

        self._wake = wake
        try:
            while True:
                woken = anyio.Event()
                is_due.clear()
                self.readings()
                self.changes += 1
                if announced := self._announced:
                    self._announced = None
                    announced.set()
                next_expiry = min(self._expires.copy().values(), default=math.inf)
                with anyio.move_on_after(next_expiry - self._clock()):
                    await woken.wait()
                await anyio.sleep(_SETTLING_SECONDS)
        finally:
            self._wake = int

    def _known(self, name: str) -> str:
        if not self.definitions:
            raise InputError("There are no values. Name them in the file's [values] table.")
        if not isinstance(name, str) or name not in self.definitions:
            raise unknown("value", name, self.definitions)
        return name

    def _expire(self, name: str, now: float) -> None:
        with self._lock:
            if self._expires.get(name, math.inf) > now:  # A reading has only just come.
                return
            self._record(name, Reading(), math.inf)
            seconds = self.definitions[name].stale
        self.complain(name, "reading", f"is missing. Nothing has come for {seconds:g} s.")

    def _record(self, name: str, reading: Reading, expires: float) -> None:
        if definition := self.definitions.get(name):
            history = (*self._readings[name].history, reading.number)[-definition.history :]
            self._readings[name], self._expires[name] = reading._replace(history=history), expires
            self._wake()
