"""The faults that can be injected, and the cable on which some of them wait for the next burst."""

import errno
from collections.abc import Callable
from enum import Enum
from random import Random


class Fault(Enum):
    """Something that goes wrong with real hardware. `Emulator.faults` lists those that apply."""

    STRAY_PULSE = "stray-pulse"
    """Noise strobes a random value into a chip, as an instruction or as data."""
    SLIPPED_NIBBLE = "slipped-nibble"
    """A chip on a 4-bit bus gets one nibble out of step."""
    SCRAMBLED_RAM = "scrambled-ram"
    """The display RAM and the glyph RAM fill with junk."""
    POWER_LOSS = "power-loss"
    """The supply dips: the chips start afresh, and so does the expander or board."""
    BOARD_RESTART = "board-restart"
    """The expander, backpack or bridge starts afresh, while the module keeps its power."""
    BUS_ERROR = "bus-error"
    """The next burst fails part-way with an `OSError`."""
    STUCK_BUSY = "stuck-busy"
    """The chips say that they are busy and take nothing, until `Emulator.repair`."""
    DROPPED_BYTE = "dropped-byte"
    """One byte of the next burst never reaches the board."""
    CORRUPTED_BYTE = "corrupted-byte"
    """One byte of the next burst arrives with a bit flipped."""


class Cable:
    """What all the connections to one emulator share."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.plugged = True
        self.armed: set[Fault] = set()
        self.listeners: set[Callable[[OSError], None]] = set()
        """One for each open connection: breaks it."""

    def unplug(self) -> None:
        self.plugged = False
        for listener in list(self.listeners):
            listener(unplugged())

    def strikes(self, fault: Fault) -> bool:
        """Whether the fault was waiting for this burst. It strikes once."""
        armed = fault in self.armed
        self.armed.discard(fault)
        return armed

    def cut(self, length: int) -> int:
        """How much of a failing burst gets through: some, if there is enough, but never all."""
        return self.random.randrange(1, length) if length > 1 else 0


def unplugged() -> OSError:
    return OSError(errno.ENODEV, "The emulated module is unplugged")


def bus_error() -> OSError:
    return OSError(errno.EIO, "An injected bus error cut the burst short")
