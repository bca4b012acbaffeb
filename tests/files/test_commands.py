"""`lcmkit play` and `lcmkit demo`"""

import io

import anyio
import pytest
from PIL import Image, ImageChops, ImageSequence, ImageStat
from rich.console import Console

import lcmkit
from lcmkit._cli import main
from lcmkit._cli.play import DEMO
from lcmkit._cli.play_packing import pack
from lcmkit._cli.play_wall import Wall
from lcmkit._cli.record_gif import open_gif
from lcmkit._files.script import read_script

POWERTIP = [
    "PC1601LRS-AWA-B-Q",
    "PC1601LRU-AWB-B-Q",
    "NPC1602LRS-JWT-H",
    "PG12032LRS-DGB-H-Q",
    "PH240320T075-ZEA",
]


def track(name, link, scenes='{ seconds = 0.05, show = "[red]Hi :x:" }', repeat=1):
    return (
        f'[displays."{name}"]\nmodule = "16x2"\nlink = "{link}"\n'
        f'[[tracks]]\ndisplay = "{name}"\nrepeat = {repeat}\nscenes = [{scenes}]\n'
    )


@pytest.fixture
def cli(capsys):
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


def frames(path):
    with Image.open(path) as gif:
        return [(f.convert("RGB"), f.info["duration"]) for f in ImageSequence.Iterator(gif)]


def test_check_opens_nothing(cli, save):
    path = save(track("a", "i2c:/no/such/bus", repeat=40))
    assert cli("play", path, "--check") == (0, f"{path} is valid: 1 display, 1 track, 2 s.\n", "")


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_sim_emulates_a_real_link_and_text_is_no_markup(cli, save, backend):
    path = save(track("[b]a", "i2c:/no/such/bus"))
    status, out, err = cli("play", path, "--sim", "--backend", backend)
    assert (status, err) == (0, "")
    assert "[b]a" in out
    assert "[red]Hi :x:" in out


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_a_missing_device_is_told_once_and_the_others_play(cli, save, backend):
    path = save(track("gone", "i2c:/no/such/bus") + track("here", "sim:"))
    status, out, err = cli("play", path, "--backend", backend)
    assert (status, err.count("\n")) == (1, 1)
    assert err.startswith("lcmkit: gone is out of reach.")
    assert "/no/such/bus" in err
    assert "[red]Hi" in out


def test_an_endless_script_with_no_device_ends(cli, save):
    status, _, err = cli("play", save(track("gone", "i2c:/no/such/bus", repeat="inf")))
    assert (status, err.count("\n")) == (1, 1)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ('displays.a.module = "16x2"', [], "nothing to play"),
        ('"\\u001b[2J" = 1', [], r"\x1b[2J"),
        (track("a", "sim:"), ["--seconds", "nan"], "above 0"),
        (track("a", "sim:"), ["--record", "a.png"], ".gif"),
        (track("a", "sim:"), ["--record", "no/a.gif"], "folder"),
        (track("a", "sim:", repeat="inf"), ["--record", "a.gif"], "Add --seconds"),
    ],
)
def test_a_mistake(cli, save, monkeypatch, tmp_path, text, options, words):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli("play", save(text), *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err
    assert [path.name for path in tmp_path.iterdir()] == ["file.toml"]


def test_a_recording_has_the_emulators_pictures_at_the_scripts_times(cli, save, tmp_path):
    link = "serial:/no/such/port?backpack=matrix-orbital&baud=300&boot=500"
    scenes = '{ seconds = 500, show = "One" }, { seconds = 0.7, show = "Two", backlight = 0 }'
    assert cli("play", save(track("a", link, scenes)), "--record", tmp_path / "a.gif")[0] == 0

    async def picture(text, light):
        async with lcmkit.open_display("16x2") as lcd:
            await lcd.show(text)
            await lcd.set_backlight(light)
        return lcd.emulator.image(4)

    recorded = frames(tmp_path / "a.gif")
    assert [milliseconds for _, milliseconds in recorded] == [500_000, 700]
    for (frame, _), scene in zip(recorded, [("One", 1), ("Two", 0)], strict=True):
        glass = frame.crop((16, 16, frame.width - 16, frame.height - 16))
        error = ImageChops.difference(glass, anyio.run(picture, *scene))
        assert max(high for _, high in ImageStat.Stat(error).extrema) < 40


def test_a_recorded_clock_ticks(cli, save, tmp_path):
    path = save(track("a", "sim:", '{ seconds = 5, show.clock = "%S" }'))
    cli("play", path, "--record", tmp_path / "a.gif")
    assert [milliseconds for _, milliseconds in frames(tmp_path / "a.gif")][1:4] == [1000] * 3


def test_an_interrupted_recording_leaves_the_old_file(tmp_path):
    (path := tmp_path / "a.gif").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), open_gif(path, 100) as gif:
        gif.add(Image.new("RGB", (1, 1)))
        raise KeyboardInterrupt
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_the_demo_drives_the_five_modules(cli):
    status, out, err = cli("demo", "--seconds", 0.1)
    assert (status, err) == (0, "")
    assert all(words in out for words in [*POWERTIP, "Hello, world!", "Привет"])
    script = read_script(DEMO)
    assert sorted(config.module.name for config in script.configs.values()) == sorted(POWERTIP)
    assert script.seconds == 15


@pytest.mark.parametrize(("width", "height"), [(80, 24), (130, 45), (200, 30)])
def test_the_demo_fits_the_terminal(width, height):
    console = Console(width=width, height=height, file=io.StringIO())
    console.print(
        Wall({name: config.emulator for name, config in read_script(DEMO).configs.items()})
    )
    text = console.file.getvalue()
    assert text.count("\n") < height
    assert text.count("╭") == text.count("╯") == 5


def test_boxes_go_as_high_and_then_as_far_left_as_they_can():
    boxes = pack([(7, 3), (2, 9), (3, 2), (3, 3), (12, 1), (4, 4)], 10, (1, 1))
    assert [box[:2] for box in boxes] == [(0, 0), (8, 0), (0, 4), (4, 4), (0, 10), (0, 12)]
