"""Which of the machine's fonts draws a cluster that the chosen and the built-in ones lack."""

import re
import unicodedata
from functools import lru_cache

from lcmkit._drawing.fonts.installed import OUTLINE_ENDINGS, FontFile, file_key, folders, font_paths
from lcmkit._drawing.fonts.shaper import covers, has_color
from lcmkit._loading.cache import cached, weightless
from lcmkit._text.clusters import bare, is_emoji, is_wide, script

_GENERAL = re.compile("notosans(symbols2?|math)?(regular|bold)|dejavusans(bold)?")
_PLACEHOLDERS = ("lastresort", "adobeblank")  # These claim every character.


def system_font(cluster: str, *, bold: bool) -> FontFile | None:
    return _searched(cluster, bold, folders())


def _search(cluster: str, bold: bool, within: tuple[str, ...]) -> FontFile | None:
    if unicodedata.category(cluster[0]) == "Co":  # Each font has its own idea of private use.
        return None
    emoji = is_emoji(cluster)
    subject = "emoji" if emoji else "cjk" if is_wide(cluster) else script(cluster)
    second_best = None
    for font in _ranked(subject, bold, within):
        if covers(font, bare(cluster)):
            if has_color(font) == emoji:
                return font
            second_best = second_best or font
    return second_best


_searched = cached(_search, weightless)


@lru_cache(maxsize=64)
def _ranked(subject: str, bold: bool, within: tuple[str, ...]) -> list[FontFile]:
    """Upright fonts first, and of those the Noto Sans that was made for the script."""

    def rank(path: str) -> tuple[object, ...]:
        key = file_key(path)
        return (
            "italic" in key or "oblique" in key,
            not key.startswith(("notosans" + subject, "notocolor" + subject)),
            not _GENERAL.fullmatch(key),
            "sans" not in key,
            ("bold" in key) != bold,
            len(key.removesuffix("regular")),
        )

    paths = (
        path
        for path in font_paths(within)
        if path.lower().endswith(OUTLINE_ENDINGS) and not file_key(path).startswith(_PLACEHOLDERS)
    )
    return [FontFile(path) for path in sorted(paths, key=rank)]
