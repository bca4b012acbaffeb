"""Which modules `lcmkit show` loads for a character display. Each costs time and memory."""

import subprocess
import sys

import pytest
from PIL import Image

_PROGRAM = """
import fcntl, sys

def ioctl(fd, request, argument):
    if request == 0x0705:  # I2C_FUNCS
        argument.value = 1

fcntl.ioctl = ioctl
from lcmkit._cli import main

assert main(["show", "20x4", f"i2c:{sys.argv[1]}", "Hello"]) == 0
print(*sys.modules)
"""
MOST_OF_OURS = 132
UNWANTED = {
    "": "numpy PIL bleak serial gpiod periphery trio rich json tomllib importlib.metadata",
    "lcmkit.": "emulator menu _diagnostics _keys _display.open_port _serve _trace _live _values",
    "lcmkit._cli.": "doctor firmware keys modules pins play scan serve testcard",
    "lcmkit._ports.": "backpack bridge",
    "lcmkit.widgets.": "_charts _clock _digits _gauge _icons _layout _menu",
    "lcmkit_protocols.": "bridge keys lcdproc _dialects _self_tests",
    "lcmkit_transports.": "_ble _discovery _gpio _pwm _serial _spi _tcp inputs",
}


def test_an_image_on_an_oled_needs_no_numpy(tmp_path):
    (bus := tmp_path / "i2c-1").touch()
    Image.new("RGB", (9, 9), "gray").save(picture := tmp_path / "logo.png")
    program = _PROGRAM.replace('"20x4"', '"ssd1306-128x64"').replace('"Hello"', "*sys.argv[2:]")
    command = [sys.executable, "-c", program, bus, "--image", picture]
    loaded = subprocess.check_output(command, stdin=subprocess.DEVNULL, text=True).split()
    assert "PIL" in loaded and "numpy" not in loaded


@pytest.mark.i2c
def test_show_loads_only_what_a_character_display_needs(tmp_path):
    (bus := tmp_path / "i2c-1").touch()
    command = [sys.executable, "-c", _PROGRAM, bus]
    loaded = set(subprocess.check_output(command, stdin=subprocess.DEVNULL, text=True).split())
    assert bus.read_bytes()
    unwanted = {package + name for package, names in UNWANTED.items() for name in names.split()}
    assert not loaded & unwanted
    assert len([name for name in loaded if name.startswith("lcmkit")]) <= MOST_OF_OURS
