"""LCD on Serial, and the Arduino sketches that speak it, as LCDproc's `los-panel` does."""

from lcmkit_protocols._contracts.character import CharacterTraits
from lcmkit_protocols._contracts.dialect import Light, LightTraits
from lcmkit_protocols._dialects.passthrough import Passthrough
from lcmkit_protocols._dialects.shop import PREFIX
from lcmkit_protocols._steps import Send, Step

_BACKLIGHT = 0xFD


class LosPanel(Passthrough):
    """LCD on Serial."""

    name = "los-panel"
    boot = 2.0
    restarts_on_open = True  # as any Arduino does
    traits = CharacterTraits(unsendable=frozenset({PREFIX, _BACKLIGHT}), address_cost=2)
    light_traits = LightTraits(switch=True)

    _overhead = 250e-6

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        return [Send(bytes([_BACKLIGHT, 0xFF if wanted.level else 0]), "Backlight", self._access)]
