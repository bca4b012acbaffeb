"""A user's own steps, on a port and between frames. The codes are from the chips' sheets."""

import asyncio
from contextlib import AsyncExitStack

import anyio
import pytest

from lcmkit import ClosedError, DeviceError, InputError, UnsupportedError, open_display, open_port
from lcmkit.emulator import Emulator, Fault
from lcmkit_protocols import (
    COMMAND,
    DATA,
    CharacterGlass,
    Level,
    Poll,
    Read,
    Run,
    Send,
    St7066u,
    Unit,
    Wait,
    Write,
)
from tests.support.pictures import same, scribble
from tests.support.virtual_time import virtual_backend  # noqa: F401

pytestmark = pytest.mark.anyio

CURSOR_ON = Write(COMMAND, b"\x0e", "cursor on", 60e-6)
CLEAR = Write(COMMAND, b"\x01", "clear", 2.2e-3)
READABLE = ["gpio:?rs=1&e=2&rw=3&data=4,5,6,7", "i2c:?read=true", "ble:?backpack=bridge&rw=13"]


@pytest.mark.parametrize("link", [*READABLE, "i2c:?board=mcp23008", "gpio:?rs=1&e=2&data=4,5,6,7"])
async def test_a_port_sends_nothing_of_its_own_and_runs_a_controllers_steps(link):
    glass = Emulator("16x2", link)
    async with open_port("16x2", glass) as port:
        assert [entry for entry in glass.log if link.startswith("gpio")] == []
        chip = St7066u(CharacterGlass(16, 2), port.pins)
        await port.run(chip.start() + chip.write([Run(2, 1, b"Hi")]))
        await port.run([CURSOR_ON])
    assert (glass.text, glass.cursor, glass.violations) == ("\n  Hi", (4, 1, True, False), [])
    with pytest.raises(ClosedError):
        await port.run([CURSOR_ON])


@pytest.mark.parametrize("link", [*READABLE, "serial:?backpack=los-panel"])
async def test_a_port_leaves_the_picture_as_it_was(link):
    async with open_display("16x2", glass := Emulator("16x2", link)) as lcd:
        await lcd.show("kept")
    glass.log.clear()
    async with open_port("16x2", glass) as port:
        await port.run([])
        assert glass.log == []
        await port.run([CURSOR_ON])
    assert (glass.text, glass.cursor.underline, glass.violations) == ("kept\n", True, [])


async def test_tasks_take_turns_on_a_port():
    async def write(letter):
        await port.run([Write(DATA, letter, "letter", 65e-6), Wait(0.01)] * 3)

    async with open_display("16x2", glass := Emulator("16x2", "i2c:")):
        pass
    async with open_port("16x2", glass) as port, anyio.create_task_group() as tasks:
        await port.run([CLEAR])
        tasks.start_soon(write, b"a")
        tasks.start_soon(write, b"b")
    assert glass.text in ("aaabbb\n", "bbbaaa\n")


@pytest.mark.parametrize("link", ["i2c:", "serial:?backpack=bridge", "tcp:?backpack=serlcd"])
async def test_a_fault_ends_a_port(link):
    glass = Emulator("16x2", link)
    async with open_port("16x2", glass) as port:
        glass.unplug()
        for _ in range(2):
            with pytest.raises(DeviceError, match="unplugged"):
                await port.run([CURSOR_ON])
            glass.plug()
    glass.unplug()
    with pytest.raises(DeviceError, match="unplugged"):
        async with open_port("16x2", glass):
            pytest.fail("it opened")


async def test_the_blocks_own_os_error_is_not_taken_for_the_links():
    with pytest.raises(FileNotFoundError):
        async with open_port("16x2"):
            raise FileNotFoundError


def test_one_task_may_open_a_port_and_another_close_it():
    async def main():
        stack, glass = AsyncExitStack(), Emulator("16x2")
        port = await asyncio.create_task(stack.enter_async_context(open_port("16x2", glass)))
        await port.run([Level("backlight", 0.25)])
        await asyncio.create_task(stack.aclose())
        return glass.backlight

    assert asyncio.run(main()) == 0.25


@pytest.mark.parametrize("link", READABLE)
async def test_send_returns_what_was_read(link):
    async with open_display("16x2", f"sim:{link}") as lcd:
        await lcd.show("\nHello")
        await lcd.send([Write(COMMAND, b"\xc1", "address", 60e-6)])
        assert await lcd.send([Read(DATA, 3, "read", 65e-6)]) == b"ell"
    assert lcd.emulator.violations == []


