"""The agent in the real interpreter: what it recovers from, what it refuses, and its keys."""

import os
import random
import sys

import anyio
import pytest
from PIL import Image

from lcmkit import DeviceError, InputError, Link, LinkState, UnsupportedError, open_display
from lcmkit._cli import main
from lcmkit._links import parse_link
from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator
from lcmkit_protocols import DATA, Write
from lcmkit_protocols import _micropython as wire
from tests.support.micropython import unix_board
from tests.support.pictures import same, scribble
from tests.support.streams import over_pty

pytestmark = [pytest.mark.anyio, pytest.mark.serial]

OLED = "ssd1306-128x64"


async def draws(board, lcd, seed=0):
    await lcd.show(picture := scribble(lcd.module, lcd.size, seed))
    return same(board.glass.pixels(), picture)


async def test_closing_gives_the_repl_back_with_the_picture_and_the_light_on():
    async with unix_board("st7735-80x160") as board:
        async with open_display("st7735-80x160", board.link) as lcd:
            await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
            await lcd.set_backlight(0.25)
        await board.send(b"print(6 * 7)\r")
        await board.hears(b"42")
        assert same(board.glass.pixels(), picture) and board.glass.backlight == 0.25


async def test_it_stops_a_main_py_that_prints(tmp_path):
    (program := tmp_path / "main.py").write_text(
        "import time\nwhile 1: print('!hi'); time.sleep(.01)"
    )
    async with unix_board(OLED) as board:
        await board.boot("-i", str(program), until=b"!hi")
        async with open_display(OLED, board.link) as lcd:
            assert await draws(board, lcd)


async def test_it_takes_over_from_a_killed_host_that_left_half_a_line():
    async with unix_board(OLED) as board:
        async with open_display(OLED, board.link) as lcd:
            board.to_board = lambda data: b""  # so the goodbye is lost
            os.write(board._master, b"#AwEAAAAA")
        board.to_board = lambda data: data
        assert not board.heard.endswith(b">>> ")
        async with open_display(OLED, board.link) as lcd:
            assert await draws(board, lcd)


async def test_a_reset_is_noticed_at_rest_and_text_is_never_run(tmp_path):
    trap = f"\r\x04\x03\x02\ropen({str(tmp_path / 'ran')!r},'w')\r\x04"
    async with (
        unix_board("aip31068-16x2") as board,
        open_display("aip31068-16x2", board.link) as lcd,
    ):
        await lcd.show("Hello")
        board.to_host = lambda data: b""  # the host does not hear the board restart
        await board.boot()
        with anyio.move_on_after(0.5):
            await lcd.send([Write(DATA, trap.encode(), "trap")])
        assert b"#" in board.heard  # the REPL has echoed it
        board.to_host = lambda data: data
        await lcd.show("Again")
        assert board.glass.text == "Again\n" and not (tmp_path / "ran").exists()
        board.start()
        with anyio.fail_after(10):
            await lcd.wait_for(LinkState.DOWN)
            await lcd.wait_for(LinkState.UP)


async def test_a_damaged_agent_is_not_run():
    async with unix_board(OLED) as board:
        board.to_board = lambda data: data.replace(b"READY, 0", b"READY, 1").replace(
            b"4096", b"4097"
        )
        with pytest.raises(DeviceError, match="restarted, or its agent was stopped"):
            async with open_display(OLED, board.link):
                pytest.fail("it opened")
        assert board.glass.log == []


@pytest.mark.parametrize("way", ["to_board", "to_host"])
async def test_a_damaged_line_is_sent_again_and_runs_once(way):
    rng = random.Random(0)

    def damage(data):
        data = bytearray(data)
        if len(data) > 8 and rng.random() < 0.45:
            data[rng.randrange(1, len(data) - 3)] = rng.choice(b"AZ+9")
        return bytes(data)

    async with unix_board(OLED) as board, open_display(OLED, board.link, refresh=None) as lcd:
        setattr(board, way, damage)
        for seed in range(25):
            assert await draws(board, lcd, seed)
        assert lcd.state is LinkState.UP and sum(line[:1] == b"\n" for line in board.sent) > 3


