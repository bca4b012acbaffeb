"""What lies at the far end of a link, and a connection to it."""

import errno
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TypeVar

from anyio.lowlevel import checkpoint

from lcmkit._links.link import Transport
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._faults import Cable, Fault, bus_error

Item = TypeVar("Item")
Result = TypeVar("Result")


class Hardware(ABC):
    """The circuit with its header, expander or board. Synchronous, and outlives connections."""

    faults: tuple[Fault, ...] = ()
    """Those that this kind of link adds."""
    light: "Hardware | None" = None
    """The backlight's driver, if that is a device of its own."""

    def __init__(self, circuit: Circuit, clock: ChipClock) -> None:
        self.circuit = circuit
        self.clock = clock

    @property
    def eeprom_writes(self) -> int:
        return 0

    @abstractmethod
    def open(self, cable: Cable) -> Transport: ...

    def finish(self) -> None:
        """Work off all that was received."""
        for chip in self.circuit.chips:
            chip._flush()

    def rest(self, seconds: float) -> None:
        """Let time pass with nothing sent."""
        self.clock.catch_up()
        self.clock.advance(seconds)

    def power_on(self) -> None:
        self.circuit.power_on()

    def restart(self) -> None:  # noqa: B027
        """Restart the expander or board, if there is one, but not the module."""


class EmulatedTransport:
    """Works until it is closed or the cable is pulled."""

    def __init__(self, cable: Cable, clock: ChipClock) -> None:
        self._cable = cable
        self._clock = clock
        self._error: OSError | None = None
        cable.listeners.add(self._break)

    async def aclose(self) -> None:
        self._break(OSError(errno.EBADF, "The emulated device is closed"))

    def _break(self, error: OSError) -> None:
        self._error = error
        self._cable.listeners.discard(self._break)

    def _check(self) -> None:
        if self._error:
            raise OSError(*self._error.args)

    async def _burst(
        self,
        work: Callable[[Sequence[Item]], Result],
        items: Sequence[Item],
        shorten: Callable[[Item], Item],
    ) -> Result:
        """Do `work` on the items. A bus error ends it inside one of them."""
        await checkpoint()
        self._check()
        with self._clock.burst():
            if items and self._cable.strikes(Fault.BUS_ERROR):
                last = self._cable.random.randrange(len(items))
                work([*items[:last], shorten(items[last])])
                raise bus_error()
            return work(items)
