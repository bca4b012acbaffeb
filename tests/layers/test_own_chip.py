"""examples/own_chip.py, judged by luma.lcd's traffic and by the pictures that were asked for."""

import re
from pathlib import Path
from types import SimpleNamespace

import anyio
import pytest
from luma.lcd.device import pcd8544
from PIL import Image

from examples.own_chip import NOKIA_5110
from lcmkit import LinkState, UnsupportedError, open_display
from lcmkit.emulator import Emulator, Fault
from tests.support.faulty import Faulty
from tests.support.pictures import same, scribble
from tests.support.virtual_time import virtual_backend  # noqa: F401

LINK = "spi:?dc=25&reset=24"
RESET_HIGH, DC = 2, 1


def test_it_is_short_and_uses_only_public_names():
    source = (Path(__file__).parents[2] / "examples" / "own_chip.py").read_text(encoding="utf-8")
    assert len(source.splitlines()) < 150
    assert not re.search(r"lcmkit[\w.]*\._|import _", source)


@pytest.mark.anyio
async def test_lumas_traffic_shows_lumas_picture():
    parts = []
    bus = SimpleNamespace(
        command=lambda *codes: parts.append((RESET_HIGH, bytes(codes))),
        data=lambda data: parts.append((RESET_HIGH | DC, bytes(data))),
        cleanup=lambda: None,
    )
    device = pcd8544(bus, backlight=lambda on: None)
    device.persist = True
    picture = scribble(NOKIA_5110, (84, 48), 1).convert("1")
    device.display(picture.point(lambda level: 255 - level))  # to luma, a set pixel is a dark dot
    glass = Emulator(NOKIA_5110, LINK)
    await (await glass.link.connect()).transfer(parts)
    assert same(glass.pixels(), picture)
    assert glass.violations == []


@pytest.mark.anyio
@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
async def test_it_gets_rotation_and_recovery(rotate):
    async with open_display(NOKIA_5110, f"sim:{LINK}", rotate=rotate, refresh=5) as lcd:
        await lcd.show(picture := scribble(NOKIA_5110, lcd.size, 2))
        upright, glass = picture.rotate(-rotate, expand=True), lcd.emulator
        for fault in Fault.SCRAMBLED_RAM, Fault.POWER_LOSS, Fault.STRAY_PULSE:
            glass.inject(fault)
            await anyio.sleep(6)
            assert same(glass.pixels(), upright)
        glass.unplug()
        await lcd.wait_for(LinkState.DOWN)
        glass.plug()
        await lcd.wait_for(LinkState.UP)
        assert same(glass.pixels(), upright)
        assert glass.contrast == 62 / 127
        await lcd.set_contrast(1)
        with pytest.raises(UnsupportedError, match="does not scroll"):
            await lcd.set_scroll(1)
    assert (glass.contrast, glass.violations) == (89 / 127, [])


@pytest.mark.anyio
async def test_one_dot_is_one_address_and_one_byte():
    async def transfer(parts):
        sent.extend(data for _, data in parts)
        await tap.real.transfer(parts)

    tap, sent = Faulty(Emulator(NOKIA_5110, LINK), transfer=transfer), []
    picture = Image.new("1", (84, 48), 1)
    picture.putpixel((83, 47), 0)
    async with open_display(NOKIA_5110, tap.link) as lcd:
        sent.clear()
        await lcd.show(picture)
    assert sent == [b"\xd3\x45", b"\x80"]
