"""What all shop backpacks have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from lcmkit_protocols.character import Cursor, Geometry, Run, Traits
from lcmkit_protocols.lighting import Light, LightTraits
from lcmkit_protocols.steps import Send, Step


class Dialect(ABC):
    """A board's commands. It is both a `CharacterProtocol` and a `Lighting`, and keeps no state."""

    name: ClassVar[str]
    baud: ClassVar[int] = 9600
    boot: ClassVar[float]
    traits: Traits
    light_traits: LightTraits

    def __init__(self, geometry: Geometry, oscillator: int) -> None:
        self._geometry = geometry

    @classmethod
    def drives(cls, geometry: Geometry) -> bool:
        return geometry.chips == 1
