"""The contract for a backpack, whose firmware stands in for controller and framing."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

from lcmkit_protocols._contracts.character import CharacterController
from lcmkit_protocols._steps import Send, Step, Write


class Light(NamedTuple):
    """A backlight's state."""

    level: float = 1.0
    """0 is off and 1 is full."""
    color: tuple[int, int, int] | None = None
    """None until the user asks for one."""


class LightTraits(NamedTuple):
    """What can be done with a backlight."""

    switch: bool = False
    dim: bool = False
    color: bool = False
    switch_stored: bool = False
    """Even switching the light on or off writes EEPROM."""
    level_stored: bool = False
    """Brightness and colour go to EEPROM."""


class Dialect(CharacterController):
    """The commands of a board that drives an HD44780. Its steps are `Send` and `Wait`."""

    buses = ()
    baud: ClassVar[int] = 9600
    address: ClassVar[int | None] = None
    """The usual I2C address, if the board takes the same bytes over I2C."""
    boot: ClassVar[float] = 0.0
    """Seconds from power-on, or a reset as the port opens, until the board listens."""
    restarts_on_open: ClassVar[bool] = False
    """Opening its serial port resets the board, through DTR."""
    light_traits: ClassVar[LightTraits] = LightTraits()

    @property
    def padding(self) -> Send | None:
        """A command that changes nothing, to follow a last byte of 0D, which adapters may alter."""
        return None

    def greet(self) -> list[Step]:
        """End a command that the last connection may have cut short, and let it take effect."""
        return []

    @abstractmethod
    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        """Go from one light to another. `previous` is None if nothing has been sent yet.

        Write what the board stores only if it differs from `previous`. A refresh passes the same
        light twice, and must get only the commands that cost no EEPROM write.
        """

    def pass_on(self, write: Write) -> list[Step] | None:
        """Steps that make the board hand a write to the chip, or None if it cannot."""
        return None
