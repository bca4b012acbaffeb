"""A command that was cut short, and a chip that lost step."""

from random import Random

import pytest

from lcmkit._links.dialects import DIALECTS
from lcmkit._modules import CharacterModule
from lcmkit._ports.backpack import BackpackPort
from lcmkit.emulator import Emulator
from lcmkit_protocols import CharacterGlass, Cursor, Light, Run, Send

pytestmark = pytest.mark.anyio

MODULE = CharacterModule(columns=16, rows=2, oscillator=270_000)
RUNS = [Run(0, 0, b"Sixteen letters."), Run(0, 1, b"And sixteen more")]
ROWS = [run.codes.decode() for run in RUNS]
# Whatever follows these completes a stored setting. Nothing can take them back.
STORING = {
    "adafruit": (b"\xfe\x99", b"\xfe\xd0", b"\xfe\x50", b"\xfe\xd1"),
    "openlcd": (b"|\x1b", b"|\x2b", b"|\x18"),
}
# Only `start` sends these, and a start that was cut short is made again.
STARTING = (b"\xfe\xd1", b"\xfe\x93")


def dialect_of(board):
    return DIALECTS[board](CharacterGlass(16, 2, oscillator=MODULE.oscillator))


def every_cut(dialect):
    steps = [
        *dialect.start(),
        *dialect.resync(),
        dialect.padding,
        *dialect.write([Run(15, 1, b"|")]),
        *dialect.define(0, bytes(range(8, 16))),
        *dialect.control(True, Cursor(0, 0, True, True)),
        *dialect.light(Light(0), None),
        *dialect.light(Light(0.5, (1, 2, 3)), None),
        *dialect.contrast(0.5),
    ]
    payloads = [step.payload for step in steps if isinstance(step, Send)]
    return sorted({payload[:end] for payload in payloads for end in range(1, len(payload))})


async def connect(glass, dialect):
    stream = await glass.link.connect()
    return stream, BackpackPort(stream, dialect, baud=dialect.baud, boot=0)


async def started(board):
    glass, dialect = Emulator(MODULE, f"serial:?backpack={board}"), dialect_of(board)
    stream, port = await connect(glass, dialect)
    await port.run([*dialect.start(), *dialect.write(RUNS)])
    await port.settle()
    return glass, dialect, stream, port


@pytest.mark.slow
async def test_a_new_connection_recovers_from_a_cut_at_every_byte_of_every_command(board):
    for cut in every_cut(dialect_of(board)):
        glass, dialect, stream, _ = await started(board)
        await stream.send(cut)
        writes = glass.eeprom_writes
        _, port = await connect(glass, dialect)
        await port.prepare()
        again = dialect.start() if cut.startswith(STARTING) else dialect.resync()
        await port.run([*again, *dialect.control(True, None), *dialect.write(RUNS)])
        assert glass.rows == ROWS, cut
        assert not [text for text in glass.violations if "lost" in text], cut
        assert glass.eeprom_writes == writes or cut.startswith(STORING.get(board, ())), cut


async def test_resync_alone_ends_any_command(board):
    for cut in every_cut(dialect_of(board)):
        if not cut.startswith(STORING.get(board, ()) + STARTING):
            glass, dialect, stream, port = await started(board)
            await stream.send(cut)
            writes = glass.eeprom_writes
            await port.run([*dialect.resync(), *dialect.write(RUNS)])
            assert (glass.rows, glass.eeprom_writes) == (ROWS, writes), cut


async def test_resync_and_padding_leave_a_healthy_screen_alone(board):
    glass, dialect, _, port = await started(board)
    glass.log.clear()
    await port.run([*dialect.greet(), *dialect.resync(), *dialect.write([Run(1, 0, b"I")])])
    await port.run([dialect.padding, Send(b"X", "text")])
    assert (glass.rows, glass.violations) == (["SIXteen letters.", ROWS[1]], [])
    assert [entry.value for entry in glass.log if entry.kind == "data"] == list(b"IX")
    assert not {0x01, 0x08} & {entry.value for entry in glass.log}


@pytest.mark.parametrize("name", ["adafruit", "openlcd", "los-panel"])
async def test_resync_mends_a_slipped_nibble_if_the_chip_keeps_up_with_single_nibbles(name):
    glass, dialect, _, port = await started(name)
    for seed in range(12):
        glass._circuit.chips[0]._slip(Random(seed))
        await port.run(dialect.write(RUNS[: seed % 2]))
        await port.run([*dialect.resync(), *dialect.control(True, None), *dialect.write(RUNS)])
        assert glass.rows == ROWS, seed


@pytest.mark.parametrize("name", ["openlcd", "serlcd", "los-panel"])
async def test_resync_mends_a_stray_instruction(name):
    glass, dialect, _, port = await started(name)
    for code in 0x04, 0x07, 0x08, 0x1C, 0x20, 0x48:
        chip = glass._circuit.chips[0]
        for nibble in code, code << 4 & 0xFF:
            chip.write(False, nibble)
        glass._circuit.clock.advance(0.01)
        await port.run([*dialect.resync(), *dialect.control(True, None), *dialect.write(RUNS)])
        assert glass.rows == ROWS, code
