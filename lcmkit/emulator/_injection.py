"""Which faults a set-up can have, and what each does to it."""

from random import Random
from typing import cast

from lcmkit._links import ParsedLink
from lcmkit.emulator._chips.chip import CharacterChip
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.hardware import Hardware
from lcmkit.emulator._faults import Cable, Fault

_QUIET_SECONDS = 0.2
"""Chip time on each side of a fault: longer than any wait, so the host cannot be blamed."""


def applicable(hardware: Hardware, link: ParsedLink) -> tuple[Fault, ...]:
    faults = {Fault.SCRAMBLED_RAM, Fault.POWER_LOSS, Fault.BUS_ERROR, *hardware.faults}
    if link.dialect is None:  # a shop backpack keeps the module's bus to itself
        faults.add(Fault.STRAY_PULSE)
    if len(link.pins.data) == 4:
        faults.add(Fault.SLIPPED_NIBBLE)
    if link.readable and hardware.circuit.chips[0]._has_busy_flag:
        faults.add(Fault.STUCK_BUSY)
    return tuple(fault for fault in Fault if fault in faults)


def inject(fault: Fault, hardware: Hardware, cable: Cable) -> None:
    if fault in (Fault.BUS_ERROR, Fault.DROPPED_BYTE, Fault.CORRUPTED_BYTE):
        cable.armed.add(fault)
        return
    hardware.rest(_QUIET_SECONDS)
    violations = hardware.circuit.record.violations
    by_the_host = len(violations)
    if fault is Fault.POWER_LOSS:
        hardware.power_on()
    elif fault is Fault.BOARD_RESTART:
        hardware.restart()
    else:
        _upset(fault, hardware.circuit, cable.random)
    hardware.rest(_QUIET_SECONDS)
    del violations[by_the_host:]


def _upset(fault: Fault, circuit: Circuit, random: Random) -> None:
    victim = random.choice(circuit.chips)
    if fault is Fault.STRAY_PULSE:
        victim.write(random.random() < 0.5, random.randrange(256))
    elif fault is Fault.SLIPPED_NIBBLE:
        cast(CharacterChip, victim)._slip(random)
    for chip in circuit.chips:
        if fault is Fault.SCRAMBLED_RAM:
            chip.scramble(random)
        chip._stuck |= fault is Fault.STUCK_BUSY