async def test_a_line_whose_answer_is_lost_does_not_run_again():
    def lose_once(data):
        board.to_host = lambda data: data
        return b""

    async with unix_board("aip31068-16x2") as board:
        async with open_display("aip31068-16x2", board.link) as lcd:
            board.to_host = lose_once
            await lcd.send([Write(DATA, b"x", "text", 60e-6)])
        assert board.glass.text == "x\n" and any(line[:1] == b"\n" for line in board.sent)


async def test_a_small_change_is_one_round_trip_and_pixels_are_compressed():
    name = "st7789-240x320"
    async with unix_board(name) as board, open_display(name, board.link) as lcd:
        await lcd.show("12:00")
        assert sum(map(len, board.sent)) < 20_000  # with the agent, for 153,600 bytes of pixels
    async with unix_board("20x4") as board, open_display("20x4", board.link) as lcd:
        await lcd.show("12:00")
        board.sent.clear()
        await lcd.show("12:01")
        assert len(board.sent) == 1


async def test_a_board_that_cannot_inflate_gets_plain_pixels(tmp_path):
    (tmp_path / "main.py").write_text("import sys; sys.modules['deflate'] = None")
    async with unix_board("st7735-80x160") as board:
        await board.boot("-i", str(tmp_path / "main.py"))
        async with open_display("st7735-80x160", board.link) as lcd:
            assert await draws(board, lcd)
            board.sent.clear()
            await lcd.show(Image.linear_gradient("L").resize(lcd.size))
        assert sum(map(len, board.sent)) > 80 * 160


@pytest.mark.parametrize(
    ("module", "options", "words"),
    [
        (OLED, "sda=5&scl=4", "sda=5 and scl=4: they are not the pins of one bus"),
        ("st7735-80x160", "sck=2&mosi=11&dc=20", "sck=2 and mosi=11"),
        ("st7735-80x160", "dc=40", "one of the pins 40, 17, 21: invalid pin"),
        ("st7735-80x160", "backlight=35", "backlight=35: invalid pin"),
    ],
)
async def test_a_wrong_pin_is_a_plain_error_even_for_a_display_that_waits(module, options, words):
    async with unix_board(module, options) as board:
        with pytest.raises(InputError, match=words), anyio.fail_after(20):
            async with open_display(module, board.link, wait=True):
                pytest.fail("it opened")
        assert board.heard.endswith(b">>> ")


async def test_a_port_with_no_micropython_is_a_plain_error():
    async with over_pty(Emulator("16x2", "serial:?backpack=bridge").link.connect) as far:
        with pytest.raises(UnsupportedError, match="No MicroPython answers"), anyio.fail_after(20):
            async with open_display(OLED, f"{far.target}?backpack=micropython&boot=0.3", wait=True):
                pytest.fail("it opened")


async def test_a_stream_of_your_own():
    async with unix_board("grove-lcd-rgb") as board:
        await board.far.drop()

        async def connect():
            return board

        link = Link("serial:?backpack=micropython", connect=connect)
        async with open_display("grove-lcd-rgb", link) as lcd:
            await lcd.set_backlight(1, color=(255, 0, 0))
        assert board.glass.backlight_color == (255, 0, 0)


async def test_buttons_and_an_encoder_arrive_as_keys():
    async with (
        unix_board(OLED, "keys=enter:2,encoder:6+7") as board,
        open_display(OLED, board.link) as lcd,
        lcd.keys() as keys,
    ):
        assert board.wiring.pulled_up == {2, 6, 7}
        for pin, closed in [(6, True), (7, True), (6, False), (7, False)] * 20:
            board.wiring.move(pin, closed=closed)
        board.wiring.move(2, closed=True)
        heard = []
        with anyio.fail_after(10):
            async for key in keys:
                heard.append(key)
                if key == ("enter", "press"):
                    board.wiring.move(2, closed=False)
                    assert await draws(board, lcd)
                elif key == ("enter", "release"):
                    break
    assert [key.name for key in heard if key.kind == "press"] == ["cw"] * 20 + ["enter"]


