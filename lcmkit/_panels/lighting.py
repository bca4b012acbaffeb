"""A backlight that lcmkit drives itself, where a backpack's dialect drives its own."""

from lcmkit_protocols import Level, Light, LightTraits, PinMap, Step


class LineLighting:
    """A backlight on one line, on a dimmer, or on three lines that mix eight colours."""

    _CHANNELS = PinMap.LIGHTS[1:]

    def __init__(self, pins: PinMap, *, dimmer: bool) -> None:
        color = all(channel in pins.signals for channel in self._CHANNELS)
        switch = dimmer or color or "backlight" in pins.signals
        self.light_traits = LightTraits(switch=switch, dim=dimmer, color=color)

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        if not self.light_traits.color:
            return [Level("backlight", wanted.level)] if self.light_traits.switch else []
        color = wanted.color or (255, 255, 255)
        return [
            Level(channel, wanted.level > 0 and 2 * value > max(color))
            for channel, value in zip(self._CHANNELS, color, strict=True)
        ]


class OwnLighting:
    """Glass that gives its own light. The panel dims it by its contrast, and switches it off."""

    def __init__(self, pins: PinMap, *, dimmer: bool, sets_contrast: bool) -> None:
        self._line = LineLighting(pins, dimmer=dimmer)
        self.light_traits = self._line.light_traits._replace(
            switch=True, dim=dimmer or sets_contrast
        )

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        return self._line.light(wanted, previous)


class MixedLighting:
    """A backlight with a dimmer for each colour."""

    light_traits = LightTraits(switch=True, dim=True, color=True)

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        parts = zip(PinMap.LIGHTS[1:], wanted.color or (255, 255, 255), strict=True)
        return [Level(channel, wanted.level * value / 255) for channel, value in parts]
