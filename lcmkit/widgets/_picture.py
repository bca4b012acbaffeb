"""A picture as a widget. Pillow is loaded only once one is made."""

import os
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Union

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.frames import Pixels
from lcmkit._drawing.widget import Need, Widget
from lcmkit._loading.libraries import explaining_imports

if TYPE_CHECKING:
    from PIL.Image import Image

    from lcmkit._drawing.images import Source

_LEAST_LINES = 3
"""With less room, `FirstThatFits` passes a picture over."""


@checks.keywords
@dataclass(frozen=True, init=False)
class Picture(Widget):
    """A picture file, its bytes or a Pillow image. An animated one plays.

    A file is read and checked here, so that later changes to it do not matter.
    """

    _source: "Source"
    fit: str
    dither: bool
    invert: bool
    background: Color | None
    """On colour glass, what shows through transparent parts and around the picture."""
    _stays_decoded = True
    _size = (0, 0)

    def __init__(
        self,
        source: Union[str, "os.PathLike[str]", bytes, "Image"],
        *,
        fit: Literal["contain", "cover", "stretch", "none"] = "contain",
        dither: bool = True,
        invert: bool = False,
        background: Color | None = None,
    ) -> None:
        with explaining_imports():
            from lcmkit._drawing.images import open_source

        checks.keep(self, fit=checks.choice("fit", fit, ("contain", "cover", "stretch", "none")))
        checks.keep(self, background=None if background is None else checks.color(background))
        checks.flag("dither", dither)
        checks.flag("invert", invert)
        checks.keep(self, _source=open_source(source), dither=dither, invert=invert)
        if self.fit == "none":
            checks.keep(self, _size=self._source.frame(0)[0].size)

    @property
    def duration(self) -> float:
        """Seconds that one pass of an animation takes. 0 for a still."""
        return self._source.duration

    def draw(self, canvas: Canvas) -> None:
        from lcmkit._drawing.image_forms import fitted, inverted

        if self.background is not None and canvas.kind == "color":
            canvas.fill(0, 0, canvas.width, canvas.height, color=self.background)
        source = self._source
        if not self._stays_decoded:
            source = canvas.memory = canvas.memory or copy(source)
        image, canvas._wait = source.frame(canvas.time)
        image = fitted(image, canvas.width, canvas.height, self.fit)
        # On character glass, starting at a cell's corner takes fewer glyphs.
        across, down = canvas.grain
        x = (canvas.width - image.width) // 2 // across * across
        y = (canvas.height - image.height) // 2 // down * down
        canvas._surface.picture(inverted(image) if self.invert else image, x, y, self.dither)

    def needed_width(self, canvas: Canvas) -> Need:
        return Need(self._size[0]) if self.fit == "none" else super().needed_width(canvas)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        return Need(self._size[1]) if self.fit == "none" else super().needed_height(canvas, width)

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        if self.fit == "none":
            return super()._fits(canvas, width, height)
        return (
            canvas.kind != "character" and min(width, height) >= _LEAST_LINES * canvas.line_height
        )

    def _keep_within(self, room: int) -> int:
        """Return the bytes that its decoded form takes. If over `room`, let go of that instead.

        It is then decoded each time that it comes on screen, and held only while it is there.
        """
        player = vars(self._source).get("player")
        if player is None or player.held <= room:
            return player.held if player else 0
        del vars(self._source)["player"]
        checks.keep(self, _stays_decoded=False)
        return 0

    def _as_pixels(self) -> Pixels | None:
        return self._source.pixels if type(self) is Picture and not self.invert else None

    def _as_still(self) -> "Image | None":
        if not self._stays_decoded:
            return None
        if type(self) is not Picture or self.invert or self.duration:  # A subclass may draw more.
            return None
        return self._source.frame(0)[0]
