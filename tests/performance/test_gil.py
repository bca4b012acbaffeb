"""Who holds the GIL, and which thread does the work. The times are in the benchmarks."""

import ctypes
import errno
import itertools
import os
import threading
import time
from types import SimpleNamespace
from unittest import mock

import anyio
import numpy as np
import pytest
from PIL import Image

from lcmkit import open_display
from lcmkit.emulator import Emulator
from lcmkit_transports._mapped_gpio import gil_keeping_ioctl, is_memory_mapped
from lcmkit_transports.runtime import Worker
from tests.support.recorder import until

pytestmark = pytest.mark.anyio

GPIO = "gpio:?rs=25&e=24&data=23,17,18,22"
PI_4 = "platform/soc/fe200000.gpio"
EXPANDER = "platform/soc/fe804000.i2c/i2c-1/1-0020"


def chips_in_sysfs(place):
    real = os.readlink

    def readlink(path, **options):
        is_chip = str(path).startswith("/sys/dev/char/")
        return f"../../devices/{place}/gpiochip0" if is_chip else real(path, **options)

    return mock.patch("os.readlink", readlink)


@pytest.mark.parametrize(
    ("place", "mapped"),
    [
        (PI_4, True),
        ("platform/axi/1000120000.pcie/1f000d0000.gpio", True),
        ("platform/soc/1c20800.pinctrl", True),
        (EXPANDER, False),
        (f"{EXPANDER}/rk805-pinctrl", False),
        ("platform/soc/fe204000.spi/spi_master/spi0/spi0.0", False),
        ("platform/soc/soc:firmware/soc:firmware:gpio", False),
        ("platform/soc/fe980000.usb/usb1/1-1/1-1.2/1-1.2:1.0", False),
        ("platform/soc/fe980000.usb/usb1/1-1/1-1:1.2/0003:04D8:00DD.0001", False),
        ("platform/gpio-sim.0", False),
    ],
)
def test_only_a_chip_with_an_address_is_memory_mapped(place, mapped):
    with chips_in_sysfs(place):
        assert is_memory_mapped(os.devnull) is mapped


def test_a_chip_that_sysfs_does_not_list_may_block(tmp_path):
    assert not is_memory_mapped(str(tmp_path))


@pytest.mark.gpio
def test_the_call_that_keeps_the_gil_reaches_the_real_kernel():
    import termios

    (reader, writer), count = os.pipe(), bytearray(4)
    os.write(writer, b"abc")
    call = gil_keeping_ioctl(reader, termios.FIONREAD, count)
    call()
    assert ctypes.c_int.from_buffer(count).value == 3
    os.close(reader), os.close(writer)
    with pytest.raises(OSError, match=os.strerror(errno.EBADF)):
        call()


@pytest.mark.gpio
@pytest.mark.parametrize(
    ("place", "seconds", "keeps"), [(PI_4, 60, True), (PI_4, 0, False), (EXPANDER, 60, False)]
)
@pytest.mark.parametrize("fastest_call", [0, 1], ids=["held", "rushed"])
async def test_edges_keep_the_gil_for_a_time_after_a_late_one(
    kernel, monkeypatch, place, seconds, keeps, fastest_call
):
    monkeypatch.setattr("lcmkit_transports._gpio._KEEP_SECONDS", seconds)
    link, kept = kernel.attach(glass := Emulator("16x2", GPIO)), []
    answer = kernel.device(link).ioctl

    def through_ctypes(fd, request, pointer):
        kept.append(answer(request.value, ctypes.string_at(pointer, 16)))
        return 0

    def through_fcntl(*arguments):
        time.sleep(0.003)
        answer(*arguments)

    libc = SimpleNamespace(ioctl=through_ctypes)
    with chips_in_sysfs(place), mock.patch("ctypes.PyDLL", return_value=libc):
        async with open_display("16x2", link) as lcd:
            monkeypatch.setattr("lcmkit_transports._gpio._FASTEST_CALL", fastest_call)
            with mock.patch.object(kernel.device(link), "ioctl", through_fcntl):
                await lcd.show("b")
    assert (glass.text, bool(kept)) == ("b\n", keeps)


@pytest.mark.parametrize("computes", [True, False])
async def test_the_loop_stands_still_for_a_thread_only_while_it_computes(computes):
    """The clocks are the test's, so that a loaded machine changes nothing."""
    worker, paused = Worker("test"), threading.Event()
    clock = SimpleNamespace(
        perf_counter=itertools.count().__next__,
        thread_time=itertools.count(step=computes).__next__,
        sleep=lambda _: paused.set(),
    )
    with mock.patch("lcmkit_transports.runtime._worker.time", clock):
        for _ in range(3):
            await worker.run(int)
        assert await worker.run(paused.wait, 20 if computes else 0.2) is computes
    await worker.aclose()


async def test_a_large_image_is_copied_off_the_loop_and_keeps_its_turn():
    image, threads, go_on = Image.new("RGB", (1100, 1000), "white"), [], threading.Event()

    def copy():
        threads.append(threading.current_thread())
        go_on.wait(5)
        return Image.Image.copy(image)

    async with open_display("st7789-135x240") as lcd:
        with mock.patch.object(image, "copy", copy):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(lcd.show, image)
                await until(lambda: threads)
                tasks.start_soon(lcd.show, Image.new("RGB", lcd.size, "blue"))
                await anyio.wait_all_tasks_blocked()
                go_on.set()
        assert threading.current_thread() not in threads
        assert lcd.emulator.pixels().getcolors() == [(135 * 240, (0, 0, 255))]
        await lcd.show(image)
        assert lcd.emulator.pixels().getpixel((67, 120)) == (255, 255, 255)


@pytest.mark.parametrize(
    ("module", "mode"),
    [("st7789-135x240", "RGB"), ("ssd1306-128x64", "1"), ("PG12032LRS-DGB-H-Q", "1")],
)
async def test_a_whole_frame_from_pillow_skips_the_drawing_thread(module, mode):
    async with open_display(module) as lcd:
        white = np.random.default_rng(0).integers(0, 2, lcd.size[::-1], bool)
        with mock.patch.object(Worker, "run", side_effect=AssertionError):
            await lcd.show(Image.fromarray(white).convert(mode))
        assert np.array_equal(lcd.emulator.pixels().convert("1"), white)
