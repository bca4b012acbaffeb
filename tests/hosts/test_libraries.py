"""The real NumPy and Pillow, over a loader that fails as it does on a bare 32-bit Raspberry Pi."""

import subprocess
import sys

import pytest

from lcmkit._loading.libraries import explaining_imports

pytestmark = pytest.mark.slow

BROKEN_LOADER = """
import sys
from importlib.machinery import ExtensionFileLoader

def create_module(loader, spec, real=ExtensionFileLoader.create_module):
    if spec.name.endswith({extension!r}):
        raise ImportError({reason!r}, name=spec.name.rpartition(".")[2])
    return real(loader, spec)

ExtensionFileLoader.create_module = create_module
"""
ABSENT = "{}: cannot open shared object file: No such file or directory"
NUMPY = "._multiarray_umath", ABSENT.format("libopenblas.so.0")
PILLOW = "._imaging", ABSENT.format("libopenjp2.so.7")
FREETYPE = "._imagingft", ABSENT.format("libfreetype.so.6")
NO_BLAS = "NumPy cannot load without libopenblas.so.0. Run: sudo apt install libopenblas0"
NO_JPEG = "Pillow cannot load without libopenjp2.so.7. Run: sudo apt install libopenjp2-7"
NO_FONTS = "Pillow cannot load without libfreetype.so.6. Run: sudo apt install libfreetype6"


def run(fault, program, *words):
    script = BROKEN_LOADER.format(extension=fault[0], reason=fault[1]) + program
    return subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)


def command(fault, words):
    done = run(fault, "from lcmkit._cli import script; script()", *words.split())
    return done.returncode, done.stderr.strip()


def raised_by(fault, call):
    program = f"""
import anyio, lcmkit, lcmkit.emulator, lcmkit.widgets

async def show(module):
    async with lcmkit.open_display(module, "sim:") as lcd:
        await lcd.show("Hi")

try:
    {call}
except ImportError as error:
    print(error)
"""
    return run(fault, program).stdout.strip()


@pytest.mark.parametrize(
    ("fault", "words", "line"),
    [
        (NUMPY, "show st7789-240x240 sim: Hi", NO_BLAS),
        (PILLOW, "--backend trio show PG12032LRS-DGB-H-Q sim: Hi", NO_JPEG),
        (FREETYPE, "testcard st7789-240x240 sim:", NO_FONTS),
        (
            ("._imaging", "wrong ELF class:\nELFCLASS64"),
            "show 16x2 sim: --image any.png",
            "Pillow cannot load: wrong ELF class: ELFCLASS64. "
            "Run: pip install --force-reinstall pillow",
        ),
    ],
)
def test_the_command_prints_one_line(fault, words, line):
    assert command(fault, words) == (1, f"lcmkit: {line}")


def test_text_on_character_glass_needs_neither():
    assert command((("._imaging", "._multiarray_umath"), "absent"), "show 16x2 sim: Hi") == (0, "")


@pytest.mark.parametrize(
    ("fault", "call", "line"),
    [
        (PILLOW, "lcmkit.widgets.Picture('any.png')", NO_JPEG),
        (NUMPY, "anyio.run(show, 'st7789-240x240')", NO_BLAS),
        (FREETYPE, "anyio.run(show, 'st7789-240x240')", NO_FONTS),
        (NUMPY, "lcmkit.emulator.Emulator('st7789-240x240')", NO_BLAS),
        (PILLOW, "lcmkit.emulator.Emulator('16x2').image()", NO_JPEG),
    ],
)
def test_a_program_gets_the_same_line(fault, call, line):
    assert raised_by(fault, call) == line


def test_other_import_errors_are_left_alone():
    with pytest.raises(ModuleNotFoundError, match=r"^No module named"), explaining_imports():
        import lcmkit.absent  # noqa: F401
