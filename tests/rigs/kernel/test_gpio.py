"""gpiod and our own set-values ioctl on gpio-sim. Lines are scattered, so that bit order shows."""

import re
from operator import methodcaller

import pytest
from PIL import Image

import lcmkit
from lcmkit_transports._mapped_gpio import is_memory_mapped
from tests.rigs.kernel.bench import RIG, bit_chart, show
from tests.rigs.kernel.guest import kernel, user
from tests.rigs.kernel.replay import options, replay

pytestmark = [*RIG, pytest.mark.gpio]

DATA = (41, 4, 30, 9, 57, 0, 22, 13, 35, 7, 50, 18, 2, 44, 27, 11)
FOUR_BITS = {"rs": 21, "e": 3, "data": DATA[:4]}
EIGHT_BITS = {"rs": 21, "e": 3, "data": DATA[:8]}
TFT = lcmkit.ColorModule(width=12, height=9, offset=(5, 7))


def link(wires):
    return f"gpio:/dev/gpiochip1?{options(wires)}"


def mask(lines):
    return sum(1 << line for line in lines)


def wire_for_reading(bench, bus, held_high):
    """The flag is high for a while after each write, and the bits `held_high` always are."""
    wires, data = {**bus, "rw": 33}, bus["data"]
    bench.call(
        kernel.set_parameters,
        "status",
        strobe=1 << wires["e"],
        read_write=1 << wires["rw"],
        flag=1 << data[-1],
        held_high=mask(data[bit] for bit in held_high),
    )
    return wires


@pytest.mark.parametrize("bus", [FOUR_BITS, EIGHT_BITS], ids=["4-bit", "8-bit"])
def test_text_and_backlight(bench, anyio_backend, bus):
    wires = {**bus, "backlight": 48}
    calls = show("Old text"), show("Real kernel\n21.5°C"), methodcaller("set_backlight", False)
    bench.use(anyio_backend, "16x2", link(wires), *calls)
    glass = replay(bench.events(), "16x2", link(wires), wires)
    assert glass.codes == [b"Real kernel     ", b"21.5\xdfC          "]
    assert glass.backlight == 0


def test_two_character_chips_on_the_header_found_by_its_label(bench):
    wires = {**FOUR_BITS, "e2": 39}
    bench.use("trio", "40x4", f"gpio:?{options(wires)}", show("one\ntwo\nthree\nfour"))
    assert replay(bench.events(), "40x4", link(wires), wires).text == "one\ntwo\nthree\nfour"


def test_two_graphic_chips(bench):
    wires = {**EIGHT_BITS, "e2": 39}
    dots = {(0, 0), (7, 9), (60, 31), (61, 0), (100, 20), (121, 31)}
    picture = Image.new("1", (122, 32), "white")
    for dot in dots:
        picture.putpixel(dot, 0)
    bench.use("asyncio", "sed1520-122x32", link(wires), show(picture))
    pixels = replay(bench.events(), "sed1520-122x32", link(wires), wires).pixels()
    assert {(x, y) for x in range(122) for y in range(32) if not pixels.getpixel((x, y))} == dots


@pytest.mark.parametrize(("width", "backend"), [(8, "trio"), (16, "asyncio"), (16, "trio")])
def test_a_colour_picture(bench, width, backend):
    wires = {"rs": 21, "wr": 3, "cs": 55, "reset": 16, "data": DATA[:width]}
    picture = bit_chart(*TFT.size)
    bench.use(backend, TFT, link(wires), show(picture))
    assert replay(bench.events(), TFT, link(wires), wires).pixels().tobytes() == picture.tobytes()


@pytest.mark.parametrize("bus", [FOUR_BITS, EIGHT_BITS], ids=["4-bit", "8-bit"])
def test_the_busy_flag_is_read_with_the_bus_turned_round(bench, anyio_backend, bus):
    wires = wire_for_reading(bench, bus, held_high=[])
    bench.use(anyio_backend, "16x2", link(wires), show("Not busy"))
    events = bench.events()
    assert replay(events, "16x2", link(wires), wires).text == "Not busy\n"
    assert {event.values[0] for event in events if event.kind == "in"} == set(bus["data"])
    reads = [event.values for event in events if event.kind == "get"]
    flags = [level for line, level in reads if line == bus["data"][-1]]
    assert 1 in flags
    assert flags[-1] == 0


def test_a_read_has_its_bits_in_order(bench):
    wires = wire_for_reading(bench, EIGHT_BITS, held_high=[0, 1, 3, 6])
    [status] = bench.use("asyncio", "16x2", link(wires), methodcaller("read_status"))
    assert status == {"status": 0x4B}


def test_a_flag_held_high_times_out(bench, anyio_backend):
    wires = wire_for_reading(bench, FOUR_BITS, held_high=[3])
    with pytest.raises(lcmkit.DeviceError, match=r"^The module's busy flag never cleared"):
        bench.use(anyio_backend, "16x2", link(wires), show("Never"))


def test_a_dimmer_keeps_running_after_close(bench, anyio_backend):
    dimmed = f"{link(FOUR_BITS)}&pwm=0,1"
    bench.use(anyio_backend, "16x2", dimmed, show("Dim"), methodcaller("set_backlight", 0.25))
    events = bench.events()
    assert replay(events, "16x2", dimmed, FOUR_BITS).text == "Dim\n"
    assert [event.values for event in events if event.kind == "pwm"][-1] == (1, 1_000_000, 250_000)


def test_lines_that_are_taken(bench):
    with pytest.raises(lcmkit.DeviceError, match=r"^Line 41 of \S+ is in use by 'doorbell'"):
        bench.call(user.open_beside_a_doorbell, "16x2", link(FOUR_BITS), 41)
    with pytest.raises(lcmkit.DeviceError, match=r"^This program has line \d+ of \S+ open already"):
        bench.call(user.open_twice, "asyncio", "16x2", link(FOUR_BITS))


@pytest.mark.parametrize(
    ("device", "more", "message"),
    [
        ("/dev/gpiochip0", "", "/dev/gpiochip0 has lines 0 to 7, and no line 41"),
        ("/dev/gpiochip9", "", "/dev/gpiochip9 does not exist"),
        ("", "&pwm=4,0", "/sys/class/pwm/pwmchip4 does not exist"),
        ("", "&pwm=0,2", "/sys/class/pwm/pwmchip0 has no channel 2"),
    ],
)
def test_a_wrong_device(bench, device, more, message):
    with pytest.raises(lcmkit.DeviceError) as caught:
        bench.use("asyncio", "16x2", f"gpio:{device}?{options(FOUR_BITS)}{more}")
    assert message in str(caught.value)


def test_the_call_that_keeps_the_gil_sets_the_lines(bench):
    bench.call(user.use_display_keeping_the_gil, "asyncio", "16x2", link(FOUR_BITS), show("Kept"))
    assert replay(bench.events(), "16x2", link(FOUR_BITS), FOUR_BITS).shows("Kept")


def test_a_chip_that_can_sleep_is_known_whatever_its_label(bench):
    """gpio-sim's lines lie behind a mutex, and this chip has the label of a Raspberry Pi's."""
    assert re.search(
        r"/gpio-sim\.\d/gpiochip1$", bench.call(kernel.place_in_sysfs, "/dev/gpiochip1")
    )
    assert not bench.call(is_memory_mapped, "/dev/gpiochip1")
