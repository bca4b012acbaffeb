"""A client's screen at one tick, as rows of cells that know no glass."""

from typing import NamedTuple, TypeAlias


class IconCell(NamedTuple):
    name: str


class BarCell(NamedTuple):
    """Filled from the left, or if it is upright, from the bottom."""

    dots: int
    upright: bool


class DigitCell(NamedTuple):
    """One cell of a big digit or colon, which is `height` cells high."""

    character: str
    column: int
    row: int
    height: int


GridCell: TypeAlias = str | IconCell | BarCell | DigitCell
CellGrid: TypeAlias = tuple[tuple[GridCell, ...], ...]

BLOCK, HEART, OPEN_HEART = IconCell("block"), IconCell("heart"), IconCell("open heart")
_PLAY, _REVERSE, _BLANK = IconCell("play"), IconCell("reverse"), IconCell("blank")

ICON_CELLS: dict[str, tuple[GridCell, ...]] = {
    "BLOCK_FILLED": (BLOCK,),
    "HEART_OPEN": (OPEN_HEART,),
    "HEART_FILLED": (HEART,),
    "ARROW_UP": (IconCell("up"),),
    "ARROW_DOWN": (IconCell("down"),),
    "ARROW_LEFT": ("←",),
    "ARROW_RIGHT": ("→",),
    "CHECKBOX_OFF": (IconCell("empty box"),),
    "CHECKBOX_ON": (IconCell("check"),),
    "CHECKBOX_GRAY": (IconCell("gray box"),),
    "SELECTOR_AT_LEFT": (_PLAY,),
    "SELECTOR_AT_RIGHT": (_REVERSE,),
    "ELLIPSIS": (IconCell("ellipsis"),),
    # Clients leave two cells for each of these.
    "STOP": (IconCell("stop"), _BLANK),
    "PAUSE": (IconCell("pause"), _BLANK),
    "PLAY": (_PLAY, _BLANK),
    "PLAYR": (_REVERSE, _BLANK),
    "FF": (_PLAY, _PLAY),
    "FR": (_REVERSE, _REVERSE),
    "NEXT": (IconCell("next"), _BLANK),
    "PREV": (IconCell("previous"), _BLANK),
    "REC": (IconCell("record"), _BLANK),
}
