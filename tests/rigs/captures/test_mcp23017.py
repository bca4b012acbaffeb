"""A real MCP23017's bus, replayed into the emulated one. Its answers and six pins must match."""

from typing import NamedTuple

import pytest

from lcmkit.emulator import Emulator
from tests.rigs.captures.sigrok import read

pytestmark = pytest.mark.rig

OLAT = 0x14
PINS = {"A0": 0, "A1": 1, "A2": 2, "B0": 8, "B1": 9, "B2": 10}


class Transaction(NamedTuple):
    address: int
    reads: bool
    data: bytes
    pins: int
    """The levels of the recorded pins as it ended."""


def transactions(capture):
    """Decode I2C. A start or a stop is SDA moving while SCL is high, and a byte is nine clocks."""
    bits, was_sda, was_scl = None, 1, 1
    for _, levels in capture.changes():
        level = {name: levels >> bit & 1 for name, bit in capture.probes.items()}
        sda, scl = level["SDA"], level["SCL"]
        if scl and was_scl and sda != was_sda:
            if bits and len(bits) >= 9:
                head, *data = (int(bits[at : at + 8], 2) for at in range(0, len(bits) - 8, 9))
                pins = sum(level[name] << pin for name, pin in PINS.items())
                yield Transaction(head >> 1, bool(head & 1), bytes(data), pins)
            bits = None if sda else ""
        elif scl and not was_scl and bits is not None:
            bits += str(sda)
        was_sda, was_scl = sda, scl


def test_the_emulated_chip_answers_and_drives_as_the_real_one():
    # The module hangs on pins that were not recorded, and its R/W is grounded: it drives nothing.
    chip = Emulator("16x2", "i2c:?board=mcp23017&rs=3&e=11&data=4,5,6,7")._hardware
    recorded = sum(1 << pin for pin in PINS.values())
    traffic = list(transactions(read("mcp23017_counter_init_ab_write_read")))
    # The real chip was not fresh from a reset: its latches still held an earlier count.
    chip.write(bytes([OLAT]) + traffic[0].pins.to_bytes(2, "little"))
    for number, seen in enumerate(traffic):
        assert seen.address == 0x20
        if seen.reads:
            assert chip.read(len(seen.data)) == seen.data, f"transaction {number}"
        else:
            chip.write(seen.data)
        bus = chip.circuit.bus
        assert bus.levels & ~bus.inputs & recorded == seen.pins, f"transaction {number}"
    answers = [seen.data for seen in traffic if seen.reads]
    assert answers == [bytes([count, 0xFF - count]) for count in range(83)]
