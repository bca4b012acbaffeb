"""Moving a picture by a dot now and then, so that the edges of its letters do not burn in."""

from PIL import Image, ImageChops

from lcmkit._drawing.pixel_surfaces import PixelSurface

_SECONDS = 60
_MOST = 2
_PATH = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (1, 1), (0, 1)]


def room_to_move(glass: PixelSurface) -> tuple[int, int]:
    """The size that layouts are given. It has as many characters and lines as the whole glass."""
    (width, height), (across, down) = glass.size, glass.cell
    if glass.kind == "color":  # Its margin is enough.
        return width, height
    spare = width % across + 1  # A letter can do without its clear column.
    return width - min(spare, _MOST), height - min(height % down, _MOST) * (height >= down)


def shifted(picture: Image.Image, blank: Image.Image, now: float) -> tuple[Image.Image, float]:
    """The picture, moved only into its own clear edges, and when it moves next."""
    step = int(now // _SECONDS)
    x, y = _PATH[step % len(_PATH)]
    *_, right, bottom = ImageChops.difference(picture, blank).getbbox() or (0, 0)
    x, y = min(x, picture.width - right), min(y, picture.height - bottom)
    return ImageChops.offset(picture, x, y), (step + 1) * _SECONDS
