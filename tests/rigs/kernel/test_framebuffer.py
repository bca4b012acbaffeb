"""Linux's own drivers: bochs, whose picture QEMU shows, and vfb, which takes any format."""

import pytest
from PIL import Image

from lcmkit import InputError, UnsupportedError
from tests.rigs.kernel.bench import RIG, bit_chart, show
from tests.rigs.kernel.guest import kernel, user
from tests.support.pictures import same

pytestmark = RIG

CONSOLE_OFF = "echo 0 > /sys/class/vtconsole/vtcon1/bind"  # as the manual has it


def test_the_picture_is_on_the_screen_and_the_console_stays_off_it(guest, bench):
    picture = bit_chart(640, 480)
    changed = picture.copy()
    changed.paste("orange", (101, 33, 140, 90))
    bench.call(kernel.shell, CONSOLE_OFF)
    bench.use("asyncio", "fb-640x480", "fb:", show(picture), show(changed))
    bench.call(kernel.print_on_console, "login:\n" * 40)
    assert same(guest.screen(), changed)


@pytest.mark.parametrize(
    ("depth", "raw_mode"),  # Pillow's names. vfb has red in the lowest bits.
    [(16, "RGB;16"), (24, "RGB"), (32, "RGBX"), (1, "1;IR")],
)
def test_each_depth_with_a_stride_that_is_not_the_width(bench, depth, raw_mode):
    size, picture = (135, 40), bit_chart(135, 40)
    if depth == 1:
        picture = picture.convert("1")
    bench.call(kernel.set_framebuffer, "/dev/fb1", *size, depth)
    bench.use("trio", "fb-135x40", "fb:1", show(picture))
    stride, memory = bench.call(kernel.read_framebuffer, 1)
    found = Image.frombytes(picture.mode, size, memory, "raw", raw_mode, stride)
    top_bits = lambda image: image.convert("RGB").point(lambda level: level >> 3)  # noqa: E731
    assert same(top_bits(found), top_bits(picture))


def test_a_wrong_size_a_palette_and_a_device_that_is_none(bench):
    with pytest.raises(InputError, match="Use the module fb-640x480"):
        bench.use("asyncio", "fb-480x320", "fb:/dev/fb0")
    bench.call(kernel.set_framebuffer, "/dev/fb1", 64, 32, 8)
    with pytest.raises(UnsupportedError, match="-depth 16"):
        bench.use("asyncio", "fb-64x32", "fb:1")
    with pytest.raises(OSError, match="is not a framebuffer"):
        bench.use("asyncio", "fb-64x32", "fb:/dev/null")


def test_scan_prints_a_module_and_a_link(bench):
    done = bench.call(user.run_command, "scan", "--seconds", "0")
    assert "fb-640x480 fb:/dev/fb0" in done.stdout.replace("'", "")
