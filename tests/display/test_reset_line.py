"""A wired reset line: section 5.1 of the SBN1661G's sheet, and 8.16 of the ST7789VW's."""

import pytest

from lcmkit import ColorModule, Link, open_display
from lcmkit.emulator import Emulator, Fault
from tests.support.pictures import same, scribble

pytestmark = pytest.mark.anyio

MONO, TFT = "sed1520-122x32", ColorModule(width=24, height=16)
DATA = "data=2,3,4,5,6,7,8,9"
BUS_68 = f"a0=10&e1=11&e2=12&reset=14&{DATA}"
BUS_80 = f"a0=10&wr=11&cs1=12&cs2=13&reset=14&{DATA}"
BUS_TFT = f"rs=10&wr=11&reset=14&{DATA}"
HOSTS = ["gpio:?", "i2c:?board=mcp23017&", "serial:?backpack=bridge&"]
VSCRDEF, VSCSAD = 0x33, 0x37


def watch_reset(glass):
    """A list that gets each new level of the first chip's reset pin."""
    chip, levels = glass._hardware.circuit.chips[0], []
    reset_line = chip.reset_line
    chip.reset_line = lambda high: (levels.append(high), reset_line(high))
    return levels


def instructions(glass):
    return {entry.value for entry in glass.log if entry.kind == "instruction"}


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize(
    ("module", "bus", "rests_high"),
    [(MONO, BUS_68, True), (MONO, BUS_80, False), (TFT, BUS_TFT, True)],
    ids=["68-family", "80-family", "TFT"],
)
async def test_reset_is_pulsed_at_opening_and_after_a_fault(host, module, bus, rests_high):
    glass = Emulator(module, host + bus)
    levels, pulse = watch_reset(glass), [not rests_high, rests_high]
    async with open_display(module, glass, refresh=None, timeout=None) as lcd:
        picture = scribble(lcd.module, lcd.size, 0)
        await lcd.show(picture)
        assert same(glass.pixels(), picture)
        assert levels[-2:] == pulse

        levels.clear()
        await lcd.refresh()
        assert levels == []

        glass.unplug()
        glass.plug()
        levels.clear()
        picture = scribble(lcd.module, lcd.size, 1)
        await lcd.show(picture)
        assert same(glass.pixels(), picture)
        assert levels[-2:] == pulse
    assert glass.violations == []


@pytest.mark.parametrize("reset", ["&reset=24", ""])
async def test_a_tft_on_spi_comes_back_scrolled(reset):
    async with open_display(TFT, f"sim:spi:?dc=25{reset}", refresh=None, timeout=None) as lcd:
        glass, picture = lcd.emulator, scribble(lcd.module, lcd.size, 0)
        await lcd.show(picture)
        await lcd.set_scroll(5)
        scrolled = glass.pixels()
        assert not same(scrolled, picture)
        glass.unplug()
        glass.plug()
        await lcd.refresh()
        assert (glass.pixels(), glass.violations) == (scrolled, [])


@pytest.mark.parametrize(("module", "bus"), [(MONO, BUS_68), (TFT, BUS_TFT)], ids=["mono", "TFT"])
async def test_the_emulator_wants_a_pulse_after_it_was_plugged_in(module, bus):
    glass = Emulator(module, f"gpio:?{bus}")
    glass.unplug()
    glass.plug()

    class HoldsResetHigh:
        async def play(self, strokes):
            reset = glass._hardware.circuit.pins.mask("reset")
            return await lines.play([([s | reset for s in states], *x) for states, *x in strokes])

        async def aclose(self):
            await lines.aclose()

    async def connect():
        return HoldsResetHigh()

    lines = await glass.link.connect()
    async with open_display(module, Link(glass.link.text, connect=connect), timeout=None):
        assert not glass.is_on
        assert "needs a reset pulse" in glass.violations[0]


async def test_scroll_commands_are_sent_only_once_scrolling_is_used():
    async with open_display(TFT, "sim:spi:?dc=25", timeout=None) as lcd:
        glass, picture = lcd.emulator, scribble(lcd.module, lcd.size, 0)
        await lcd.show(picture)
        glass.inject(Fault.BUS_ERROR)
        await lcd.refresh()
        assert not instructions(glass) & {VSCRDEF, VSCSAD}
        await lcd.set_scroll(3)
        assert instructions(glass) >= {VSCRDEF, VSCSAD}
        await lcd.set_scroll(0)
        assert same(glass.pixels(), picture)
