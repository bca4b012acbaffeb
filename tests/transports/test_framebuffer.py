"""A file that answers ioctls in the layouts of linux/fb.h. Pillow reads it back."""

import ctypes
import errno
import fcntl
import os

import pytest
from PIL import Image

from lcmkit import InputError, UnsupportedError, open_display
from lcmkit_transports import _framebuffer
from tests.support.kernel import refuse
from tests.support.pictures import same

pytestmark = pytest.mark.anyio

NAME, SIZE = "fb-21x10", (21, 10)
ONE_IS_BLACK, ONE_IS_WHITE, TRUE_COLOR, PALETTE = range(4)
RGB565 = (11, 5), (5, 6), (0, 5)
XRGB = (16, 8), (8, 8), (0, 8)


class FixedInfo(ctypes.Structure):
    """The compiler's rules lay it out, so it is right on a 32-bit host too."""

    _fields_ = (
        ("id", ctypes.c_char * 16),
        ("smem_start", ctypes.c_ulong),
        *((name, ctypes.c_uint32) for name in ("smem_len", "type", "type_aux", "visual")),
        *((name, ctypes.c_uint16) for name in ("xpanstep", "ypanstep", "ywrapstep")),
        ("line_length", ctypes.c_uint32),
    )


class Panel:
    def __init__(self, folder):
        self.path = folder / "fb1"
        self.link = f"fb:{self.path}"
        self.blanks, self.writes = [], []
        self.set_up(16, RGB565)

    def set_up(self, depth, channels=(), visual=TRUE_COLOR, gray=0, top=0):
        self.stride, self.top = SIZE[0] * depth // 8 + 6, top
        self.path.write_bytes(b"\xaa" * self.stride * (top + SIZE[1]))
        fields = [number for channel in channels for number in (*channel, 0)]
        self.variable = (ctypes.c_uint32 * 40)(*SIZE, *SIZE, 0, top, depth, gray, *fields)
        self.fixed = FixedInfo(smem_start=1 << 31, visual=visual, line_length=self.stride)

    def ioctl(self, fd, request, argument):
        if request == 0x4611:
            return self.blanks.append(argument)
        return bytes({0x4600: self.variable, 0x4602: self.fixed}[request]).ljust(128, b"\0")

    def picture(self, mode, raw_mode):
        memory = self.path.read_bytes()[self.top * self.stride :]
        return Image.frombytes(mode, SIZE, memory, "raw", raw_mode, self.stride).convert("RGB")


@pytest.fixture
def panel(tmp_path, monkeypatch):
    panel, real_write = Panel(tmp_path), os.pwrite

    def pwrite(fd, data, offset):
        panel.writes.append((offset, len(data)))
        return real_write(fd, data[:50], offset)  # a driver may take only a part

    monkeypatch.setattr(fcntl, "ioctl", panel.ioctl)
    monkeypatch.setattr(os, "pwrite", pwrite)
    monkeypatch.setattr(_framebuffer, "_SYS", tmp_path / "sys")
    return panel


def stripes(*colors):
    picture = Image.new("RGB", SIZE)
    picture.putdata([colors[n % len(colors)] for n in range(SIZE[0] * SIZE[1])])
    return picture


COLORS = stripes((255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255))
DOTS = stripes((0, 0, 0), (255, 255, 255), (0, 0, 0), (0, 0, 0))
GRAYS = stripes((0, 0, 0), (100, 100, 100), (255, 255, 255), (7, 7, 7))


