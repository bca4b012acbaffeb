"""The port against the emulated bridge, in virtual time."""

import math
from random import Random

import anyio
import pytest

from lcmkit import DeviceError
from lcmkit._modules import find_module
from lcmkit_protocols import CharacterGlass, Level, PinMap, Run, St7066u, Wait
from lcmkit_protocols import bridge as frames
from lcmkit_protocols._controllers.st7066u_instructions import Instructions
from tests.bridge import wire
from tests.bridge.bench import EmulatedBoard, Line, connected
from tests.support.virtual_time import virtual_backend  # noqa: F401

pytestmark = pytest.mark.anyio

PINS = PinMap({"rs": 12, "e": 11, "rw": 14, "backlight": 10}, (6, 7, 8, 9))
CHIP = Instructions(190_000)
LCD = St7066u(
    CharacterGlass(40, 2, False)._replace(oscillator=190_000), PinMap({}, tuple(range(4)))
)
TEXT = Random(0).randbytes(2000)


@pytest.fixture
async def line():
    line = Line(EmulatedBoard(find_module("40x2"), PINS), latency=0.05)
    yield line
    assert line.board.circuit.record.violations == []


def written(line):
    return bytes(entry.value for entry in line.board.circuit.record.log if entry.kind == "data")


@pytest.mark.parametrize(("window", "most"), [(128, 128), (None, 255), (4096, 255)])
async def test_the_window_is_used_but_never_passed(line, window, most):
    async with connected(line, PINS, window=window) as port:
        await port.run([*LCD.start(), CHIP.write(TEXT + b"\n\r}" * 200)])
    assert written(line) == TEXT + b"\n\r}" * 200
    assert most - 16 < line.most_unanswered <= most
    assert not any(b"\r" in data for _, data in line.sent)


async def test_under_noise_each_byte_is_written_once_and_each_read_is_right(line):
    async with connected(line, PINS) as port:
        await port.run(LCD.start())
        line.to_board.rate, line.to_host.rate = 0.004, 0.004
        for at in range(0, len(TEXT), 40):
            steps = [*LCD.write([Run(0, 1, TEXT[at : at + 40])]), *LCD.read_row(1)]
            assert await port.run(steps) == TEXT[at : at + 40]
    assert written(line) == TEXT
    assert min(line.to_board.corrupted, line.to_host.corrupted) >= 3


async def test_a_rejected_frame_is_resent_without_waiting_for_the_time_out(line):
    async with connected(line, PINS) as port:
        await port.run(LCD.start())
        line.sent.clear()
        line.to_board = lambda data: data[1:] if len(line.sent) == 1 else data
        await port.run([CHIP.write(b"once")])
    (first, _), (second, _) = line.sent
    assert second - first == pytest.approx(line.latency)
    assert written(line) == b"once"


async def test_a_slow_answer_causes_no_lasting_resends(line):
    async with connected(line, PINS) as port:
        await port.run(LCD.start())
        line.latency = 0.5
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(port.run, [CHIP.write(TEXT)])
            await anyio.sleep(0.1)
            line.latency = 0.05
    assert sum(data.startswith(b"\nW") for _, data in line.sent) == 1
    assert written(line) == TEXT


async def test_a_wait_counts_from_the_acknowledgement_and_outlives_its_run(line):
    async with connected(line, PINS) as port:
        line.sent.clear()
        await port.run([Level("backlight", 0), Wait(1), Wait(2)])
        await anyio.sleep(0.5)
        await port.run([Level("backlight", 1), Wait(4)])
        await port.settle()
        (first, _), (second, _) = line.sent
        assert second - first == pytest.approx(line.latency + 3)
        assert anyio.current_time() - second == pytest.approx(line.latency + 4)


@pytest.mark.parametrize("moment", [step * 0.021 for step in range(20)])
async def test_after_a_cancellation_the_next_run_is_right(line, moment):
    async with connected(line, PINS) as port:
        await port.run(LCD.start())
        home = CHIP.home()[0]
        with anyio.move_on_after(moment) as scope:
            await port.run([home, Wait(0.06), *LCD.read_row(0), CHIP.write(TEXT)])
        assert scope.cancelled_caught
        steps = [*LCD.write([Run(0, 0, b"0123456789" * 4)]), *LCD.read_row(0)]
        assert await port.run(steps) == b"0123456789" * 4


