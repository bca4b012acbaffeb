"""The real command, with Debian's Noto fonts, under the most costly text that we know of."""

import random
import re
from pathlib import Path

import pytest

from tests.support.serving import ask, command

pytestmark = [pytest.mark.rig, pytest.mark.timeout(400)]
EMOJI = "".join(map(chr, range(0x1F400, 0x1F480)))
SCRIPTS = "".join(chr(code + 0x15) for code in [*range(0x500, 0x1A00, 0x80), 0x3100, 0xAC00])


def costly_widgets(rng):
    for step in range(24):
        yield {"marquee": EMOJI, "scale": 11 - step / 20}
    for step in range(40):
        han = "".join(chr(rng.randrange(0x4E00, 0x9F00)) for _ in range(200))
        yield {"marquee": SCRIPTS + han, "scale": 1 + step / 5}
    for _ in range(12):
        words = ("".join(chr(rng.randrange(0x410, 0x450)) for _ in range(1900)) for _ in range(15))
        yield {"column": [{"marquee": word} for word in words]}


def test_any_text_keeps_the_server_under_200_mb(monkeypatch):
    monkeypatch.delenv("LCMKIT_FONT_PATH")
    with command("serve", "st7789-240x320", "sim:", "--http", 0) as server:
        for widget in costly_widgets(random.Random(0)):
            answer = ask("PUT", f"{server.url}/displays/lcd", json=widget, timeout=60)
            assert answer.status_code == 204, answer.text
        status = Path(f"/proc/{server.pid}/status").read_text()
    peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1000
    print(f"At its peak the server took {peak:.0f} MB.")
    assert peak < 200
