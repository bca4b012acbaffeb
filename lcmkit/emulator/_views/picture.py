"""Draws a module as it looks on the desk: the dots, the glass, the bezel and the board."""

from PIL import Image, ImageChops, ImageDraw, ImageFilter

from lcmkit._text.font import HEIGHT, WIDTH
from lcmkit.emulator._views.palette import Palette, mix

_BOARD, _GOLD, _HOLE = (18, 92, 58), (214, 178, 92), (10, 34, 24)
_BEZEL, _BEZEL_EDGE, _TFT_FRAME = (22, 23, 26), (62, 64, 70), (188, 192, 198)
# In dots.
_GLASS_MARGIN, _BEZEL_WIDTH, _BOARD_MARGIN, _PAD_PITCH = 4, 4, 6, 4


def dimmed(pixels: Image.Image, backlight: float) -> Image.Image:
    """A TFT's pixels, as bright as the backlight makes them look."""
    brightness = backlight ** (1 / 2.2)
    return pixels.point([round(value * brightness) for value in range(256)] * 3)


def draw_tft(pixels: Image.Image, scale: int) -> Image.Image:
    return _frame(_frame(_enlarge(pixels, scale), 6 * scale, (8, 8, 10)), 2 * scale, _TFT_FRAME)


def draw_round_tft(pixels: Image.Image, scale: int) -> Image.Image:
    face = _frame(_enlarge(pixels, scale), 8 * scale, 0)
    for inset, color in (8, (8, 8, 10)), (2, _TFT_FRAME), (0, _BOARD):
        outside = Image.new("1", face.size, 1)
        edge = inset * scale
        disc = edge, edge, face.width - edge - 1, face.height - edge - 1
        ImageDraw.Draw(outside).ellipse(disc, 0)
        face.paste(color, mask=outside)
    return face


def draw_dots(
    pixels: Image.Image, colors: Palette, pins: int, scale: int, *, in_cells: bool
) -> Image.Image:
    dark = ImageChops.invert(pixels.convert("L"))
    every = Image.new("L", dark.size, 255)
    if in_cells:
        dark, every = _part_cells(dark), _part_cells(every)
    dark, every = _dot_mask(dark, scale), _dot_mask(every, scale)

    ground, ink = colors
    face = Image.new("RGB", dark.size, ground)
    face.paste(mix(ground, (0, 0, 0), 0.07), mask=every)
    shadow = ImageChops.offset(dark, scale // 3).filter(ImageFilter.GaussianBlur(scale / 4))
    face.paste(mix(ground, ink, 0.25), mask=shadow)
    face.paste(ink, mask=dark)
    return _mount(face, scale, pins)


def _enlarge(image: Image.Image, scale: int) -> Image.Image:
    return image.resize((image.width * scale, image.height * scale), Image.Resampling.NEAREST)


def _frame(image: Image.Image, width: int, color: int | tuple[int, int, int]) -> Image.Image:
    framed = Image.new(image.mode, (image.width + 2 * width, image.height + 2 * width), color)
    framed.paste(image, (width, width))
    return framed


def _part_cells(mask: Image.Image) -> Image.Image:
    """Put a gap of one dot between the character cells."""
    width, height = WIDTH, HEIGHT
    columns, rows = mask.width // width, mask.height // height
    parted = Image.new("L", (mask.width + columns - 1, mask.height + rows - 1))
    for row in range(rows):
        for column in range(columns):
            x, y = column * width, row * height
            parted.paste(mask.crop((x, y, x + width, y + height)), (x + column, y + row))
    return parted


def _dot_mask(mask: Image.Image, scale: int) -> Image.Image:
    """Enlarge, with a hairline between the dots where there is room for one."""
    large = _enlarge(_frame(mask, _GLASS_MARGIN, 0), scale)
    if scale > 2:
        pen = ImageDraw.Draw(large)
        for x in range(scale - 1, large.width, scale):
            pen.line((x, 0, x, large.height), 0)
        for y in range(scale - 1, large.height, scale):
            pen.line((0, y, large.width, y), 0)
    return large


def _mount(face: Image.Image, scale: int, pins: int) -> Image.Image:
    """Set the glass in its bezel, on a circuit board with pads and screw holes."""
    margin, inset = _BOARD_MARGIN * scale, (_BOARD_MARGIN + _BEZEL_WIDTH) * scale
    width, height = face.width + 2 * inset, face.height + 2 * inset
    board = Image.new("RGB", (width, height), _BOARD)
    pen = ImageDraw.Draw(board)
    bezel = margin, margin, width - margin - 1, height - margin - 1
    pen.rounded_rectangle(bezel, scale, _BEZEL, _BEZEL_EDGE, max(1, scale // 4))

    def ring(x: float, y: float, radius: float) -> None:
        pen.circle((x, y), radius, _GOLD)
        pen.circle((x, y), radius * 0.55, _HOLE)

    middle = margin / 2
    for x in (middle, width - middle):
        for y in (middle, height - middle):
            ring(x, y, 2 * scale)
    for x in range(inset, width - inset, _PAD_PITCH * scale)[:pins]:
        ring(x, middle, 1.3 * scale)

    window = Image.new("L", face.size)
    ImageDraw.Draw(window).rounded_rectangle((0, 0, face.width - 1, face.height - 1), scale, 255)
    # The bezel shades the rim of the glass.
    rim = _frame(window, 2 * scale, 0).filter(ImageFilter.GaussianBlur(scale))
    rim = rim.crop((2 * scale, 2 * scale, face.width + 2 * scale, face.height + 2 * scale))
    board.paste(Image.composite(face, Image.new("RGB", face.size), rim), (inset, inset), window)
    return board
