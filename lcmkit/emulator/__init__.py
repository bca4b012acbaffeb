"""Emulated modules, to try lcmkit and to test your own programs with no hardware."""

from typing import TYPE_CHECKING

from lcmkit._loading.lazy import lazy_names

if TYPE_CHECKING:
    from lcmkit.emulator._chips.chip import CharacterChip, ColorChip, GrayChip, MonoChip, ShownCell
    from lcmkit.emulator._emulator import Emulator
    from lcmkit.emulator._faults import Fault
    from lcmkit.emulator._record import LogEntry
else:  # `lcd.glass` needs only the views
    __getattr__ = lazy_names(
        __name__,
        {
            "._chips.chip": "CharacterChip ColorChip GrayChip MonoChip ShownCell",
            "._emulator": "Emulator",
            "._faults": "Fault",
            "._record": "LogEntry",
        },
    )

__all__ = [
    "CharacterChip",
    "ColorChip",
    "Emulator",
    "Fault",
    "GrayChip",
    "LogEntry",
    "MonoChip",
    "ShownCell",
]
