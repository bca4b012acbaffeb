"""A picture as a widget. Pillow is loaded only once one is made."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Union

from lcmkit._libraries import explaining_imports
from lcmkit.widgets import _checks
from lcmkit.widgets._canvas import Canvas
from lcmkit.widgets._theme import Color
from lcmkit.widgets._widget import Widget

if TYPE_CHECKING:
    from PIL.Image import Image

    from lcmkit.widgets._images import Source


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

    def __init__(
        self,
        source: Union[str, "os.PathLike[str]", bytes, "Image"],
        *,
        fit: Literal["contain", "cover", "stretch"] = "contain",
        dither: bool = True,
        invert: bool = False,
        background: Color | None = None,
    ) -> None:
        with explaining_imports():
            from lcmkit.widgets._images import open_source

        _checks.keep(self, fit=_checks.choice("fit", fit, ("contain", "cover", "stretch")))
        _checks.keep(self, background=None if background is None else _checks.color(background))
        _checks.flag("dither", dither)
        _checks.flag("invert", invert)
        _checks.keep(self, _source=open_source(source), dither=dither, invert=invert)

    @property
    def duration(self) -> float:
        """Seconds that one pass of an animation takes. 0 for a still."""
        return self._source.duration

    def draw(self, canvas: Canvas) -> None:
        from lcmkit.widgets._pixels import fitted, inverted

        if self.background is not None and canvas.kind == "color":
            canvas.fill(0, 0, canvas.width, canvas.height, color=self.background)
        image, canvas._wait = self._source.frame(canvas.time)
        image = fitted(image, canvas.width, canvas.height, self.fit)
        # On character glass, starting at a cell's corner takes fewer glyphs.
        across, down = canvas._surface.grain
        x = (canvas.width - image.width) // 2 // across * across
        y = (canvas.height - image.height) // 2 // down * down
        canvas._surface.picture(inverted(image) if self.invert else image, x, y, self.dither)

    def _as_still(self) -> "Image | None":
        if type(self) is not Picture or self.invert or self.duration:  # A subclass may draw more.
            return None
        return self._source.frame(0)[0]
