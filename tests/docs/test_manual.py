"""The manual's code blocks run, and its links lead somewhere."""

import ast
import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import anyio
import pytest
from PIL import Image

import lcmkit
from lcmkit._cli import main

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md")), ROOT / "examples/README.md"]
HARDWARE = re.compile("(gpio|i2c|spi|serial|tcp|ble):")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def on_a_free_port(text):
    return re.sub(r"\b8162\b", "0", text)


def each(language):
    found = [
        pytest.param(page, block, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, block in enumerate(blocks(page, language), 1)
    ]
    return pytest.mark.parametrize(("page", "block"), found)


@pytest.fixture(autouse=True)
def folder(page, tmp_path, monkeypatch):
    """A scratch folder with the files that the page names in its TOML blocks, and a photo."""
    monkeypatch.chdir(tmp_path)
    Image.radial_gradient("L").save("photo.jpg")
    for block in blocks(page, "toml"):
        if named := re.match(r"# (\S+\.toml)\n", block):
            Path(named[1]).write_text(block, "utf-8")


@each("python")
@pytest.mark.slow
def test_python(page, block):
    code = compile(on_a_free_port(block), page.name, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)

    async def with_a_display():
        async with lcmkit.open_display("20x4") as lcd:
            await eval(code, {"lcd": lcd, "lcmkit": lcmkit, "anyio": anyio, "__name__": __name__})
        assert lcd.emulator.violations == []

    if code.co_flags & inspect.CO_COROUTINE:
        for backend in "asyncio", "trio":
            anyio.run(with_a_display, backend=backend)
    else:
        once = re.sub(r"time\.sleep\(.*\)", "raise KeyboardInterrupt", block)  # ends a loop
        Path("test_block.py").write_text(once, "utf-8")
        runner = ["-m", "pytest", "-q"] if "def test_" in block else []
        subprocess.run([sys.executable, *runner, "test_block.py"], check=True)


@each("toml")
def test_toml(page, block):
    Path("block.toml").write_text(block, "utf-8")
    assert main(["play", "block.toml", "--check"]) == 0


@pytest.mark.parametrize(
    ("page", "line"),
    [
        pytest.param(page, line, id=line)
        for page in PAGES
        for block in blocks(page, "sh")
        for line in block.splitlines()
        if line.startswith("lcmkit ")
    ],
)
@pytest.mark.slow
def test_command(page, line, monkeypatch):
    """With emulators in place of hardware, and with no wait for a script or for the radio."""
    monkeypatch.setattr("lcmkit._cli.serve.run", lambda *_: None)  # it is checked, and not started
    _, command, *words = shlex.split(on_a_free_port(line), comments=True)
    if command != "pins":
        words = [f"sim:{word}" if HARDWARE.match(word) else word for word in words]
    brief = {"play": ["--sim", "--seconds", "0.2"], "demo": ["--seconds", "0.2"]}
    brief["monitor"] = brief["demo"]
    assert main([command, *words, *{**brief, "scan": ["--seconds", "0"]}.get(command, [])]) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    broken = []
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        if not target.exists():
            broken.append(path)
        elif anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            if anchor not in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]:
                broken.append(f"{path}#{anchor}")
    assert broken == []
