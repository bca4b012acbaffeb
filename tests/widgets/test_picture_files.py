"""Files that Pillow alone gets wrong, and the memory that files take."""

import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms, features

from lcmkit import InputError
from lcmkit._drawing import image_files, image_memory, webp
from lcmkit._files import widget_tables
from lcmkit._files.script import read_script
from lcmkit.widgets import Picture
from tests.widgets.glass import Color
from tests.widgets.test_pictures import BLUE, GREEN, RED, animation, pixel, saved

COLORS = {"r": RED, "g": GREEN, "b": BLUE, ".": (255, 255, 255)}
NEEDS_AVIF = pytest.mark.skipif("avif" not in features.modules, reason="Pillow 11.1 has no AVIF")
ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux keeps to such a cap")


def gif(*frames):
    """4x1, from (x, pixels, disposal). A dot is transparent, and the background colour is red."""
    data = b"GIF89a\4\0\1\0\x81\0\0" + bytes([*RED, *GREEN, *BLUE, 0, 0, 0])
    for x, pixels, disposal in frames:
        data += b"!\xf9\4" + bytes([disposal << 2 | ("." in pixels), 10, 0, 3, 0])
        # With 7-bit colours each code is a byte: clear, the pixels, and the end.
        codes = bytes([128, *map("rgb.".index, pixels), 129])
        data += b"," + struct.pack("<4H3B", x, 0, len(pixels), 1, 0, 7, len(codes)) + codes + b"\0"
    return data + b";"


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ([(0, "bbb.", 1), (0, "r", 2), (1, "g", 2), (3, "r", 2)], "bbb. rbb. .gb. ..br"),
        ([(0, "bbbb", 2), (1, "g", 1)], "bbbb .g.."),
        ([(0, "bbbb", 1), (1, "g.r", 3), (0, "r", 4), (3, "g", 1)], "bbbb bgbr rbbb bbbg"),
        ([(1, "bb", 3), (0, "g", 0)], ".bb. g..."),
        ([(0, "b", 2), (1, "g", 0), (3, "rr", 0)], "b... .g.. .g.r"),
    ],
)
def test_gif_frames_are_disposed_of_as_in_a_browser(frames, expected):
    glass, picture = Color(4, 1), Picture(gif(*frames), background="#fff")
    for index, row in enumerate(expected.split()):
        assert [*map(tuple, glass.frame(picture, index / 10)[0])] == [COLORS[c] for c in row]


def png(size, depth, kind, **chunks):
    chunks = {"IHDR": struct.pack(">II5B", *size, depth, kind, 0, 0, 0), **chunks, "IEND": b""}
    bodies = [name.encode() + data for name, data in chunks.items()]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        (len(body) - 4).to_bytes(4) + body + zlib.crc32(body).to_bytes(4) for body in bodies
    )


@pytest.mark.parametrize(
    ("depth", "kind", "clear", "row"),
    [
        (1, 0, "0001", "80"),
        (2, 0, "0002", "80"),
        (4, 0, "000F", "F0"),
        (8, 0, "000F", "0F00"),
        (16, 0, "1234", "1234 0000"),
        (16, 2, "1200 3400 5600", "1200 3400 5600 0000 0000 0000"),
    ],
)
def test_a_pngs_transparent_colour_at_each_depth(depth, kind, clear, row):
    pixels = zlib.compress(bytes.fromhex("00" + row))
    data = png((2, 1), depth, kind, tRNS=bytes.fromhex(clear), IDAT=pixels)
    assert Color(2, 1).frame(Picture(data, background=RED)).tolist() == [[[*RED], [0, 0, 0]]]


@NEEDS_AVIF
def test_avif():
    data = saved(Image.new("RGB", (4, 4), RED), "AVIF")
    assert pixel(Picture(data)) == pytest.approx(RED, abs=3)
    with pytest.raises(InputError, match="cut short"):
        Picture(data[:-10])
    glass, picture = Color(4, 4), Picture(animation("AVIF"))
    for at, color in [(0, RED), (0.1, GREEN), (0.36, BLUE), (0.41, RED)]:
        assert pixel(picture, glass, at) == pytest.approx(color, abs=8)


def bitfields_bmp():
    header = struct.pack("<3I2H6I", 40, 1, 1, 1, 32, 3, 4, 0, 0, 0, 0)
    masks = struct.pack("<3I", 0xFF000000, 0xFF0, 0xFF0000)
    return b"BM" + struct.pack("<3I", 70, 0, 66) + header + masks + bytes(4)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC format.*heif-convert"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1heic", "HEIC format"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif", "AVIF format.*upgrade pillow"),
        (b"<svg/>", "SVG format.*rsvg-convert"),
        (b'\xef\xbb\xbf<?xml version="1.0"?>\r\n<!-- logo -->\r\n<svg>', "SVG format"),
        (b"<!DOCTYPE html><body><svg>", "not a picture"),
        (b"\xff\x0a\0", "JPEG XL format.*Save it as a PNG"),
        (b"%PDF-1.7", "PDF format"),
        (bitfields_bmp(), "a kind of BMP that lcmkit does not read"),
    ],
)
def test_a_format_that_is_not_read_is_named(monkeypatch, data, message):
    monkeypatch.setattr(image_files.features, "check", lambda _: False)
    with pytest.raises(InputError, match=message):
        Picture(data)