async def test_a_short_press_is_a_click_and_a_knob_takes_its_options():
    async with (
        unix_board(OLED, "keys=enter:2,encoder:6+7&changes=2&reverse=true") as board,
        open_display(OLED, board.link) as lcd,
        lcd.keys() as keys,
    ):
        await anyio.sleep(0.7)  # so that a press that is dated too early is a hold
        for pin in 6, 7, 2:
            board.wiring.move(pin, closed=True)
        heard = []
        with anyio.fail_after(10):
            while ("enter", "release") not in heard:
                heard.append(await anext(keys))
                if heard[-1] == ("enter", "press"):
                    pressed_at = anyio.current_time()
                    board.wiring.move(2, closed=False)
    is_late = anyio.current_time() - pressed_at > 0.4  # on a busy machine it is a hold
    assert heard[0] == ("ccw", "press") and (("enter", "click") in heard or is_late)


async def test_the_doctor_names_what_answers():
    async with unix_board("grove-lcd-rgb") as board:
        command = [sys.executable, "-m", "lcmkit", "doctor", OLED, board.link]
        doctor = await anyio.run_process(command, check=False)
    assert doctor.returncode == 1
    told = " ".join(doctor.stdout.decode().split())
    for words in "400,000 Hz", "0x3e: a character module", "light=grove", "Nothing answers at 0x3c":
        assert words in told


@pytest.mark.parametrize(
    ("module", "options", "words"),
    [
        (OLED, "sda=4&dc=3&sck=2", "I2C bus, which takes no"),
        (OLED, "sda=5", "Pin 5 is used twice"),
        (OLED, "sda=__import__('os')", "takes a whole number"),
        ("st7735-80x160", "dc=18", "Pin 18 is used twice"),
        ("st7735-80x160", "dc=99", "no pin 99"),
        ("st7735-80x160", "sda=4", "has no I2C"),
        ("20x4", "backlight=22", "I2C bus, where other pins are an expander's"),
        ("max7219-32x8", "sck=2&mosi=3", "needs a select"),
        ("fb-480x320", "", "no bus that a board can drive"),
        (OLED, "keys=enter:4", "Pin 4 is used twice"),
        (OLED, "keys=encoder:2", "an encoder two"),
    ],
)
async def test_mistakes_in_the_link(module, options, words):
    with pytest.raises(InputError, match=words):
        async with open_display(module, f"serial:/no/such/port?backpack=micropython&{options}"):
            pytest.fail("it opened")


def test_other_backpacks_take_no_bus_pins():
    with pytest.raises(InputError, match="bridge takes no sda="):
        parse_link("serial:x?backpack=bridge&sda=4", MODULES["16x2"])


async def test_the_emulator_stands_in_for_the_board_and_its_keys():
    link = "sim:serial:?backpack=micropython&keys=enter:2"
    async with open_display("st7735-80x160", link) as lcd, lcd.keys() as keys:
        await lcd.set_backlight(0.5)
        await lcd.emulator.press("enter")
        assert (await anext(keys), lcd.emulator.backlight) == (("enter", "press"), 0.5)


def test_pins_prints_a_picos_places(capsys):
    assert main(["pins", "20x4", "serial:COM3?backpack=micropython"]) == 0
    told = " ".join(capsys.readouterr().out.split())
    assert "SDA GP4 of the board, a Pico's pin 6" in told  # the Pico's datasheet, figure 2
    assert "I2C level shifter" in told


def test_no_line_holds_a_byte_that_a_repl_acts_on():
    operations = [*wire.spi_part(0, bytes(range(256)) * 40, 10**6)]
    for deflate in True, False:
        for line in wire.lines(operations, deflate=deflate, window=None):
            data = line.encode(13)
            assert data[:1] + data[-1:] == b"#\n" and data[:-1].decode("ascii").isprintable()


def test_a_repls_echo_is_no_answer():
    [line] = wire.lines([wire.scan(10**5)], deflate=False, window=None)
    assert wire.AnswerReader().feed(line.encode(1)) == []
