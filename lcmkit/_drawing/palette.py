"""What a theme's names stand for, and which of them can be read on what."""

from functools import lru_cache

from lcmkit._drawing.colors import PALETTE, Color, Rgb, rgb
from lcmkit._drawing.theme import Theme

_LIGHT: dict[str, Rgb] = {
    "background": (255, 255, 255),
    "surface": (234, 238, 244),
    "track": (202, 208, 220),
    "muted": (88, 98, 116),
    "text": (18, 22, 30),
    "accent": (0, 108, 214),
}
_SHARES = {"surface": 0.1, "track": 0.22, "muted": 0.68}
"""How much of the text's colour is mixed into the ground to make each of these."""
_LEAST_CONTRAST = {"text": 4.5, "muted": 3.0}


def resolve(color: Color, theme: Theme, ground: Rgb | None = None) -> Rgb:
    """On a `ground`, such as a card or a picture, the colours of text give way to be readable."""
    if isinstance(color, str) and color in _LIGHT:
        return _palette(theme, ground)[color]
    return rgb(color)


def opposite(color: Rgb) -> Rgb:
    """Black or white, whichever stands out more beside it."""
    return max((0, 0, 0), (255, 255, 255), key=lambda other: _contrast(color, other))


@lru_cache(maxsize=256)
def _palette(theme: Theme, ground: Rgb | None) -> dict[str, Rgb]:
    background = rgb(theme.background)
    usual = max(PALETTE, _LIGHT, key=lambda colors: _contrast(colors["text"], background))
    chosen = {name: rgb(color) for name in _LIGHT if (color := getattr(theme, name)) is not None}
    colors = {name: usual[name] for name in _LIGHT}
    if background != usual["background"] or "text" in chosen:
        text = chosen.get("text", usual["text"])
        colors |= {name: _mix(background, text, share) for name, share in _SHARES.items()}
    colors |= chosen
    if ground is None or ground == background:
        return colors
    if _contrast(colors["text"], ground) < _LEAST_CONTRAST["text"]:
        colors["text"] = opposite(ground)
        colors["track"] = _mix(ground, colors["text"], _SHARES["track"])
    if _contrast(colors["muted"], ground) < _LEAST_CONTRAST["muted"]:
        colors["muted"] = _mix(ground, colors["text"], 0.8)
    return colors


def _mix(ground: Rgb, ink: Rgb, share: float) -> Rgb:
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(ground, ink, strict=True))
    return red, green, blue


def _contrast(one: Rgb, other: Rgb) -> float:
    """The ratio that the web's accessibility guidelines define, from 1 to 21."""
    dark, light = sorted(map(_luminance, (one, other)))
    return (light + 0.05) / (dark + 0.05)


def _luminance(color: Rgb) -> float:
    red, green, blue = (
        level / 255 / 12.92 if level <= 10 else ((level / 255 + 0.055) / 1.055) ** 2.4
        for level in color
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