async def test_a_new_session_ignores_what_the_last_one_left(line):
    async with connected(line, PINS) as port:
        await port.run([*LCD.start(), CHIP.write(b"old")])
    stale = b"".join(data for _, data in line.sent)
    line.answer(line.board.talk(stale + stale[-9:-2]))
    async with connected(line, PINS) as port:
        assert (
            await port.run([CHIP.write(b"new"), CHIP.ddram_address(0), CHIP.read(6)]) == b"oldnew"
        )


async def test_preparing_again_leaves_the_backlight_off(line):
    async with connected(line, PINS) as port:
        await port.run([Level("backlight", 0)])
        await port.prepare()
    async with connected(line, PINS):
        assert line.board.circuit.backlight == 0


@pytest.mark.parametrize(("boot", "takes"), [(None, 2.0), (10, 9.5)])
async def test_hello_is_retried_while_the_board_starts(line, boot, takes):
    line.deaf_until = anyio.current_time() + takes
    async with connected(line, PINS, boot=boot):
        assert anyio.current_time() < line.deaf_until + 0.5
    assert line.sent[1][1].startswith(frames.LEAVE_BOOTLOADER)


async def test_an_announcement_brings_the_next_hello_forward(line):
    line.deaf_until = anyio.current_time() + 0.01
    line.answer(line.board.take_output())
    async with connected(line, PINS):
        assert line.sent[1][0] - line.sent[0][0] == pytest.approx(line.latency)


async def test_silence_names_the_sketch_and_the_baud_rate(line):
    line.deaf_until = math.inf
    with pytest.raises(DeviceError, match=r"does not answer.*lcmkit firmware.*9600 baud"):
        async with connected(line, PINS, baud=9600):
            pass


async def test_resends_are_bounded(line):
    with pytest.raises(DeviceError, match=r"acknowledged nothing in 9 tries\. Check"):
        async with connected(line, PINS) as port:
            line.deaf_until = math.inf
            line.sent.clear()
            await port.run([Level("backlight", 0)])
    assert len(line.sent) == 9


@pytest.mark.parametrize("announced", [True, False])
async def test_a_restart_ends_the_connection(line, announced):
    with pytest.raises(DeviceError, match="restarted"), anyio.fail_after(60):
        async with connected(line, PINS) as port:
            line.board.restart()
            announcement = line.board.take_output()
            if announced:
                line.answer(announcement)
                await anyio.sleep_forever()
            await port.run([Level("backlight", 0)])


async def test_a_stuck_flag_is_reported_even_if_the_first_report_is_lost(line):
    with pytest.raises(DeviceError, match="busy flag never cleared"):
        async with connected(line, PINS) as port:
            await port.run(LCD.start())
            line.board.circuit.chips[0]._stuck = True
            line.sent.clear()
            line.to_host = lambda data: data if len(line.sent) > 1 else b""
            await port.run([CHIP.until_ready(), CHIP.write(TEXT)])
    assert written(line) == b""


async def test_a_pin_that_the_board_lacks_is_named_before_any_is_driven():
    pins = PinMap({"rs": 38, "wr": 39}, tuple(range(22, 38)))
    line = Line(EmulatedBoard(find_module("PH240320T075-ZEA"), pins, "uno"))
    with pytest.raises(DeviceError, match=r"no pin 39.*end at 19.*Mega"):
        async with connected(line, pins):
            pass
    assert not any(data.startswith(b"W") for _, data in line.sent)


async def test_another_version_asks_for_the_right_sketch(line, monkeypatch):
    monkeypatch.setattr("os.urandom", lambda size: wire.SESSION.to_bytes(size))
    line.to_host = lambda data: wire.frame(b"h\x02\x00\xff\x14\x00", wire.SESSION)
    with pytest.raises(DeviceError, match=r"version 2.*lcmkit firmware"):
        async with connected(line, PINS):
            pass
