"""Recordings of a quadrature signal, decoded by lcmkit and by sigrok's `graycode` decoder."""

import os
import re
import subprocess
from itertools import accumulate, pairwise
from pathlib import Path

import pytest

from lcmkit_protocols.keys import Encoder
from tests.rigs.captures import sigrok

pytestmark = pytest.mark.rig


def sigroks_counts(name):
    """The count in each span between two edges. The span after the last edge has none."""
    path = Path(os.environ["LCMKIT_CAPTURES"], f"{name}.sr")
    command = ["sigrok-cli", "-i", path, "-P", "graycode:d0=0:d1=1", "-A", "graycode=count"]
    done = subprocess.run(command, capture_output=True, text=True)
    # Debian 12's prints everything, and then aborts while it shuts its Python down.
    assert done.returncode == 0 or "runtime state: finalizing" in done.stderr, done.stderr
    return [int(count) for count in re.findall(r": (-?\d+)$", done.stdout, re.M)]


@pytest.mark.parametrize("name", ["rotary-ramp", "rotary-sin"])
def test_every_change_and_every_detent(name):
    counts, samples = sigroks_counts(name), list(sigrok.read(name).changes())
    assert len(counts) == len(samples) - 1 > 1000
    start = [levels for _, levels in samples].index(0b11)  # a knob rests with both lines high
    counts = [count - counts[start] for count in counts[start:]]
    for changes in 1, 2, 4:
        encoder, positions, keys = Encoder(changes=changes), [0], []
        for (_, before), (time, after) in pairwise(samples[start:-1]):
            [contact] = [bit for bit in (0, 1) if (before ^ after) >> bit & 1]
            keys += encoder.change(contact, not after >> contact & 1, time)
            positions.append(encoder.position)
        assert positions == counts

        keys += encoder.advance(1e9)
        steps = [{"cw": 1, "ccw": -1}[key.name] for key in keys if key.kind == "click"]
        rests = [count // changes for count in counts if not count % changes]
        detents = [after for before, after in pairwise(rests) if after != before]
        assert list(accumulate(steps)) == detents
