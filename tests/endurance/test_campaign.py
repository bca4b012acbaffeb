"""The campaign must be able to fail: each sabotage of lcmkit here has to be caught."""

import anyio
import pytest
from PIL import Image

from lcmkit import CharacterModule, Display, Glyph
from lcmkit._panels.character import CharacterPanel
from lcmkit._panels.panel import Panel
from lcmkit_protocols import St7066u, Timing
from tests.endurance.campaign import run_faults
from tests.endurance.pairs import EIGHT, FOUR, SMALL_TFT, Pair

pytestmark = pytest.mark.anyio

CHARACTER = Pair("16x2", f"gpio:?rs=1&e=2&backlight=0&{FOUR}", 1)
MONO = Pair("sed1520-122x32", f"gpio:?a0=1&e1=2&e2=3&backlight=0&{EIGHT}", 1)
COLOR = Pair(SMALL_TFT, "spi:?dc=1&backlight=0", 1)
each_glass = pytest.mark.parametrize("pair", [CHARACTER, MONO, COLOR], ids=["text", "mono", "tft"])


async def verdicts(pair, fault, times=2):
    return [line.split("): ")[1] for line in await run_faults(pair, [fault] * times, seed=1)]


async def assert_always_caught(pair, fault, verdict="wrong"):
    found = await verdicts(pair, fault)
    assert [text[: len(verdict)] for text in found] == [verdict] * 2


async def do_nothing(*arguments):
    pass


@each_glass
@pytest.mark.parametrize("fault", ["unplug", "scrambled-ram"])
async def test_with_no_sabotage_it_passes(pair, fault):
    assert await verdicts(pair, fault) == []


@each_glass
async def test_show_draws_only_blanks(monkeypatch, pair):
    show = Display.show

    async def show_blanks(lcd, content):
        blank = "" if isinstance(lcd.module, CharacterModule) else Image.new("1", lcd.size, 255)
        await show(lcd, blank)

    monkeypatch.setattr(Display, "show", show_blanks)
    await assert_always_caught(pair, "bus-error")


@each_glass
async def test_resume_does_nothing(monkeypatch, pair):
    monkeypatch.setattr(Panel, "resume", do_nothing)
    await assert_always_caught(pair, "unplug")


@each_glass
async def test_refresh_does_nothing(monkeypatch, pair):
    monkeypatch.setattr(Panel, "refresh_jobs", lambda panel: [])
    await assert_always_caught(pair, "scrambled-ram")


async def test_resume_trusts_the_glyphs(monkeypatch):
    def forget_only_the_rows(panel):
        Panel._forget(panel)
        panel._glass = [None] * len(panel._glass)

    monkeypatch.setattr(CharacterPanel, "_forget", forget_only_the_rows)
    await assert_always_caught(CHARACTER, "unplug", "wrong cells")


async def test_every_glyph_has_one_shape(monkeypatch):
    text = str(Glyph("#"))
    monkeypatch.setattr(Glyph, "__str__", lambda glyph: text)
    await assert_always_caught(CHARACTER, "bus-error", "wrong cells")


@pytest.mark.parametrize("setting", ["cursor", "backlight"])
async def test_a_setting_is_ignored(monkeypatch, setting):
    monkeypatch.setattr(Display, f"set_{setting}", do_nothing)
    found = await verdicts(CHARACTER, "bus-error", times=6)
    assert found
    assert all(f"wrong {setting}" in text for text in found)


async def test_the_glass_is_right_but_the_strobes_are_too_short(monkeypatch):
    too_fast = [bus._replace(timing=Timing(write=300e-9, read=300e-9)) for bus in St7066u.buses]
    monkeypatch.setattr(St7066u, "buses", too_fast)
    await assert_always_caught(CHARACTER, "bus-error", "broken rule")


async def test_resume_gives_the_module_no_time_to_start(monkeypatch):
    monkeypatch.setattr(St7066u, "power_on_seconds", 0)
    assert any("broken rule" in text for text in await verdicts(CHARACTER, "unplug", times=20))


async def test_resume_never_ends(monkeypatch):
    monkeypatch.setattr(Panel, "resume", lambda panel, port: anyio.sleep_forever())
    assert await verdicts(CHARACTER, "unplug", times=1) == ["the display hung"]
