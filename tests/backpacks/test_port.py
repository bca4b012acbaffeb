"""Pacing, bursts and cancellation, on a clock that only sleeps move."""

import anyio
import pytest

from lcmkit._errors import DeviceError
from lcmkit._links.dialects import DIALECTS
from lcmkit._ports.backpack import BackpackPort
from lcmkit_protocols import CharacterGlass, Send, Wait

pytestmark = pytest.mark.anyio

TEXT = [Send(b"x", "text")] * 960
COMMAND = Send(b"\xfe\x47\x01\x01", "move")


class Line:
    """Records each send with the time at which it ended. Send number n takes `delay(n)`."""

    def __init__(self, delay=lambda index: 0):
        self.delay = delay
        self.packets = []
        self.times = []

    async def send(self, item):
        await anyio.sleep(self.delay(len(self.packets)))
        self.packets.append(item)
        self.times.append(anyio.current_time())


def port_on(line, board="adafruit", *, baud=9600, boot=0):
    return BackpackPort(line, DIALECTS[board](CharacterGlass(20, 4)), baud=baud, boot=boot)


def deepest_queue(line, baud):
    """The most bytes that wait in an adapter whose UART drains at `baud`."""
    deepest = waiting = before = 0
    for packet, time in zip(line.packets, line.times, strict=True):
        waiting = max(0, waiting - (time - before) * baud / 10) + len(packet)
        deepest, before = max(deepest, waiting), time
    return deepest


@pytest.mark.parametrize(("boot", "expected"), [(None, 1.6), (0, 0), (3, 3)])
async def test_the_boot_delay_comes_once(boot, expected):
    line, began = Line(), anyio.current_time()
    port = port_on(line, boot=boot)
    await port.prepare()
    await port.prepare()
    assert [time - began for time in line.times] == [pytest.approx(expected)]


@pytest.mark.parametrize("delay", [0, 0.015])
async def test_text_keeps_the_wire_busy(delay):
    port, began = port_on(Line(lambda index: delay)), anyio.current_time()
    await port.run(TEXT)
    await port.settle()
    assert 1.0 <= anyio.current_time() - began < 1.05


@pytest.mark.parametrize(("baud", "copies"), [(9600, 1), (115_200, 3)])
async def test_radio_retries_never_pile_bytes_up(baud, copies):
    line = Line(lambda index: 0.3 * (index % 7 == 3))
    await port_on(line, baud=baud).run(TEXT * copies)
    assert b"".join(line.packets) == b"x" * 960 * copies
    assert deepest_queue(line, 0.98 * baud) <= 50


async def test_a_slow_command_holds_the_next_burst_back():
    line = Line()
    port = port_on(line)
    await port.run([Send(b"a", "slow", busy=0.2)])
    await port.run([COMMAND])
    assert line.times[1] - line.times[0] == pytest.approx(0.2, abs=0.002)


async def test_a_wait_is_silence_after_the_wire_is_empty():
    line = Line(lambda index: 0.05 * (index == 0))
    await port_on(line).run([COMMAND, Wait(0.003), COMMAND])
    assert line.times[1] - line.times[0] >= 4 / 960 + 0.003


async def test_time_spent_elsewhere_counts():
    line = Line()
    port = port_on(line)
    await port.run([COMMAND, Wait(0.5)])
    await anyio.sleep(1)
    await port.run([COMMAND])
    assert line.times[1] - line.times[0] == pytest.approx(1)


@pytest.mark.parametrize("baud", [300, 9600])
async def test_a_burst_is_one_ble_packet_of_whole_commands_and_never_ends_in_0d(board, baud):
    line, awkward = Line(), Send(b"\xfe\x45\x0d", "move")
    for count in range(1, 16):
        await port_on(line, board, baud=baud).run([COMMAND] * (count % 3) + [awkward] * count)
    assert b"".join(line.packets).count(awkward.payload) == sum(range(16))
    for packet in line.packets:
        assert len(packet) <= 20
        assert packet[0] == 0xFE
        assert packet[-1] != 0x0D


async def test_cancellation_lets_the_send_finish_and_stops_before_the_next():
    line = Line(lambda index: 0.5)
    with anyio.move_on_after(0.1):
        await port_on(line).run([COMMAND] * 20)
    assert line.packets == [COMMAND.payload * 5]


async def test_a_send_that_hangs_is_a_fault():
    with pytest.raises(DeviceError, match="took no data"):
        await port_on(Line(lambda index: 3600)).run([COMMAND])


async def test_watch_drains_the_input_and_raises_at_its_end():
    say, said = anyio.create_memory_object_stream(2)
    with say:
        say.send_nowait(b"9600 baud 16x2")
        say.send_nowait(b"\xfe\x01")
    with said, pytest.raises(anyio.EndOfStream):
        await port_on(said)._listen()
