"""Traces are parsed by pyvcd's reader and decoded by the datasheets' rules."""

import threading
from itertools import pairwise

import anyio
import pytest
from vcd.reader import TokenKind, tokenize

from lcmkit import ColorModule, DeviceError, InputError, LinkState, open_display
from lcmkit._trace import waves
from lcmkit.emulator import Emulator

pytestmark = pytest.mark.anyio

one_loop = pytest.mark.parametrize("anyio_backend", ["asyncio"])  # decoding is the same on both

GPIO = "gpio:?rs=25&e=24&data=23,17,18,22"
SMALL_TFT = ColorModule(width=8, height=8)
UNITS = {"us": 1e-6, "ns": 1e-9}


def load(path):
    """The moments, each with every wire's level from then on."""
    names, moments, levels = {}, [], {}
    with open(path, "rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.TIMESCALE:
                magnitude, unit = token.timescale
                tick = getattr(magnitude, "value", magnitude) * UNITS[unit.value]
            elif token.kind is TokenKind.VAR:
                assert token.var.size == 1
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                levels = dict(levels)
                moments.append((token.time_change * tick, levels))
            elif token.kind is TokenKind.CHANGE_SCALAR:
                levels[names[token.scalar_change.id_code]] = int(token.scalar_change.value)
    return moments


def edges(moments, wire, to):
    """The time of each such edge, and the levels just before it."""
    pairs = pairwise(moments)
    return [(time, old) for (_, old), (time, new) in pairs if old[wire] != new[wire] == to]


def number(levels, bits):
    return sum(levels[f"DB{bit}"] << place for place, bit in enumerate(bits))


def instructions(moments):
    """Time, RS, R/W and byte, on a 4-bit bus that latches as E falls. Four nibbles come first."""
    strobes = edges(moments, "E", 0)
    assert [number(levels, range(4, 8)) for _, levels in strobes[:4]] == [3, 3, 3, 2]
    return [
        (
            time,
            low["RS"],
            low.get("RW", 0),
            number(high, range(4, 8)) << 4 | number(low, range(4, 8)),
        )
        for (_, high), (time, low) in zip(strobes[4::2], strobes[5::2], strict=True)
    ]


def text(moments, reading=0):
    return bytes(byte for _, rs, rw, byte in instructions(moments) if rs and rw == reading)


async def record(path, module, link, content="Hello"):
    async with open_display(module, link, trace=path) as lcd:
        await lcd.show(content)
    return load(path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.vcd"


@pytest.mark.parametrize(
    "link", [GPIO, "i2c:", "i2c:?clock=1000000", "i2c:?board=mlt", "i2c:?board=adafruit-rgb"]
)
@one_loop
async def test_a_4_bit_bus_decodes_and_keeps_the_datasheets_times(path, link):
    moments = await record(path, "16x2", "sim:" + link)
    assert text(moments) == b"Hello"
    rises, falls = ([time for time, _ in edges(moments, "E", to)] for to in (1, 0))
    assert min(fall - rise for rise, fall in zip(rises, falls, strict=True)) >= 230e-9
    assert rises[0] >= 40e-3
    assert rises[1] - falls[0] >= 4.1e-3
    for time, rs, _, byte in instructions(moments)[:-1]:
        gap = min(rise for rise in rises if rise > time) - time
        assert gap >= (1.52e-3 if (rs, byte) == (0, 1) else 37e-6)


@pytest.mark.parametrize(
    "link", [GPIO + "&rw=4", "i2c:?read=true", "i2c:?board=adafruit-rgb&read=true"]
)
@one_loop
async def test_what_the_module_answers_is_on_the_data_lines(path, link):
    async with open_display("8x2", "sim:" + link, trace=path) as lcd:
        await lcd.show("Hello\nagain")
        await lcd.refresh()
    assert text(load(path), reading=1) == b"Hello   again   "


@pytest.mark.gpio
async def test_a_real_transport_is_recorded(path, kernel):
    assert text(await record(path, "16x2", kernel.attach(Emulator("16x2", GPIO)))) == b"Hello"


@one_loop
async def test_an_8080_bus_has_the_connectors_names(path):
    module = ColorModule(width=8, height=8, pinout=Emulator("PH240320T075-ZEA").module.pinout)
    strobes = edges(await record(path, module, "sim:", ""), "WR", 1)
    bits = [*range(1, 9), *range(10, 18)]
    words = [(levels["RS"], number(levels, bits)) for _, levels in strobes]
    start = words.index((0, 0x2A))
    assert words[start + 1 : start + 6] == [(1, 0), (1, 0), (1, 0), (1, 7), (0, 0x2B)]


@pytest.mark.parametrize("mode", [0, 3])
@one_loop
async def test_spi_is_sampled_as_the_clock_rises(path, mode):
    moments = await record(path, SMALL_TFT, f"sim:spi:?dc=9&clock=40000000&mode={mode}", "")
    bits = edges(moments, "SCLK", 1)
    assert not any(levels["CS"] for _, levels in bits)
    assert all(levels["SCLK"] == (mode == 3) for _, levels in moments if levels["CS"])
    assert bits[7][0] - bits[0][0] == pytest.approx(7 * 25e-9, abs=10e-9)
    octets = [bits[start : start + 8] for start in range(0, len(bits), 8)]
    sent = [
        (octet[7][1]["DC"], int("".join(str(levels["MOSI"]) for _, levels in octet), 2))
        for octet in octets
    ]
    start = sent.index((0, 0x2A))
    assert sent[start + 1 : start + 6] == [(1, 0), (1, 0), (1, 0), (1, 7), (0, 0x2B)]
    assert octets[sent.index((0, 0x11))][0][0] - octets[sent.index((0, 0x01))][0][0] >= 0.12


async def test_a_byte_stream_is_8n1_at_its_baud_rate(path):
    moments = await record(path, "16x2", "sim:serial:?backpack=matrix-orbital&boot=0")
    received, free_at, bit = bytearray(), 0.0, 1 / 19200
    for start, _ in edges(moments, "TX", 0):
        if start > free_at:
            middles = [start + (place + 0.5) * bit for place in range(1, 10)]
            *data, stop = ([lv["TX"] for t, lv in moments if t <= at][-1] for at in middles)
            assert stop
            received.append(sum(level << place for place, level in enumerate(data)))
            free_at = middles[-1]
    assert b"\xfe\x47\x01\x01Hello" in received


async def test_the_bridges_replies_pass_through(path):
    emulator = Emulator("16x2", "serial:?backpack=bridge")
    assert edges(await record(path, "16x2", emulator), "TX", 0)
    assert emulator.shows("Hello")


async def test_one_file_grows_across_a_reconnection(path):
    emulator = Emulator("16x2", "gpio:?rs=1&e=2&data=3,4,5,6,7,8,9,10")

    def written():
        strobes = edges(load(path), "E", 0)
        return bytes(number(levels, range(8)) for _, levels in strobes if levels["RS"])

    async with open_display("16x2", emulator, trace=path) as lcd:
        await lcd.show("one")
        assert written() == b"one"
        emulator.unplug()
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(lcd.show, "two")
            await lcd.wait_for(LinkState.DOWN)
            emulator.plug()
    assert written().split() == [b"onetwo"]


async def test_the_file_is_written_in_a_thread_that_ends(path, monkeypatch):
    threads, flush = set(), waves.Waves.flush
    monkeypatch.setattr(
        waves.Waves, "flush", lambda self: (threads.add(threading.current_thread()), flush(self))
    )
    await record(path, "16x2", "sim:")
    [thread] = threads
    assert not thread.is_alive()


async def test_a_full_disk_does_not_stop_the_display(path, monkeypatch):
    def fail(self):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(waves.Waves, "flush", fail)
    emulator = Emulator("16x2")
    with pytest.raises(DeviceError, match="cut short: No space"):
        await record(path, "16x2", emulator)
    assert emulator.shows("Hello")


@pytest.mark.parametrize("name", ["no/such/folder.vcd", "nul\0", "", True])
async def test_a_bad_file_is_refused_before_anything_is_sent(name):
    emulator = Emulator("16x2")
    with pytest.raises(InputError):
        await record(name, "16x2", emulator)
    assert not emulator.log


@pytest.mark.parametrize(
    ("command", "rows", "start"),
    [("show", ["Hi"], b"Hi"), ("testcard", [], b"A["), ("doctor", [], b"\xfe")],
)
def test_the_commands_take_trace(cli, path, command, rows, start):
    assert cli(command, "16x2", "sim:i2c:?read=true", *rows, "--trace", path)[0] == 0
    assert text(load(path)).startswith(start)
