"""The emulated devices against lcmkit_transports' contracts and the expanders' sheets."""

import time

import anyio
import pytest
import trio
import trio.testing

from lcmkit.emulator import Emulator, Fault
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.uart import SerialLine
from tests.emulator.bench import EIGHT_BIT, Bench

pytestmark = pytest.mark.anyio

RS, E, RW, DATA = 1 << 8, 1 << 9, 1 << 11, 0xFF
BRIDGE = "serial:?backpack=bridge"


def strobe(levels, pause):
    return [levels, levels | E, levels], 1e-6, pause, 0, False


async def test_a_pause_carries_over_to_the_next_burst_and_a_read_is_sampled():
    emulator = Emulator("16x2", EIGHT_BIT)
    lines = await emulator.link.connect()
    await lines.play([([], 0, 40e-3, 0, False), strobe(0x0C, 60e-6)])
    await lines.play([strobe(RS | ord("A"), 90e-6)])
    status = await lines.play([([RW, RW | E], 1e-6, 0, DATA, True), ([RW], 1e-6, 0, DATA, False)])
    assert (emulator.text, status, emulator.violations) == ("A\n", [RW | E | 0x01], [])


async def test_a_slow_host_earns_no_time_inside_a_burst():
    class Slow(list):
        def __iter__(self):
            time.sleep(0.002)
            return super().__iter__()

    emulator = Emulator("16x2", EIGHT_BIT)
    lines = await emulator.link.connect()
    second = (Slow(strobe(0x06, 0)[0]), 1e-6, 0, 0, False)
    await lines.play([([], 0, 40e-3, 0, False), strobe(0x0C, 0), second])
    assert "busy" in emulator.violations[0]


@pytest.mark.parametrize(("wait", "on"), [(0.039, False), (0.041, True)])
def test_time_between_bursts_is_the_event_loops(wait, on):
    async def main():
        await trio.sleep(100)
        lines = await emulator.link.connect()
        await trio.sleep(wait)
        await lines.play([strobe(0x0C, 0)])

    emulator = Emulator("16x2", EIGHT_BIT)
    trio.run(main, clock=trio.testing.MockClock(autojump_threshold=0))
    assert emulator.is_on == on


def test_chip_time_never_runs_backwards():
    clock = ChipClock(iter([50.0, 52.0, None, 7.0, 8.0]).__next__)
    for _ in range(5):
        clock.catch_up()
    assert clock.now == 3


@pytest.mark.parametrize(("hertz", "expected"), [(100_000, True), (400_000, False)])
def test_i2c_bytes_take_their_wire_time(hertz, expected):
    bench = Bench("16x2", f"i2c:?clock={hertz}")
    bench.wait(0.05)
    bench.core.write(bytes([0x00, 0x30, 0x34, 0x30, 0x34, 0x30]))
    assert (bench.emulator.violations == []) == expected


@pytest.mark.parametrize(("board", "expected"), [("pcf8574", 0x00), ("mcp23008", 0xFF)])
def test_duinowitcherys_probe_tells_the_expanders_apart(board, expected):
    core = Bench("16x2", f"i2c:?board={board}").core
    assert core.transfer([(None, b"\x00\xff"), (None, b"\x00"), (None, 1)]) == bytes([expected])


def test_the_module_pulls_a_pcf8574s_high_pins_down():
    core = Bench("16x2", "i2c:").core
    assert core.read(1) == b"\x27"  # all high is a data read, of a space; the light reads low
    core.write(b"\xfb")
    assert core.read(1) == b"\xf3"


