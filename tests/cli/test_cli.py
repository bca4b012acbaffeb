import codecs
import re
import shlex
import signal
import subprocess
import sys

import pytest
from PIL import Image

import lcmkit
from lcmkit._cli import main
from lcmkit._cli.app import app
from lcmkit.emulator import Emulator

JSON = '{"column": [{"row": ["CPU", {"text": "7%", "align": "right"}]}, null]}'


@pytest.fixture(params=["asyncio", "trio"])
def command(request, capsys, tmp_path, monkeypatch):
    """Runs the command, and returns its status, output and errors."""

    def run(*words, stdin=b""):
        (tmp_path / "stdin").write_bytes(stdin)
        with (tmp_path / "stdin").open() as file:
            monkeypatch.setattr(sys, "stdin", file)
            return main(["--backend", request.param, *map(str, words)]), *capsys.readouterr()

    return run


def rows(output):
    return [line[2:-2].rstrip() for line in output.splitlines()[1:-1]]


def test_version_modules_and_help(command):
    assert command("--version") == (0, f"lcmkit {lcmkit.__version__}\n", "")
    assert "16x1 characters, ST7066U or HD44780, ROM 0B" in command("modules", "PC1601LRU")[1]
    assert "20x4 characters, WS0010 OLED" in command("modules")[1]
    assert "Usage: lcmkit" in command()[1]
    assert "Usage: lcmkit show" in command("show", "16x2", "sim:", "-h")[1]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["Привет", "21.5 C"], ["Привет", "21.5 C"]),
        (["-5 C", "-"], ["-5 C", "-"]),
        (["Ł", "--no-glyphs", "--backlight", "0.5"], ["L", ""]),
        (["--", "--rom"], ["--rom", ""]),
        (["[bold]x[/]", "\x1b[31mred"], ["[bold]x[/]", "red"]),
        ([], ["", ""]),
    ],
)
def test_rows_stay_text(command, words, expected):
    status, output, errors = command("show", "npc1602lrs-jwt-h", "sim:", *words)
    assert (status, rows(output), errors) == (0, expected, "")


@pytest.mark.parametrize(
    "link",
    [
        pytest.param("i2c:?addr=0x27", marks=pytest.mark.i2c),
        pytest.param("gpio:?rs=25&e=24&data=23,17,18,22", marks=pytest.mark.gpio),
    ],
)
def test_hardware_gets_the_text_and_the_terminal_nothing(command, kernel, link, tmp_path):
    glass, png = Emulator("NPC1602LRS-JWT-H", link), tmp_path / "glass.png"
    words = "show", "NPC1602LRS-JWT-H", kernel.attach(glass), "Привет", "21.5 C", "--png", png
    assert command(*words) == (0, "", "")
    assert glass.codes[0][:6].hex(" ") == "a8 70 b8 b3 65 bf"
    assert Image.open(png).tobytes() == glass.image().tobytes()


TEXT = "Grüezi\r\n21 °C\r\n"


