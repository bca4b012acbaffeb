"""Emulated modules, to try lcmkit and to test your own programs with no hardware."""

from lcmkit.emulator._chips.chip import CharacterChip, ColorChip, MonoChip, ShownCell
from lcmkit.emulator._emulator import Emulator
from lcmkit.emulator._faults import Fault
from lcmkit.emulator._record import LogEntry

__all__ = ["CharacterChip", "ColorChip", "Emulator", "Fault", "LogEntry", "MonoChip", "ShownCell"]
