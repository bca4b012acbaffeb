"""The command makes use of the terminal's size."""

import io

import pytest
from rich.console import Console

from lcmkit._cli import main
from lcmkit.emulator import Emulator


@pytest.mark.parametrize(
    ("window", "size"), [((200, 104), (152, 102)), ((62, 104), (62, 42)), ((200, 24), (32, 22))]
)
def test_a_tft_fills_the_window(window, size):
    console = Console(file=io.StringIO(), width=window[0], height=window[1], force_terminal=True)
    lines = console.render_lines(Emulator("st7789-240x320"), pad=False)
    assert (sum(part.cell_length for part in lines[0]), len(lines)) == size


def test_a_scaled_picture_mentions_png(capsys, tmp_path):
    def mentions(*words):
        assert main(["show", *words]) == 0
        return "--png" in capsys.readouterr().out

    assert mentions("st7735-128x160", "sim:", "Hi")
    assert not mentions("st7735-128x160", "sim:", "Hi", "--png", str(tmp_path / "a.png"))
    assert not mentions("16x2", "sim:", "Hi")


@pytest.mark.parametrize("command", ["doctor", "testcard"])
@pytest.mark.parametrize("module", ["16x2", "ssd1306-128x64", "st7735-128x160"])
def test_lines_fit_and_words_stay_whole(command, module, capsys, monkeypatch):
    def printed(columns):
        monkeypatch.setenv("COLUMNS", str(columns))
        assert main([command, module, "sim:"]) == 0
        return capsys.readouterr().out.rpartition("╯")[2]

    narrow = printed(70)
    assert max(map(len, narrow.splitlines())) <= 70
    assert narrow.split() == printed(500).split()
