import gc
import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps

from lcmkit import InputError
from lcmkit._drawing import image_memory
from lcmkit._serve.content import read_picture
from lcmkit.widgets import Picture
from lcmkit.widgets._content import as_widget
from tests.widgets.glass import Cells, Color, Mono, screen

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


def drawn(art):
    return Image.fromarray(np.array([[mark != "#" for mark in row] for row in art.split()]))


def saved(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def animation(kind, colors=(RED, GREEN, BLUE), duration=(100, 250, 50), **options):
    first, *others = (Image.new("RGB", (4, 4), color) for color in colors)
    options |= {"append_images": others, "duration": list(duration), "lossless": True}
    return saved(first, kind, save_all=True, **options)


def pixel(content, glass=None, at=0.0):
    return tuple((glass or Color(4, 4)).frame(content, at)[1, 1].tolist())


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "..#... ..#... ..##.."),
        ({"invert": True}, "...#.. ...#.. ......"),
        ({"fit": "stretch"}, "###... ###... ######"),
        ({"fit": "cover"}, "###... ###... ###..."),
    ],
)
def test_fitting_on_both_graphic_glasses(options, expected):
    picture = Picture(drawn("#. #. ##"), **options)
    assert Mono(6, 3).art(picture) == expected.split()
    if "fit" in options:
        assert np.array_equal(Color(6, 3).frame(picture)[:, :, 0] == 0, Mono(6, 3).frame(picture))


def test_a_picture_on_character_glass():
    stairs = drawn("#... ##.. ###. ####")
    assert Cells(8, 4).read(Picture(stairs, fit="stretch")) == screen("""
        |██      |
        |████    |
        |██████  |
        |████████|""")
    ((cell,),) = Cells(1, 1).frame(drawn("#.... .#... ..#.. ...#. ....# ..... ..... #####"))
    assert list(cell.rows) == [16, 8, 4, 2, 1, 0, 0, 31]


def test_gray_is_dithered_or_thresholded():
    gray = Image.new("L", (120, 32), 64)
    assert Mono().frame(gray).mean() == pytest.approx(0.75, abs=0.02)
    assert Mono().frame(Picture(gray, dither=False)).all()


def test_an_image_that_fits_is_shown_exactly_and_as_it_was_when_given():
    image = Image.fromarray(np.random.default_rng(1).integers(0, 256, (320, 240, 3), np.uint8))
    expected, widget = np.array(image), as_widget(image)
    image.paste(RED, (0, 0, 240, 320))
    assert np.array_equal(Color().frame(widget), expected)
    assert widget != as_widget(image)


@pytest.mark.parametrize("mode", sorted(set(Image.MODES) - {"LAB"}))
def test_every_mode(mode):
    source = drawn("#. .#").convert("L")
    if mode.startswith("I;16"):
        image = Image.frombytes(mode, (2, 2), b"\0\0\xff\xff\xff\xff\0\0")
    else:
        image = source.convert({"La": "LA", "RGBa": "RGBA"}.get(mode, "RGB")).convert(mode)
    assert Mono(2, 2).art(image) == ["#.", ".#"]


@pytest.mark.parametrize(
    ("image", "kind", "expected"),
    [
        *[
            (Image.new("RGB", (4, 4), RED), kind, RED)
            for kind in ["PNG", "JPEG", "BMP", "GIF", "WEBP"]
        ],
        (Image.new("CMYK", (4, 4), (0, 255, 255, 0)), "JPEG", RED),
        (Image.new("I;16", (4, 4), 0x4000), "PNG", (64, 64, 64)),
        (Image.new("F", (4, 4), 0.25), "TIFF", (64, 64, 64)),
        (Image.new("LAB", (4, 4), (255, 128, 128)), "TIFF", (255, 255, 255)),
        (Image.new("RGBA", (4, 4), (255, 0, 0, 128)), "PNG", (128, 0, 0)),
        (Image.new("RGB", (2000, 2000), BLUE), "JPEG", BLUE),
    ],
)
def test_files_as_paths_bytes_and_opened_images(tmp_path, image, kind, expected):
    path = tmp_path / "picture"
    path.write_bytes(saved(image, kind))
    with Image.open(path) as opened:
        widgets = [as_widget(opened), Picture(path), Picture(str(path)), Picture(path.read_bytes())]
        opened.load()
        widgets.append(as_widget(opened))
    path.unlink()
    for widget in widgets:
        assert pixel(widget) == pytest.approx(expected, abs=3)


@pytest.mark.parametrize("mode", ["P", "L", "RGB", "I;16"])
def test_a_transparent_colour_shows_the_background(mode):
    data = saved(Image.new(mode, (4, 4)), transparency=(0, 0, 0) if mode == "RGB" else 0)
    assert not Mono(4, 4).frame(Picture(data)).any()
    assert pixel(Picture(data, invert=True)) == (0, 0, 0)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "TIFF"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_orientation(kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    image = drawn("##. #..").convert("RGB").resize((24, 16), Image.Resampling.NEAREST)
    data = saved(image, kind, exif=exif)
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    loaded = Image.open(io.BytesIO(data))
    loaded.load()
    for source in (data, loaded):
        frame = Mono(*upright.size).frame(Picture(source, dither=False))
        assert np.array_equal(frame, np.asarray(upright.convert("L")) < 128)


def test_a_colour_profile_is_applied_and_broken_metadata_is_ignored():
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"temp").replace(b"bXYZ", b"rXYZ").replace(b"temp", b"bXYZ")
    red = Image.new("RGBA", (4, 4), RED)
    assert pixel(Picture(saved(red, icc_profile=swapped))) == pytest.approx(BLUE, abs=3)
    assert pixel(Picture(saved(red, icc_profile=b"junk", exif=b"Exif\0\0junk"))) == RED


