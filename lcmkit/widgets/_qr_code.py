"""Text for a phone's camera."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from lcmkit._drawing import checks, typeset
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.surface import Line, Style
from lcmkit._drawing.widget import Inset, Need
from lcmkit._errors import InputError
from lcmkit._loading.cache import cached
from lcmkit.widgets._text import Marquee, Text

if TYPE_CHECKING:
    from PIL.Image import Image

_MAX_BYTES = 1000
_LEAST_BORDER, _BORDER = 1, 4
"""Light squares round the code. The standard asks for four, and readers make do with one."""


@checks.keywords
@dataclass(frozen=True)
class QrCode(Inset):
    """A QR code, dark on light, as large as fits. With too little room it is its text."""

    text: str

    def __post_init__(self) -> None:
        checks.keep(self, text=checks.text("text", self.text))
        if not 0 < (length := len(self.text.encode(errors="replace"))) <= _MAX_BYTES:
            raise InputError(f"A QR code holds 1 to {_MAX_BYTES} bytes of text, not {length}.")

    def draw(self, canvas: Canvas) -> None:
        room = min(canvas.width, canvas.height)
        if room < self._least_side(canvas):
            self._draw_text(canvas)
            return
        from PIL import Image

        code = _encode(self.text)
        # Larger squares help a camera more than a wider border does.
        zoom = max(room // (code.width + _BORDER), 1)
        side = min(room, (code.width + 2 * _BORDER) * zoom)
        squares = code.resize((code.width * zoom,) * 2, Image.Resampling.NEAREST)
        image = Image.new("RGB", (side, side), "white")
        image.paste(squares, ((side - squares.width) // 2,) * 2)
        x, y = (canvas.width - side) // 2, (canvas.height - side) // 2
        canvas._surface.picture(image, x, y, False)

    def _draw_text(self, canvas: Canvas) -> None:
        """A link fills each row to its end, where a Text would break it at a slash."""
        pen, wrapped = canvas._pen(Style(), self.text), Text(self.text, wrap=True)
        rest, rows = pen.face.one_line(self.text), list[Line]()
        while rest and len(rows) < pen.most_rows:
            count = max(typeset.fitting(rest, pen.face, canvas.width), 1)
            rest, rows = rest[count:], [*rows, rest[:count]]
        if len(self.text.split()) == 1 and not rest:
            pen.write(rows, "text")
        else:
            fits = wrapped._fits(canvas, canvas.width, canvas.height)
            canvas.draw(wrapped if fits else Marquee(self.text))

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        return min(width, height) >= self._least_side(canvas)

    def _least_side(self, canvas: Canvas) -> float:
        if canvas.kind == "character":
            return float("inf")
        return _encode(self.text).width + 2 * _LEAST_BORDER

    def needed_width(self, canvas: Canvas) -> Need:
        room = min(canvas.width, canvas.height)
        if room < self._least_side(canvas):
            return super().needed_width(canvas)
        return Need(max(min(room, canvas.width // 2), int(self._least_side(canvas))))

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        least = self._least_side(canvas)
        return Need(int(least) if least <= canvas.height else canvas.line_height, grows=True)


def _encode_anew(text: str) -> "Image":
    """The smallest code that holds the text, with as much error correction as that size has."""
    import segno
    from PIL import Image

    # Left to itself, segno takes UTF-8 that could be Shift JIS for that.
    content, mode = (text, None) if text.isascii() else (text.encode(errors="replace"), "byte")
    rows = segno.make_qr(content, mode=mode, eci=False).matrix
    return Image.frombytes("L", (len(rows),) * 2, b"".join(rows)).point(
        lambda dark: 255 * (not dark)
    )


_encode = cached(_encode_anew, lambda code: code.width * code.height)
