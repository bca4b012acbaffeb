"""Keys on the display's own link: an expander's spare pins, and a backpack's keypad."""

from itertools import cycle

import anyio
import pytest

from lcmkit import Link, LinkState, open_display, open_keys
from lcmkit.emulator import Emulator, Fault
from tests.support.keys import clicks, heard
from tests.support.virtual_time import virtual_time

pytestmark = pytest.mark.anyio

PLATE = "i2c:?board=adafruit-rgb"
GPPUA, GPIOA = 0x0C, 0x12


class Wire:
    """An emulated expander on a bus that takes its time at 100 kHz. `low` forces pins of port A."""

    def __init__(self, glass):
        self.glass, self.messages, self.low, self.busy = glass, [], 0, False
        self.link = Link(glass.link.text, connect=self.connect)

    async def connect(self):
        self.device = await self.glass.link.connect()
        return self

    async def transfer(self, messages):
        assert not self.busy, "A transport takes one call at a time."
        self.busy = True
        try:
            self.messages += messages
            data = bytearray(await self.device.transfer(messages))
            if messages == [(GPIOA, 2)]:
                data[0] &= ~self.low
            sizes = (body + 1 if isinstance(body, int) else len(body) for _, body in messages)
            await anyio.sleep(sum(size + 2 for size in sizes) * 9 / 100_000)
        finally:
            self.busy = False
        return bytes(data)

    async def aclose(self):
        await self.device.aclose()


async def keep_drawing(lcd):
    for letter in cycle("AB"):
        await lcd.show("\n".join([letter * 20] * 4))


async def test_the_plates_buttons_are_where_adafruit_has_them_and_are_read_only_for_listeners():
    wire = Wire(Emulator("16x2", PLATE))
    async with open_display("16x2", wire.link, refresh=None) as lcd:
        wire.messages.clear()
        await anyio.sleep(1)
        assert wire.messages == []
        async with lcd.keys() as keys:
            await anyio.sleep(0.1)
            for low in 0x01, 0, 0x02, 0, 0x04, 0, 0x08, 0, 0x10, 0, 0xE0, 0:
                wire.low = low
                await anyio.sleep(0.1)
            assert await heard(keys) == clicks("enter", "right", "down", "up", "left")
        assert wire.messages[0] == (GPPUA, b"\x1f\x00")
        await anyio.sleep(0.02)
        wire.messages.clear()
        await anyio.sleep(1)
        assert wire.messages == []


async def test_a_key_comes_through_soon_during_full_frames():
    wire = Wire(glass := Emulator("20x4", PLATE))
    async with open_display("20x4", wire.link) as lcd, lcd.keys() as keys:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(keep_drawing, lcd)
            delays = []
            for count in range(1, 25):
                await anyio.sleep(0.0037 * count)
                for wire.low, last in (8, "press"), (0, "release"):
                    began = anyio.current_time()
                    while (await keys.get(1)).kind != last:
                        pass
                    delays.append(anyio.current_time() - began - 0.015)
            tasks.cancel_scope.cancel()
        await lcd.show("Still right")
    assert 0 <= min(delays) <= max(delays) < 0.03
    assert (glass.text.strip(), glass.violations) == ("Still right", [])


async def test_a_knob_is_followed_while_frames_are_sent():
    wire = Wire(glass := Emulator("20x4", "i2c:"))
    async with (
        open_display("20x4", wire.link) as lcd,
        open_keys("sim:gpio:?encoder=17,27") as keys,
        anyio.create_task_group() as tasks,
    ):
        tasks.start_soon(keep_drawing, lcd)
        await keys.emulator.turn(100, bounce=3)
        assert await heard(keys) == clicks("cw") * 100
        tasks.cancel_scope.cancel()
    assert glass.violations == []


@pytest.mark.parametrize(
    "link",
    [
        f"{PLATE}&read=true",
        "i2c:?board=mcp23008&keys=up:0",
        "i2c:?rs=0&e=2&rw=1&data=4,5,6,7&keys=up:3",
    ],
)
async def test_a_bouncing_button_on_each_expander(link):
    async with open_display("16x2", f"sim:{link}") as lcd, lcd.keys() as keys:
        await lcd.emulator.press("up", bounce=10)
        await lcd.refresh()
        await lcd.emulator.press("up", 0.003)
        await lcd.emulator.press("up")
        await lcd.show("Fine")
        assert await heard(keys) == clicks("up", "up")
    assert (lcd.emulator.text, lcd.emulator.violations) == ("Fine\n", [])


@pytest.mark.parametrize(
    ("link", "keys", "name"),
    [(PLATE, None, "up"), ("i2c:", "gpio:?up=5", "up"), ("i2c:", "gpio:?encoder=5,6", "cw")],
)
def test_an_emulated_press_is_heard_whenever_the_host_stalls(link, keys, name):
    async def stall(after):
        await anyio.sleep(after)
        clock.jump(0.2)

    async def main():
        async with open_display("16x2", f"sim:{link}", keys=keys) as lcd:
            for milliseconds in range(0, 100, 2):
                async with lcd.keys() as listener, anyio.create_task_group() as tasks:
                    tasks.start_soon(stall, milliseconds / 1000)
                    await lcd.emulator.press(name)
                    assert len(listener._listener.queue) == 3, milliseconds
                    assert await heard(listener) == clicks(name)

    with virtual_time("trio") as options:
        clock = options["clock"]
        anyio.run(main, backend="trio", backend_options=options)


async def test_a_power_dip_that_clears_the_pull_ups_presses_nothing():
    async with open_display("16x2", f"sim:{PLATE}", refresh=None) as lcd, lcd.keys() as keys:
        await lcd.show("Kept")
        await anyio.sleep(0.1)
        lcd.emulator.inject(Fault.POWER_LOSS)
        await anyio.sleep(2)
        await lcd.emulator.press("left")
        assert (await heard(keys), lcd.emulator.text) == (clicks("left"), "Kept\n")


@pytest.mark.parametrize("scheme", ["serial:p", "tcp:host:23", "ble:lcd"])
@pytest.mark.parametrize(
    "board", ["matrix-orbital&keys=up:A,down:b", "los-panel&keys=up:r1c1,down:r2c3"]
)
async def test_a_keypad_also_after_a_fault(scheme, board):
    async with open_display("20x4", f"sim:{scheme}?backpack={board}") as lcd, lcd.keys() as keys:
        await lcd.emulator.press("up", 2)
        lcd.emulator.unplug()
        await lcd.wait_for(LinkState.DOWN)
        lcd.emulator.plug()
        await lcd.wait_for(LinkState.UP)
        await lcd.emulator.press("down")
        assert await heard(keys) == clicks("up", "down")


class Board(anyio.abc.ByteStream):
    """A stream whose far end says what the test has it say."""

    def __init__(self):
        self.says, self._heard = anyio.create_memory_object_stream(9)

    async def connect(self):
        return self

    async def receive(self, max_bytes=0):
        return await self._heard.receive()

    async def send(self, item):
        pass

    async def send_eof(self):
        pass

    async def aclose(self):
        self.says.close()
        self._heard.close()


@pytest.mark.parametrize(("option", "names"), [("", "BQ"), ("&keys=down:B", ["down"])])
async def test_a_keypads_own_bytes_and_none_from_while_it_boots(option, names):
    board = Board()
    board.says.send_nowait(b"BOOT")
    link = Link(f"serial:?backpack=matrix-orbital{option}", connect=board.connect)
    async with open_display("20x4", link) as lcd, lcd.keys() as keys:
        await board.says.send(b"BbQ\0")
        await anyio.sleep(1)
        assert await heard(keys) == clicks(*names)