@pytest.mark.parametrize("kind", ["GIF", "WEBP", "PNG"])
@pytest.mark.parametrize("wrap", [Picture, lambda data: as_widget(Image.open(io.BytesIO(data)))])
def test_an_animation_keeps_its_own_pace_and_drops_frames(kind, wrap):
    glass, picture = Color(4, 4), wrap(animation(kind, loop=0))
    times = (0, 0.1, 0.35, 0.4, 4.37, 4.5)
    seen = [(pixel(picture, glass, at), round(glass.due, 6)) for at in times]
    assert seen == [(RED, 0.1), (GREEN, 0.35), (BLUE, 0.4), (RED, 0.5), (BLUE, 4.4), (GREEN, 4.75)]
    assert picture.duration == 0.4


@pytest.mark.parametrize(("kind", "options", "passes"), [("GIF", {}, 1), ("WEBP", {"loop": 2}, 2)])
def test_an_animation_that_ends_stays_on_its_last_frame(kind, options, passes):
    glass, picture = Color(4, 4), Picture(animation(kind, **options))
    glass.frame(picture)
    assert pixel(picture, glass, passes * 0.4 - 0.1) == GREEN
    assert (pixel(picture, glass, passes * 0.4), glass.due) == (BLUE, None)


def test_frames_of_no_length_last_a_tenth_of_a_second():
    assert Picture(animation("GIF", duration=(0, 10, 20))).duration == 0.22


def test_further_pages_and_a_frame_that_was_picked_do_not_play():
    stereo = animation("MPO", (RED, GREEN))  # Pillow 11.1 damages an MPO of three as it saves it
    assert Picture(animation("TIFF")).duration == Picture(stereo).duration == 0
    image = Image.open(io.BytesIO(animation("GIF")))
    image.seek(1)
    assert (pixel(image), as_widget(image).duration) == (GREEN, 0)


def test_an_animation_holds_few_frames():
    def images():
        return sum(isinstance(it, Image.Image) for it in gc.get_objects())

    data = animation("GIF", [(n, 0, 0) for n in range(100)], [20] * 100)
    before = images()
    glass, picture = Color(4, 4), Picture(data)
    assert [pixel(picture, glass, n / 50)[0] for n in range(100)] == list(range(100))
    assert images() - before < 10


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "BMP", "GIF", "WEBP"])
def test_a_file_that_is_cut_short_is_refused(kind):
    noise = np.random.default_rng(2).integers(0, 256, (2, 32, 32, 3), np.uint8)
    first, second = map(Image.fromarray, noise)
    more = {"save_all": True, "append_images": [second]} if kind in ("GIF", "WEBP") else {}
    data = saved(first, kind, **more)
    for length in (0, 3, 20, 60, len(data) // 3, len(data) * 9 // 10):
        with pytest.raises(InputError, match="cut short"):
            Picture(data[:length])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("side", [8700, 10_000, 100_000])
def test_too_many_pixels_are_refused_from_the_header(side, monkeypatch):
    monkeypatch.setattr(image_memory, "machine_memory", lambda: 512 << 20)
    data = saved(Image.new("RGB", (1, 1)))
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    with pytest.raises(InputError, match=r"The limit is 300 MB|too many pixels"):
        Picture(data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:])


def test_a_programs_own_picture_may_take_half_of_the_machines_memory(monkeypatch):
    assert 1 << 28 < image_memory.machine_memory() < 1 << 46
    data = saved(Image.new("RGB", (1, 1)), "JPEG", progressive=True, subsampling=0)
    at = data.index(b"\xff\xc2") + 5
    data = data[:at] + struct.pack(">HH", 7500, 7500) + data[at + 4 :]  # 338 MB of coefficients
    monkeypatch.setattr(image_memory, "machine_memory", lambda: 660_000_000)
    with pytest.raises(InputError, match="The limit is 330 MB"):
        Picture(data)
    monkeypatch.setattr(image_memory, "machine_memory", lambda: 8 << 30)
    image_memory.check_memory("It", (7500, 7500), 4 << 30)
    with pytest.raises(InputError, match="The limit is 300 MB"):
        read_picture(data)


def test_too_long_an_animation_is_refused():
    data = animation("GIF", [RED, BLUE] * 5, [20] * 10)
    with pytest.raises(InputError, match="10 frames of 6000x6000"):
        Picture(data[:6] + struct.pack("<HH", 6000, 6000) + data[10:])


def test_what_is_no_picture_is_refused(tmp_path):
    closed = Image.new("L", (1, 1))
    closed.close()
    for source, message in [
        (__file__, "test_pictures.py' is not a picture"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 1 1\n", "not a picture"),
        (tmp_path / "missing.png", "Cannot read .*missing.png"),
        (tmp_path, "Cannot read"),
        (Image.new("L", (0, 5)), "no pixels"),
        (closed, "closed"),
    ]:
        with pytest.raises(InputError, match=message):
            Picture(source)


def test_a_background_shows_through_and_around_on_colour_glass_only():
    logo = Image.new("RGBA", (2, 1))
    logo.putpixel((0, 0), (0, 0, 0, 255))

    def colors(picture):
        frame = Color(2, 3).frame(picture)
        return [tuple(frame[y, x]) for x, y in [(0, 1), (1, 1), (0, 0)]]

    assert colors(Picture(logo)) == [(0, 0, 0)] * 3
    assert colors(Picture(logo, background="#f00")) == [(0, 0, 0), RED, RED]
    assert Mono(2, 3).art(Picture(logo, background="white")) == ["..", "#.", ".."]