def halves(size, mode="RGB"):
    image = Image.new(mode, size, RED)
    image.paste(BLUE, (0, 0, size[0] // 2, size[1]))
    return image


@pytest.mark.parametrize("lossless", [False, True])
def test_a_large_webp_keeps_its_orientation_profile_and_transparency(lossless):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"temp").replace(b"bXYZ", b"rXYZ").replace(b"temp", b"bXYZ")
    exif, image = Image.Exif(), halves((2400, 1800), "RGBA")
    exif[0x0112] = 6  # a quarter turn clockwise, which brings the left edge to the top
    image.paste((0, 0, 0, 0), (1600, 0, 2400, 1800))
    data = saved(image, "WEBP", lossless=lossless, method=0, exif=exif, icc_profile=swapped)
    frame = Color(30, 40).frame(Picture(data, background=GREEN))
    assert np.allclose(frame[[5, 23, 35], 15], [RED, BLUE, GREEN], atol=20)
    with pytest.raises(InputError, match="cut short"):
        Picture(data[: len(data) // 2])


def flat_webp(width, height):
    """Lossless and red. Each of its five codes has one symbol, so the pixels take no bits."""
    fields = [(0x2F, 8), (width - 1, 14), (height - 1, 14), (0, 7)]
    for symbol in (0, 255, 0, 255, 0):
        fields += [(0b101, 3), (symbol, 8)]
    bits = "".join(f"{value:0{length}b}" for value, length in reversed(fields))
    stream = int(bits, 2).to_bytes(16, "little")
    return b"RIFF" + struct.pack("<I8sI", 28, b"WEBPVP8L", 16) + stream


def test_what_would_take_too_much_memory_is_refused_from_its_header(monkeypatch):
    monkeypatch.setattr(image_memory, "machine_memory", lambda: 512 << 20)
    jpeg = saved(Image.new("RGB", (8, 8)), "JPEG", progressive=True, subsampling=0)
    at = jpeg.index(b"\xff\xc2") + 5
    with pytest.raises(InputError, match=r"would take 3\d\d MB"):
        Picture(jpeg[:at] + struct.pack(">HH", 6936, 9248) + jpeg[at + 4 :])
    megabytes = r"13\d\d" if sys.platform == "win32" else r"3\d\d"  # 17 bytes a pixel, or 4
    with pytest.raises(InputError, match=f"would take {megabytes} MB"):
        Picture(flat_webp(9000, 9000))
    monkeypatch.setattr(webp, "_library", lambda: None)
    with pytest.raises(InputError, match=r"8000x6000, and decoding it would take 8\d\d MB"):
        Picture(flat_webp(8000, 6000))


CAPPED = """
import resource, sys
import lcmkit._drawing.images
from lcmkit import InputError
from lcmkit.widgets import Picture
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for path, megabytes in zip(sys.argv[1::2], sys.argv[2::2]):
    resource.setrlimit(resource.RLIMIT_AS, (used + int(megabytes) * 10**6, -1))
    try:
        print(Picture(path)._as_still().getpixel((0, 0))[0] // 16)
    except InputError as error:
        print(str(error).partition(" ")[2])
"""


@ON_LINUX
@pytest.mark.slow
def test_large_pictures_open_under_a_memory_cap(tmp_path):
    rows = zlib.compress(bytes(32_001) * 8000, 1)
    files = {
        "phone.jpg": saved(Image.new("L", (9248, 6936), 255), "JPEG"),
        "large.webp": flat_webp(8000, 6000),
        "large.png": png((8000, 8000), 8, 6, IDAT=rows),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    caps = ["phone.jpg", "150", "large.webp", "300", "large.png", "300", "large.png", "200"]
    output = subprocess.check_output([sys.executable, "-c", CAPPED, *caps], cwd=tmp_path, text=True)
    assert output.splitlines() == [
        "15",
        "15",
        "0",
        "takes more memory than is free. Scale it down.",
    ]


def test_a_script_does_not_hold_every_photo(tmp_path, monkeypatch):
    monkeypatch.setattr(widget_tables, "_DECODED_BYTES", 100)
    for name, color in {"a": RED, "b": GREEN}.items():
        Image.new("RGB", (4, 4), color).save(tmp_path / name, "PNG")
    (tmp_path / "c").write_bytes(animation("GIF"))
    scenes = ", ".join(f"{{ seconds = 1, show.picture = '{name}' }}" for name in "abc")
    path = tmp_path / "script.toml"
    path.write_text(
        "version = 1\ndisplays.a.module = 'st7789-240x240'\n"
        f"[[tracks]]\ndisplay = 'a'\nscenes = [{scenes}]"
    )
    glass, pictures = Color(4, 4), [scene.show for scene in read_script(path).tracks[0].scenes]
    seen = [pixel(pictures[index], glass, at) for index, at in [(0, 0), (1, 1), (2, 2), (2, 2.36)]]
    assert seen == [RED, GREEN, RED, BLUE]
    assert ["player" in vars(picture._source) for picture in pictures] == [True, False, False]
    checked = read_script(path, check_only=True).tracks[0].scenes
    assert not any(isinstance(scene.show, Picture) for scene in checked)
