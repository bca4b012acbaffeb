"""Content for any module, and a check of the glass against it."""

from types import SimpleNamespace

import numpy as np
from PIL import Image

from lcmkit import CharacterModule, MonoModule
from lcmkit.emulator._views.glass import make_view


def content(module, seed):
    """In colour: noise in a corner, a white band, and runs of every short length."""
    random = np.random.default_rng(seed)
    if isinstance(module, CharacterModule):
        letters = random.choice(list("ABCxyz0123#%"), (module.rows, module.columns))
        return "\n".join("".join(row) for row in letters)
    if isinstance(module, MonoModule):
        return Image.fromarray(random.random((module.height, module.width)) < 0.5)
    pixels = np.full((module.height, module.width, 3), (16, 128, 200), np.uint8)
    pixels[20:30] = 255
    pixels[:12, :40] = random.integers(0, 256, (12, 40, 3))
    pixels[-1, -45:] = np.repeat(random.integers(0, 256, (9, 3)), range(1, 10), axis=0)
    return Image.fromarray(pixels & np.uint8([0xF8, 0xFC, 0xF8]))


def assert_shows(circuit, expected):
    for chip in circuit.chips:
        chip._flush()
    view = make_view(SimpleNamespace(circuit=circuit, clock=circuit.clock, finish=lambda: None))
    if isinstance(expected, str):
        rows = [bytes(cell.code for cell in row) for row in view.cells()]
        assert b"\n".join(rows).decode() == expected
    else:
        seen = np.asarray(view.pixels())
        kept = seen if expected.mode == "1" else seen & np.uint8([0xF8, 0xFC, 0xF8])
        assert np.array_equal(kept, np.asarray(expected))
    assert circuit.record.violations == []
