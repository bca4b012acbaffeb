"""Read the logic analyser captures in the folder that LCMKIT_CAPTURES names.

They come from the sigrok project's `sigrok-dumps`. An .sr file is a zip that holds an INI file,
`metadata`, and the samples in numbered parts.
"""

import os
from configparser import ConfigParser
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

import numpy as np

_HERTZ = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}


@dataclass(frozen=True)
class Capture:
    rate: float
    """Samples a second."""
    probes: dict[str, int]
    """The bit of a sample that each probe fills, by the name that the file gives it."""
    samples: np.ndarray

    def changes(self):
        """Yield (seconds, levels) for the first sample, and for each at which a probe changes.

        `levels` is an int, in which a probe's level is `levels >> probes[name] & 1`.
        """
        levels = self.samples & sum(1 << bit for bit in self.probes.values())
        for index in [0, *np.flatnonzero(levels[1:] != levels[:-1]) + 1]:
            yield int(index) / self.rate, int(levels[index])


def read(name):
    """The capture with this name, which has no `.sr`."""
    folder = os.environ.get("LCMKIT_CAPTURES")
    if not folder:
        raise RuntimeError("Set LCMKIT_CAPTURES to the folder that holds the .sr files.")
    with ZipFile(Path(folder, f"{name}.sr")) as archive:
        metadata = ConfigParser()
        metadata.read_string(archive.read("metadata").decode())
        device = metadata["device 1"]
        parts = [part for part in archive.namelist() if part.startswith(device["capturefile"])]
        parts.sort(key=lambda part: int(part.rpartition("-")[2]))
        data = b"".join(map(archive.read, parts))
    number, unit = device["samplerate"].split()
    probes = {
        probe: int(key.removeprefix("probe")) - 1
        for key, probe in device.items()
        if key.startswith("probe")
    }
    return Capture(
        float(number) * _HERTZ[unit], probes, np.frombuffer(data, f"<u{device['unitsize']}")
    )


def spi_bytes(capture, clock, data):
    """Yield (seconds, levels, byte) at the last rising clock edge of each byte while CS is low."""
    clock, data, select = (capture.probes[name] for name in (clock, data, "CS"))
    bits, before = [], 1 << clock
    for seconds, levels in capture.changes():
        if levels >> select & 1:
            bits = []
        elif (levels & ~before) >> clock & 1:
            bits.append(levels >> data & 1)
            if len(bits) == 8:
                yield seconds, levels, int(np.packbits(bits)[0])
                bits = []
        before = levels


def i2c_messages(capture):
    """Yield the bytes between each start and the next start or stop, address first."""
    bits, was = None, (1, 1)
    for _, levels in capture.changes():
        clock, data = (levels >> capture.probes[name] & 1 for name in ("SCL", "SDA"))
        if clock and was[0] and data != was[1]:
            if bits and len(bits) >= 9:
                yield np.packbits(np.reshape(bits[: len(bits) // 9 * 9], (-1, 9))[:, :8]).tobytes()
            bits = None if data else []
        elif clock and not was[0] and bits is not None:
            bits.append(data)
        was = clock, data