@pytest.mark.parametrize(
    ("format", "picture", "modes"),
    [
        ((16, RGB565), COLORS, ("RGB", "BGR;16")),
        ((16, RGB565[::-1]), COLORS, ("RGB", "RGB;16")),
        ((16, ((10, 5), (5, 5), (0, 5))), COLORS, ("RGB", "BGR;15")),
        ((24, XRGB), COLORS, ("RGB", "BGR")),
        ((32, XRGB), GRAYS, ("RGB", "BGRX")),
        ((32, (*XRGB[::-1], (24, 8)), TRUE_COLOR, 0, 10), COLORS, ("RGBA", "RGBA")),
        ((8, (), PALETTE, 1), GRAYS, ("L", "L")),
        ((1, (), ONE_IS_WHITE), DOTS, ("1", "1;R")),
        ((1, (), ONE_IS_BLACK), DOTS, ("1", "1;IR")),
    ],
    ids=lambda each: each[1] if isinstance(each, tuple) and isinstance(each[1], str) else "",
)
async def test_the_kernels_format(panel, format, picture, modes):
    panel.set_up(*format)
    changed = picture.copy()
    changed.paste("white", (9, 3, 11, 5))
    async with open_display(NAME, panel.link) as lcd:
        for each in picture, changed:
            await lcd.show(each)
            assert same(panel.picture(*modes), each)
    assert panel.path.read_bytes().endswith(b"\xaa" * 5)


async def test_only_what_changed_is_written(panel):
    changed = COLORS.copy()
    changed.putpixel((4, 7), (0, 0, 0))
    async with open_display(NAME, panel.link) as lcd:
        await lcd.show(COLORS)
        panel.writes.clear()
        await lcd.show(changed)
    assert panel.writes == [(7 * panel.stride + 2 * 4, 2)]


async def test_rotation_and_power(panel):
    async with open_display(NAME, panel.link, rotate=90) as lcd:
        await lcd.show(COLORS.rotate(90, expand=True))
        await lcd.set_power(False)
    assert same(panel.picture("RGB", "BGR;16"), COLORS) and panel.blanks[-1] == 4


@pytest.mark.parametrize(
    ("module", "format", "error", "words"),
    [
        ("fb-480x320", (16, RGB565), InputError, "is 21x10. Use the module fb-21x10"),
        (NAME, (8, (), PALETTE), UnsupportedError, "-depth 16"),
        ("ili9341-240x320", (16, RGB565), UnsupportedError, "as in fb-480x320"),
    ],
)
async def test_mistakes_are_not_waited_out(panel, module, format, error, words):
    panel.set_up(*format)
    with pytest.raises(error, match=words):
        async with open_display(module, panel.link, wait=True):
            pytest.fail("it opened")
    assert panel.writes == []


async def test_a_plain_file_is_never_written(panel, monkeypatch):
    def ioctl(*arguments):
        raise refuse(errno.ENOTTY)

    monkeypatch.setattr(fcntl, "ioctl", ioctl)
    with pytest.raises(OSError, match="is not a framebuffer"):
        async with open_display(NAME, panel.link):
            pytest.fail("it opened")
    assert panel.writes == []


@pytest.mark.parametrize(
    ("place", "most", "level", "files"),
    [
        ("graphics/fb1/device/backlight", 200, 0.25, ("50", "0")),
        ("graphics/fb1/device/backlight", 7, 0.01, ("1", "0")),
        ("graphics/fb1/device/backlight", 0, 0, ("", "4")),  # as fbtft's, which only switches
        ("graphics/fb0/device/backlight", 200, 0.25, ("", "")),
    ],
)
async def test_its_own_backlight_and_no_other(panel, tmp_path, place, most, level, files):
    (light := tmp_path / "sys/backlight/panel").mkdir(parents=True)
    (tmp_path / "sys/graphics/fb1").mkdir(parents=True)
    (tmp_path / "sys" / place).mkdir(parents=True)
    (tmp_path / "sys" / place / "panel").symlink_to(light)
    for name, text in {"max_brightness": f"{most}\n", "brightness": "", "bl_power": ""}.items():
        (light / name).write_text(text)
    async with open_display(NAME, panel.link) as lcd:
        if "fb1" in place:
            await lcd.set_backlight(level)
        else:
            with pytest.raises(UnsupportedError, match="backlight"):
                await lcd.set_backlight(level)
    assert ((light / "brightness").read_text(), (light / "bl_power").read_text()) == files
