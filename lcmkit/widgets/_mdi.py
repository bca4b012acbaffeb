"""Material Design Icons, by the names that Home Assistant uses. The extra `icons` has them."""

from typing import TYPE_CHECKING, Any

from lcmkit._errors import InputError, closest
from lcmkit._loading.cache import cached
from lcmkit.widgets._icon_art import ICONS

if TYPE_CHECKING:
    from PIL.Image import Image

PREFIX = "mdi:"
_AKIN = {
    "lightning": "storm",
    "pouring": "rain",
    "rainy": "rain",
    "snowy": "snow",
    "snowflake": "snow",
    "night": "moon",
    "partly": "cloud",
    "cloudy": "cloud",
    "sunny": "sun",
    "windy": "wind",
    "water": "drop",
    "harddisk": "disk",
    "lan": "network",
    "ethernet": "network",
    "music": "note",
    "alert": "warning",
    "close": "cross",
} | {name: name for name in ICONS}
_NEUTRAL = {"weather", "variant", "percent", "lines", "circle", "64", "32", "bit", "skip"}
"""Any other word, such as `off` or `broken`, may turn the meaning round."""


def checked(name: str) -> str:
    name = name.lower().replace("_", "-")
    if not _character(name):
        names = (PREFIX + each.rstrip("_").replace("_", "-") for each in vars(_icons()))
        nearest = closest(name[:60], names, cutoff=0.75)
        advice = (
            f"Did you mean {nearest[0]}?" if nearest else "Give a name of Material Design Icons 7."
        )
        raise InputError(f"Unknown icon {name!r:.60}. {advice}")
    return name


def akin(name: str) -> str | None:
    """The built-in icon that says the same, for where there are only 5 dots by 8."""
    words = name.removeprefix(PREFIX).split("-")
    if not all(word in _AKIN or word in _NEUTRAL for word in words):
        return None
    return next((icon for word, icon in _AKIN.items() if word in words), None)


def _draw(name: str, side: int) -> "Image":
    """A square mask. It is drawn in greys, since hinting would bend the shapes."""
    from PIL import Image, ImageDraw

    from lcmkit._drawing.fonts.files import open_font
    from lcmkit._drawing.fonts.installed import FontFile

    mask, font = Image.new("L", (side, side)), open_font(FontFile(_icons().__font_file__), side)
    ImageDraw.Draw(mask).text((0, side * 7 / 8), _character(name), 255, font, anchor="ls")
    return mask


mask_of = cached(_draw, lambda mask: mask.width * mask.height)


def _character(name: str) -> str:
    attribute = name.removeprefix(PREFIX).replace("-", "_")
    value = vars(_icons()).get(attribute) or vars(_icons()).get(f"{attribute}_")
    return value[-1] if isinstance(value, str) and not attribute.startswith("__") else ""


def _icons() -> Any:
    try:
        from fonticon_mdi7 import MDI7
    except ImportError:
        raise InputError("mdi: icons need an extra. Run: pip install 'lcmkit[icons]'") from None
    return MDI7
