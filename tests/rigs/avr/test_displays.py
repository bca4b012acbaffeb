"""`open_display` on a serial port, with the compiled sketch and an emulated module behind it."""

from contextlib import asynccontextmanager
from typing import NamedTuple

import anyio
import pytest

import lcmkit
from lcmkit._links import parse_link
from lcmkit._modules import find_module
from lcmkit_protocols import ColorGlass, St7789, Window
from lcmkit_transports import open_serial
from tests.bridge.bench import connected
from tests.bridge.pictures import assert_shows, content
from tests.rigs.avr.cable import Cable

pytestmark = [pytest.mark.rig, pytest.mark.anyio]

EIGHT = "data=2,3,4,5,6,7,8,9"


class Bench(NamedTuple):
    model: str
    module: str
    pins: str = ""


WRITE_ONLY = {
    "character": Bench("uno", "NPC1602LRS-JWT-H"),
    "mono": Bench("uno", "PG12032LRS-DGB-H-Q"),
    "colour": Bench("mega", "PH240320T075-ZEA"),
    "two enables": Bench("mega", "40x4", "rs=69&e=42&e2=15&data=54,53,4,21,62,13,38,49"),
    "colour 8-bit": Bench("uno", "st7789-135x240", f"rs=12&wr=11&{EIGHT}"),
}
READABLE = {
    "character": Bench("uno", "NPC1602LRS-JWT-H", "rw=15"),
    "mono": Bench("uno", "PG12032LRS-DGB-H-Q", "rw=15"),
    "mono 8080": Bench("uno", "sed1520-122x32", f"a0=12&wr=11&cs1=14&cs2=15&rd=16&{EIGHT}"),
    "colour": Bench("mega", "st7789-135x240", "rd=42"),
}


def each(benches):
    return pytest.mark.parametrize("bench", benches.values(), ids=list(benches))


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
def pins(bench):
    return parse_link(f"serial:?backpack=bridge&{bench.pins}", find_module(bench.module)).pins


@pytest.fixture
def cable(make_board, bench, pins):
    with Cable(make_board(find_module(bench.module), pins, bench.model)).running() as cable:
        yield cable


@asynccontextmanager
async def display(cable, bench):
    link = f"serial:{cable.path}?backpack=bridge&{bench.pins}"
    async with lcmkit.open_display(bench.module, link, refresh=None, timeout=30) as lcd:
        yield lcd


@each(WRITE_ONLY)
async def test_the_picture_is_right(cable, bench):
    async with display(cable, bench) as lcd:
        await lcd.show(picture := content(lcd.module, 1))
    assert_shows(cable.board.circuit, picture)


@each(READABLE)
async def test_reads_and_pictures_survive_noise_both_ways(cable, bench):
    async with display(cable, bench) as lcd:
        await lcd.show(content(lcd.module, 0))
        status = await lcd.read_status()
        noises = cable.to_board, cable.to_host
        cable.to_board.rate, cable.to_host.rate = 0.002, 0.01
        seed = 0
        while not all(noise.dropped > 1 and noise.corrupted > 1 for noise in noises):
            await lcd.show(picture := content(lcd.module, seed := seed + 1))
            assert (await lcd.read_status()).keys() == status.keys()
            assert_shows(cable.board.circuit, picture)
        await lcd.show(content(lcd.module, 0))
        assert await lcd.read_status() == status


@each({name: READABLE[name] for name in ("character", "mono", "mono 8080")})
async def test_a_refresh_reads_the_ram_and_mends_only_what_is_wrong(cable, bench):
    record = cable.board.circuit.record
    async with display(cable, bench) as lcd:
        await lcd.show(picture := content(lcd.module, 1))
        record.log.clear()
        await lcd.refresh()
    assert [entry for entry in record.log if entry.kind == "data"] == []
    assert_shows(cable.board.circuit, picture)


@pytest.mark.parametrize("after", [0, 15], ids=["idle", "in a frame"])
@each({name: READABLE[name]._replace(pins="") for name in ("character", "mono", "colour")})
async def test_the_picture_comes_back_after_a_reset(cable, bench, after):
    async with display(cable, bench) as lcd:
        await lcd.show(picture := content(lcd.module, 1))
        with anyio.fail_after(60):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(lcd.wait_for, lcmkit.LinkState.DOWN)
                await anyio.wait_all_tasks_blocked()
                cable.reset_after = after
                if after:
                    await lcd.show(picture := content(lcd.module, 2))
            await lcd.wait_for(lcmkit.LinkState.UP)
    assert_shows(cable.board.circuit, picture)


@each({"uno": WRITE_ONLY["character"]})
async def test_an_uno_has_no_pins_for_the_16_bit_bus(cable):
    with pytest.raises(lcmkit.DeviceError, match=r"no pin 41.*end at 19.*Mega"):
        async with display(cable, WRITE_ONLY["colour"]):
            pass


@each(
    {
        "16 bits": READABLE["colour"],
        "8 bits": Bench("uno", "st7789-135x240", f"rs=12&wr=11&rd=14&{EIGHT}"),
    }
)
async def test_pixels_read_back_as_they_were_written(cable, pins):
    chip = St7789(ColorGlass(240, 320))
    window, colours = Window(3, 5, 9, 10), bytes.fromhex("f800 07e0 001f") * 10
    async with await open_serial(cable.path, 115_200) as stream, connected(stream, pins) as port:
        await port.run(chip.start() + chip.write(window, colours))
        read = await port.run(chip.read(window))
    assert bytes(byte & 0xF8 for byte in read[1:]) == bytes.fromhex("f80000 00f800 0000f8") * 10
    assert cable.board.circuit.record.violations == []
