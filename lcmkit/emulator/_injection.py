"""Which faults a set-up can have, and what each does to it."""

from random import Random
from typing import cast

from lcmkit._links import Wiring
from lcmkit._modules import CharacterModule, ColorModule
from lcmkit.emulator._faults import Cable, Fault
from lcmkit.emulator._hardware import Hardware
from lcmkit.emulator._panel import Panel
from lcmkit.emulator._st7066u import St7066u

_QUIET_SECONDS = 0.2
"""Chip time on each side of a fault: longer than any wait, so the host cannot be blamed."""


def applicable(hardware: Hardware, wiring: Wiring) -> tuple[Fault, ...]:
    module = hardware.panel.module
    faults = {Fault.SCRAMBLED_RAM, Fault.POWER_LOSS, Fault.BUS_ERROR, *hardware.faults}
    if wiring.dialect is None:  # a shop backpack keeps the module's bus to itself
        faults.add(Fault.STRAY_PULSE)
    if isinstance(module, CharacterModule) and len(wiring.pins.data) == 4:
        faults.add(Fault.SLIPPED_NIBBLE)
    if wiring.readable and not isinstance(module, ColorModule):
        faults.add(Fault.STUCK_BUSY)
    return tuple(fault for fault in Fault if fault in faults)


def inject(fault: Fault, hardware: Hardware, cable: Cable) -> None:
    if fault in (Fault.BUS_ERROR, Fault.DROPPED_BYTE, Fault.CORRUPTED_BYTE):
        cable.armed.add(fault)
        return
    hardware.rest(_QUIET_SECONDS)
    violations = hardware.panel.record.violations
    by_the_host = len(violations)
    if fault is Fault.POWER_LOSS:
        hardware.power_on()
    elif fault is Fault.BOARD_RESTART:
        hardware.restart()
    else:
        _upset(fault, hardware.panel, cable.random)
    hardware.rest(_QUIET_SECONDS)
    del violations[by_the_host:]


def _upset(fault: Fault, panel: Panel, random: Random) -> None:
    victim = random.choice(panel.chips)
    if fault is Fault.STRAY_PULSE:
        victim.write(random.random() < 0.5, random.randrange(256))
    elif fault is Fault.SLIPPED_NIBBLE:
        cast(St7066u, victim).slip(random)
    for chip in panel.chips:
        if fault is Fault.SCRAMBLED_RAM:
            chip.scramble(random)
        chip.stuck |= fault is Fault.STUCK_BUSY
