"""A display's choice of colours and fonts."""

from dataclasses import dataclass

from lcmkit._drawing import checks
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._errors import unknown


@dataclass(frozen=True, kw_only=True)
class Theme:
    """How a graphic display looks. Colours that are left out are chosen to suit the background."""

    background: Color = "black"
    surface: Color | None = None
    track: Color | None = None
    muted: Color | None = None
    text: Color | None = None
    accent: Color | None = None
    font: Fonts = None
    """For all text, after any font that a widget names."""
    language: str | None = None
    """Such as `ja` or `zh-Hant`, which draw some Han characters differently. None guesses."""
    system_fonts: bool = True
    """Whether a letter that the other fonts lack may come from any font on the machine."""
    modern: bool = False
    """On mono glass: proportional text in lines of 12 dots, smooth large digits and round bars."""

    def __post_init__(self) -> None:
        for name in ("background", "surface", "track", "muted", "text", "accent"):
            if name == "background" or getattr(self, name) is not None:
                checks.keep(self, **{name: checks.color(getattr(self, name))})
        checks.keep(self, font=checks.font(self.font), language=checks.language(self.language))
        checks.flag("system_fonts", self.system_fonts)
        checks.flag("modern", self.modern)


_NAMED = {"dark": Theme(), "light": Theme(background="white"), "modern": Theme(modern=True)}


def as_theme(theme: object) -> Theme:
    if isinstance(theme, Theme):
        return theme
    if isinstance(theme, str) and theme.lower() in _NAMED:
        return _NAMED[theme.lower()]
    raise unknown("theme", theme, _NAMED)