@pytest.mark.parametrize("heal", ["show", "refresh", "wait"])
@pytest.mark.parametrize("link", ["i2c:", "serial:?backpack=los-panel"])
async def test_after_send_the_display_assumes_nothing(link, heal):
    junk = [
        CLEAR,
        Write(COMMAND, b"\x40", "first glyph", 60e-6),
        Write(DATA, b"\x1f" * 8, "dots", 65e-6),
        Write(COMMAND, b"\x04\x18", "leftwards, and shifted", 60e-6),
        CURSOR_ON,
    ]
    async with open_display("16x2", f"sim:{link}") as lcd:
        await lcd.show("Жук")
        await lcd.send(junk)
        await anyio.sleep(10)
        assert lcd.emulator.text == "\n"
        await {"show": lambda: lcd.show("Жук"), "refresh": lcd.refresh}.get(
            heal, lambda: anyio.sleep(60)
        )()
        assert (lcd.emulator.shows("Жук"), lcd.emulator.cursor) == (True, None)
    assert lcd.emulator.violations == []


@pytest.mark.parametrize(("module", "code"), [("sed1520-122x32", 0xA1), ("st7789-135x240", 0x20)])
async def test_send_in_the_middle_of_a_refresh_on_graphic_glass(module, code):
    async with open_display(module) as lcd:
        await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(lcd.refresh)
            await anyio.wait_all_tasks_blocked()
            await lcd.send([Write(COMMAND, bytes([code]), "mirror or invert")])
        await lcd.show(picture)
        assert same(lcd.emulator.pixels(), picture)


async def test_steps_that_a_fault_cut_short_are_not_run_again():
    async with open_display("16x2", "sim:i2c:") as lcd:
        await lcd.show("kept")
        lcd.emulator.inject(Fault.BUS_ERROR)
        with pytest.raises(DeviceError, match="cut the steps short"):
            await lcd.send([CURSOR_ON])
        assert (lcd.emulator.text, lcd.emulator.cursor) == ("kept\n", None)


async def test_a_backpack_takes_its_own_commands():
    async with open_display("16x2", "sim:serial:?backpack=matrix-orbital") as lcd:
        await lcd.send([Send(b"\xfe\x46", "backlight off"), Poll(0x80, 0, 0.01, 1)])
    assert lcd.emulator.backlight == 0


@pytest.mark.parametrize(
    ("link", "steps", "kind", "message"),
    [
        ("i2c:", CURSOR_ON, InputError, "a list of steps"),
        ("i2c:", [b"\x0e"], InputError, "not a step"),
        ("i2c:", [Write(COMMAND, "x", "text")], InputError, "payload must be bytes"),
        ("i2c:", [Write(2, b"x", "")], InputError, "COMMAND or DATA"),
        ("i2c:", [Wait(float("nan"))], InputError, "seconds must be"),
        ("i2c:", [Write(DATA, b"x", "", unit=Unit.WORD)], InputError, "even length"),
        ("i2c:?read=true", [Read(DATA, 10**9, "")], InputError, "size must be"),
        ("i2c:", [Read(DATA, 1, "")], UnsupportedError, "read=true"),
        ("i2c:", [Write(DATA, b"x", "", chip=1)], UnsupportedError, "only chip 0"),
        ("i2c:", [Level("reset", 1)], UnsupportedError, "no 'reset' line"),
        ("i2c:", [Send(b"x", "")], UnsupportedError, "shop backpack"),
        ("serial:?backpack=serlcd", [Write(DATA, b"\x7c", "")], UnsupportedError, "cannot hand 7C"),
        ("serial:?backpack=newhaven", [CLEAR], UnsupportedError, "as a Send"),
    ],
)
async def test_a_bad_step_is_refused_before_any_is_sent(link, steps, kind, message):
    steps = [Wait(0), *steps] if type(steps) is list else steps
    glass = Emulator("16x2", link)
    async with open_display("16x2", glass) as lcd:
        glass.log.clear()
        with pytest.raises(kind, match=message):
            await lcd.send(steps)
    async with open_port("16x2", glass) as port:
        with pytest.raises(kind, match=message):
            await port.run(steps)
    assert glass.log == []
