"""Rare moments, each of which one small guard in the display looks after."""

import tracemalloc
import types
from dataclasses import dataclass

import anyio
import pytest

from lcmkit import Glyph, LinkState, open_display
from lcmkit.emulator import Emulator, Fault
from lcmkit.widgets import Widget
from tests.support.faulty import Faulty

pytestmark = pytest.mark.anyio


@types.coroutine
def held_back(coroutine, until):
    """Run a coroutine as a late scheduler would: its second turn comes only after an event."""
    reply = yield coroutine.send(None)
    yield from until.wait()
    try:
        while True:
            reply = yield coroutine.send(reply)
    except StopIteration:
        return


async def test_wait_for_notices_a_state_that_ended_before_its_turn():
    async with open_display("16x2", "sim:i2c:") as lcd, anyio.create_task_group() as tasks:
        recovered = anyio.Event()

        async def glitch():
            lcd.emulator.inject(Fault.BUS_ERROR)
            await lcd.show("through")
            recovered.set()

        tasks.start_soon(glitch)
        with anyio.fail_after(10):
            await held_back(lcd.wait_for(LinkState.DOWN), recovered)
        assert lcd.state is LinkState.UP


async def test_an_animation_is_drawn_at_most_60_times_a_second():
    ticks = set()

    @dataclass(frozen=True)
    class Milliseconds(Widget):
        def draw(self, canvas):
            ticks.add(canvas.tick(0.001))

    async with open_display("16x2") as lcd:
        await lcd.show(Milliseconds())
        await anyio.sleep(2)
    assert len(ticks) == pytest.approx(120, abs=2)


@pytest.mark.parametrize("setting", ["backlight", "contrast"])
async def test_a_stored_setting_is_sent_again_after_a_change_that_was_cut_short(setting):
    glass = Emulator("16x2", "serial:?backpack=openlcd")
    tap = Faulty(glass)

    async def arrive_and_fail(data):
        del tap.send
        await tap.real.send(data)
        raise OSError("The board has the change, but the host cannot know.")

    async with open_display("16x2", tap.link, refresh=None, timeout=None) as lcd:
        change = getattr(lcd, f"set_{setting}")
        await change(1)
        await anyio.sleep(1)
        tap.send = arrive_and_fail
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(change, 0)
            await lcd.wait_for(LinkState.DOWN)
            assert getattr(glass, setting) == pytest.approx(0, abs=0.01)
            await change(1)
        assert getattr(glass, setting) == 1


def numbered_glyph(number):
    return Glyph(f"{number + 1:05b}".replace("1", "#").replace("0", "."), fallback="?")


async def test_a_new_glyph_spares_the_slot_of_one_on_the_glass():
    """Animations use a board's stored glyphs as they are, so the oldest may be on the glass."""
    oldest, *others, newest = map(numbered_glyph, range(9))

    @dataclass(frozen=True)
    class Late(Widget):
        def draw(self, canvas):
            canvas.text(f"{oldest}" if canvas.tick(1) else "")

    link = "sim:serial:?backpack=openlcd"
    async with open_display("16x2", link, glyphs=True, refresh=None) as lcd:
        for glyph in oldest, *others:
            await lcd.show(f"{glyph}")
        await lcd.show(Late())
        await anyio.sleep(2)
        assert lcd.emulator.shows(f"{oldest}")
        lcd.emulator.log.clear()
        await lcd.show(f"{newest}")
        assert lcd.emulator.shows(f"{newest}")
        assert ("data", ord("?"), 0) not in lcd.emulator.log


async def test_no_cell_flashes_the_shape_of_a_glyph_that_belongs_elsewhere():
    glass = Emulator("16x2", "i2c:")
    tap, lower_rows = Faulty(glass), set()

    def lower_row():
        return glass.pixels().crop((0, 8, 80, 16)).tobytes()

    async def transfer(messages):
        await tap.real.transfer(messages)
        lower_rows.add(lower_row())

    async with open_display("16x2", tap.link, refresh=None) as lcd:
        blank = lower_row()
        await lcd.show("\n" + "".join(f"{numbered_glyph(n)}" for n in range(8)))
        tap.transfer = transfer
        await lcd.show("".join(f"{numbered_glyph(n)}" for n in range(8, 16)))
    assert lower_rows == {blank}


@pytest.mark.parametrize("busy_reads", [1, 2, 3])
async def test_a_host_that_stalls_during_a_busy_poll_reads_the_flag_once_more(busy_reads):
    glass = Emulator("16x2", "gpio:?rs=1&e=2&rw=3&data=4,5,6,7")
    tap, reads = Faulty(glass), []

    async def play(strokes):
        reads.append(await tap.real.play(strokes))
        if len(reads) == busy_reads:
            glass.repair()
            await anyio.sleep(2)
        return reads[-1]

    async with open_display("16x2", tap.link, refresh=None) as lcd:
        await lcd.read_status()  # so that the chip is at rest
        glass.inject(Fault.STUCK_BUSY)
        tap.play = play
        assert (await lcd.read_status())["status"] < 0x80
    assert len(reads) > busy_reads
    assert tap.connections == 1


async def test_an_endless_line_from_a_bridge_does_not_fill_the_memory():
    glass = Emulator("16x2", "serial:?backpack=bridge")
    tap, chunks = Faulty(glass), [b"\n", *[b"x" * 2**14] * 256]

    async def receive():
        if not tracemalloc.is_tracing() or not chunks:
            return await tap.real.receive()
        await anyio.lowlevel.checkpoint()
        return chunks.pop()

    tap.receive = receive
    async with open_display("16x2", tap.link, refresh=None) as lcd:
        await lcd.show("before")
        tracemalloc.start()
        try:
            await lcd.show("during")
            await anyio.sleep(1)
            _, peak = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
        await lcd.show("after")
    assert (chunks, tap.connections, glass.text) == ([], 1, "after\n")
    assert peak < 2**20  # a quarter of the line


async def test_closing_gives_the_chip_the_time_that_its_last_command_needs():
    async with open_display("st7789-135x240") as lcd:
        await lcd.set_power(False)
        asleep = anyio.current_time()
    assert anyio.current_time() - asleep == pytest.approx(0.12)  # ST7789VW, section 9.1.11