def test_mcp23017_addressing():
    core = Bench("16x2", "i2c:?board=mcp23017").core
    assert core.transfer([(0x00, 3)]) == b"\xff\xff\x00"
    # Sequential, past the last register and round to IODIRA.
    assert core.transfer([(0x14, b"\x12\x00\xf0"), (0x14, 4)]) == b"\x12\x00\xf0\xff"
    # Byte mode alternates between A and B, and GPIO writes go to OLAT.
    assert core.transfer([(0x0A, b"\x20"), (0x12, b"\x01\x02\x03"), (0x14, 3)]) == b"\x03\x02\x03"
    # With BANK set, the registers move and the pointer stays.
    assert core.transfer([(0x0B, b"\xa0"), (0x1A, 2), (0x05, 1)]) == b"\x02\x02\xa0"
    assert core.transfer([(0x05, b"\x80"), (0x0A, 2), (0x1A, 2)]) == b"\x03\xff\x02\xf0"


def test_mcp23008_pins_stay_off_until_they_are_outputs():
    bench = Bench("16x2", "i2c:?board=mcp23008")
    bench.core.write(b"\x09\x80")
    assert bench.emulator.backlight == 0
    bench.core.write(b"\x0a\x80\x00")
    assert bench.emulator.backlight == 1
    bench.emulator.inject(Fault.BOARD_RESTART)
    assert (bench.emulator.backlight, bench.core.transfer([(0x00, 1)])) == (0, b"\xff")


def test_three_lines_mix_the_backlights_colour():
    bench = Bench("16x2", "i2c:?board=adafruit-rgb")
    bench.core.transfer([(0x14, b"\x80\x00"), (0x00, b"\x00\x00")])
    assert (bench.emulator.backlight, bench.emulator.backlight_color) == (1, (255, 0, 255))


def test_the_serial_wire_runs_beside_the_host():
    class Recorder:
        def __init__(self, wire):
            self.circuit = Bench("16x2", EIGHT_BIT).circuit
            self.receive = lambda _: arrivals.append(wire.now)

    arrivals, host = [], ChipClock()
    uart = SerialLine(Recorder, host, 10_000, answers=False)
    uart.write(b"ab")
    host.advance(0.5e-3)
    uart.write(b"c")
    host.advance(9.5e-3)
    uart.write(b"d")
    assert arrivals == pytest.approx([1e-3, 2e-3, 3e-3, 11e-3])
    assert host.now == pytest.approx(10e-3)


async def test_bytes_reach_a_backpack():
    emulator = Emulator("16x2", "serial:?backpack=matrix-orbital")
    async with await emulator.link.connect() as stream:
        await stream.send(b"\xfe\x58\xfe\x47\x02\x02Hi")
    assert emulator.text == "\n Hi"
    with pytest.raises(anyio.ClosedResourceError):
        await stream.send(b"x")


async def test_a_blocked_receive_wakes_for_output_and_for_unplugging():
    emulator = Emulator("16x2", BRIDGE)
    stream = await emulator.link.connect()
    greeting = await stream.receive(1) + await stream.receive()

    async def soon(action, *arguments):
        await anyio.wait_all_tasks_blocked()
        action(*arguments)

    async with anyio.create_task_group() as group:
        group.start_soon(soon, emulator.inject, Fault.BOARD_RESTART)
        assert await stream.receive() == greeting
        group.start_soon(soon, emulator.unplug)
        with pytest.raises(OSError, match="unplugged"):
            await stream.receive()


@pytest.mark.parametrize(
    ("module", "link", "method"),
    [("16x2", "", "play"), ("16x2", "i2c:", "transfer"), ("st7789-240x240", "", "transfer")],
)
async def test_a_device_stays_dead_once_it_was_unplugged(module, link, method):
    emulator = Emulator(module, link)
    old = getattr(await emulator.link.connect(), method)
    emulator.unplug()
    with pytest.raises(OSError, match="unplugged"):
        await emulator.link.connect()
    emulator.plug()
    with pytest.raises(OSError, match="unplugged"):
        await old([])
    new = await emulator.link.connect()
    await getattr(new, method)([])
    await new.aclose()
    with pytest.raises(OSError, match="closed"):
        await getattr(new, method)([])


async def test_only_a_link_with_pwm_dims():
    emulator = Emulator("16x2")
    await emulator.link.dim(0.25)
    assert (emulator.backlight, Emulator("16x2", "i2c:").link.dim) == (0.25, None)
