"""LCD on Serial, and the Arduino sketches that speak it, as LCDproc's `los-panel` does."""

from lcmkit_protocols.backpacks.dialect import PREFIX
from lcmkit_protocols.backpacks.passthrough import Passthrough
from lcmkit_protocols.character import Traits
from lcmkit_protocols.lighting import Light, LightTraits
from lcmkit_protocols.steps import Send, Step

_BACKLIGHT = 0xFD


class LosPanel(Passthrough):
    name = "los-panel"
    boot = 2.0  # opening the port resets an Arduino
    traits = Traits(unsendable=frozenset({PREFIX, _BACKLIGHT}), address_cost=2)
    light_traits = LightTraits(switch=True)

    _overhead = 250e-6

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        return [Send(bytes([_BACKLIGHT, 0xFF if wanted.level else 0]), "Backlight", self._access)]