@pytest.mark.parametrize("follow", [[], ["--follow"]])
@pytest.mark.parametrize(
    ("data", "options"),
    [
        (TEXT.encode(), []),
        (TEXT.replace("\r\n", "\r").encode(), []),
        (TEXT.encode("utf-8-sig") + b"\x1a", []),
        (TEXT.encode("utf-16"), []),
        (codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"), []),
        (TEXT.encode("utf-16-le"), []),
        (TEXT.encode("utf-32"), []),
        (TEXT.encode("cp1252"), ["--encoding", "cp1252"]),
    ],
)
def test_standard_input_as_shells_send_it(command, data, options, follow):
    _, output, _ = command(
        "show", "16x2", "sim:", "-", "--rom", "0B", *options, *follow, stdin=data
    )
    assert rows(output) == ["Grüezi", "21 °C"]


def test_follow_keeps_the_last_lines(command):
    data = b"x" * 2_000_000 + "".join(f"\n{number}" for number in range(50_000)).encode()
    assert rows(command("show", "16x2", "sim:", "--follow", stdin=data)[1]) == ["49998", "49999"]


def test_a_picture_is_fitted_turned_and_saved(command, tmp_path):
    picture = Image.new("RGB", (2, 1), "red")
    picture.putpixel((1, 0), (0, 0, 255))
    picture.resize((200, 100), Image.Resampling.NEAREST).save(tmp_path / "in.png")
    options = "--image", tmp_path / "in.png", "--fit", "stretch", "--rotate", 90
    assert (
        command("show", "st7789-240x320", "sim:", *options, "--png", tmp_path / "out.png")[0] == 0
    )
    out = Image.open(tmp_path / "out.png").convert("RGB")
    (red, _, no_blue), (no_red, _, blue) = (
        out.getpixel((out.width // 2, out.height * quarter // 4)) for quarter in (1, 3)
    )
    assert min(red, blue) > 150 > 50 > max(no_red, no_blue)


@pytest.mark.parametrize(
    ("words", "stdin", "status", "message"),
    [
        ("show 16x22 sim: x", b"", 2, "rows must be a whole number from 1 to 4"),
        ("show 16x2 i2c:?adr=0x27 x", b"", 2, "Did you mean addr?"),
        ("show 16x2 gpio:?rs=1&e=1&data=2,3,4,5", b"", 2, "Pin 1 is used twice"),
        ("show 16x2 sim: x --rotat 90", b"", 2, "Did you mean --rotate?"),
        ("show 16x2 sim: --rotate x", b"", 2, "--rotate"),
        ("show 16x2 sim: --backlight 50", b"", 2, "on, off or 0 to 1"),
        ("show 16x2", b"", 2, "Missing argument"),
        ("shwo", b"", 2, "shwo"),
        ("show 16x2 sim: --backend curio", b"", 2, "Did you mean trio?"),
        ("show 16x2 sim: x --image y.png", b"", 2, "not both"),
        ("show 16x2 sim: --image missing.png", b"", 2, "Cannot read"),
        ("show 16x2 sim: --png missing/x.png", b"", 2, "a folder that exists"),
        ("show st7789-135x240 sim: --offset 3", b"", 2, "as in 52,40"),
        ("show 16x2 sim: -", b"ok\nGr\xfc\xdfe", 2, "line 2: the byte 0xFC is not UTF-8"),
        ("show 16x2 sim: - --encoding rot13", b"", 2, "Unknown encoding"),
        pytest.param("show 16x2 sim: -", b"x" * 2_000_000, 2, "add --follow", id="too-long"),
        ("show 16x2 i2c:/missing/i2c-1 x", b"", 1, "does not exist"),
        ("show 16x2 serial:/missing/tty?backpack=openlcd x", b"", 1, "does not exist"),
    ],
)
def test_mistakes_get_one_plain_line(command, words, stdin, status, message):
    found, _, errors = command(*words.split(), stdin=stdin)
    assert (found, errors.count("\n")) == (status, 1)
    assert message in errors


def test_firmware_is_copied_out_and_never_overwritten(command, tmp_path):
    assert command("firmware", tmp_path)[0] == 0
    sketch = tmp_path / "lcmkit_bridge/lcmkit_bridge.ino"
    assert "void loop()" in sketch.read_text()
    sketch.write_text("edited")
    assert (command("firmware", tmp_path)[0], sketch.read_text()) == (2, "edited")


@pytest.mark.parametrize(
    ("backend", "number"), [("asyncio", signal.SIGINT), ("trio", signal.SIGTERM)]
)
def test_a_signal_ends_follow_quietly(backend, number):
    words = ["show", "16x2", "sim:", "--follow", "--debug", "--backend"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "lcmkit", *words, backend], **pipes) as process:
        process.stdin.write(b"A\n")
        process.stdin.flush()
        assert any(b"Write Data 41" in line for line in process.stderr)
        process.send_signal(number)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 128 + number


@pytest.mark.parametrize(("typed", "stdin"), [(JSON, b""), ("-", JSON.encode("utf-16"))])
def test_a_widget_as_json_on_a_link_that_sim_emulates(command, typed, stdin):
    status, output, _ = command("show", "16x2", "i2c:99", "--sim", "--widget", typed, stdin=stdin)
    assert (status, rows(output)) == (0, ["CPU           7%", "--"])


@pytest.mark.parametrize(
    ("words", "mistake"),
    [
        (["--widget", "{bar: 1}"], "not valid JSON"),
        (["--widget", '{"column": [{"barr": 1}]}'], "column[0].barr: Unknown widget"),
        (["--widget", '{"row":[' * 300 + "]}" * 300], "nest"),
        (["--widget", '"a"', "b"], "--widget is all that is shown"),
        (["--widget", '"a"', "--scale", "2"], "--widget is all that is shown"),
    ],
    ids=["syntax", "name", "depth", "rows", "style"],
)
def test_a_wrong_widget(command, words, mistake):
    status, output, errors = command("show", "16x2", "sim:", *words)
    assert (status, output) == (2, "") and mistake in errors


@pytest.mark.parametrize("name", app.list_commands(None))
def test_each_commands_help_has_an_example_that_parses(command, name):
    examples = re.findall(rf"(?m)^    lcmkit {name} (.*)", command(name, "--help")[1])
    assert examples
    for example in examples:
        app.get_command(None, name).make_context(name, shlex.split(example))
