"""Switches on the host's own inputs, as the kernel reports them."""

import anyio
from anyio.lowlevel import checkpoint

from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.hardware import EmulatedTransport
from lcmkit.emulator._faults import Cable, unplugged
from lcmkit_transports.inputs import Change, InputDevice, Report


class Contacts:
    """Changes carry the times that were planned, so a slow host does not stretch a bounce."""

    def __init__(self, cable: Cable) -> None:
        self.closed: frozenset[int] = frozenset()
        self.readers: set[_Reader] = set()
        self._cable = cable

    async def open(self) -> InputDevice:
        await checkpoint()
        if not self._cable.plugged:
            raise unplugged()
        return _Reader(self, self._cable)

    async def move(self, line: int, levels: list[tuple[bool, float]]) -> None:
        await anyio.sleep_until(levels[-1][1])
        for closed, time in levels:
            self.closed = self.closed | {line} if closed else self.closed - {line}
            self._report(Change(line, int(closed), time))

    async def report_step(self, steps: int, time: float) -> None:
        """Of a knob that the kernel decodes."""
        await anyio.sleep_until(time)
        self._report(Change(None, steps, time))

    def _report(self, change: Change) -> None:
        for reader in self.readers:
            reader.changes.append(change)
            reader.news.set()


class _Reader(EmulatedTransport):
    def __init__(self, contacts: Contacts, cable: Cable) -> None:
        super().__init__(cable, ChipClock())
        self._contacts = contacts
        self.changes: list[Change] = []
        self.news = anyio.Event()
        contacts.readers.add(self)

    async def receive(self, timeout: float) -> Report:
        await checkpoint()
        self._check()
        if not self.changes:
            self.news = anyio.Event()
            with anyio.move_on_after(timeout):
                await self.news.wait()
            self._check()
        changes, self.changes = self.changes, []
        return Report(changes, self._contacts.closed, anyio.current_time())

    def _break(self, error: OSError) -> None:
        super()._break(error)
        self._contacts.readers.discard(self)
        self.news.set()
