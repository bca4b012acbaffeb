"""Each fault does the harm that its name says."""

import pytest

from lcmkit._errors import InputError, UnsupportedError
from lcmkit.emulator import Emulator, Fault
from tests.emulator.bench import EIGHT_BIT, FOUR_BIT, character_bench

pytestmark = pytest.mark.anyio

EVERYWHERE = {"SCRAMBLED_RAM", "POWER_LOSS", "BUS_ERROR"}
ON_STREAMS = "BOARD_RESTART DROPPED_BYTE CORRUPTED_BYTE"


@pytest.mark.parametrize(
    ("module", "link", "more"),
    [
        ("16x2", "", "STRAY_PULSE SLIPPED_NIBBLE"),
        ("16x2", EIGHT_BIT, "STRAY_PULSE STUCK_BUSY"),
        ("16x2", "i2c:", "STRAY_PULSE SLIPPED_NIBBLE BOARD_RESTART"),
        ("16x2", "tcp:?backpack=adafruit", ON_STREAMS),
        ("sed1520-122x32", "ble:?backpack=bridge", f"STRAY_PULSE {ON_STREAMS}"),
        ("st7789-240x240", "", "STRAY_PULSE"),
    ],
)
def test_which_faults_apply(module, link, more):
    emulator = Emulator(module, link)
    assert {fault.name for fault in emulator.faults} == EVERYWHERE | set(more.split())
    for fault in Fault:
        if fault in emulator.faults:
            emulator.inject(fault)
        else:
            with pytest.raises(UnsupportedError, match=fault.name):
                emulator.inject(fault)
    assert emulator.violations == []


def test_a_slipped_nibble_garbles_what_follows():
    bench = character_bench(link=FOUR_BIT)
    bench.emulator.inject("slipped-nibble")
    bench.data(b"\x12\x34\x56")
    assert bench.emulator.codes[0][1:3] == b"\x23\x45"


def test_the_seed_decides_a_stray_pulse():
    def strays(seed):
        emulator = Emulator("sed1520-122x32", seed=seed)
        for _ in range(5):
            emulator.inject(Fault.STRAY_PULSE)
        return emulator.log

    assert len(strays(1)) == 5
    assert strays(1) == strays(1) != strays(2)


@pytest.mark.parametrize(("fault", "on"), [(Fault.SCRAMBLED_RAM, True), (Fault.POWER_LOSS, False)])
def test_the_picture_is_lost(fault, on):
    bench = character_bench()
    bench.data(b"Picture")
    bench.emulator.inject(fault)
    assert ("Picture" in bench.emulator.text, bench.emulator.is_on) == (False, on)


def test_a_chip_stays_busy_until_it_is_repaired():
    bench = character_bench()
    bench.emulator.inject(Fault.STUCK_BUSY)
    bench.data(b"a")
    assert bench.read(0) == [0x80]
    bench.emulator.repair()
    bench.data(b"b")
    assert (bench.read(0), bench.emulator.text) == ([0x01], "b\n")


def test_line_faults_change_writes_and_reads():
    bench = character_bench()
    bench.data(b"\x40")
    bench.emulator.stick_line(0, True)
    bench.emulator.short_lines(1, 2)
    bench.data(b"\x42\x46")
    bench.emulator.repair()
    bench.command(0x80)
    bench.emulator.stick_line(6, False)
    assert (bench.emulator.codes[0][:3], bench.read(1)) == (b"\x40\x41\x47", [0x00])


@pytest.mark.parametrize("seed", range(3))
async def test_a_bus_error_cuts_one_burst_short(seed):
    emulator = Emulator("st7789-240x240", seed=seed)
    device = await emulator.link.connect()
    burst = [(0b10, bytes(50))]
    emulator.inject(Fault.BUS_ERROR)
    with pytest.raises(OSError, match="bus error"):
        await device.transfer(burst)
    arrived = len(emulator.log)
    await device.transfer(burst)
    assert 0 < arrived < 50 == len(emulator.log) - arrived


@pytest.mark.parametrize("fault", [Fault.DROPPED_BYTE, Fault.CORRUPTED_BYTE, Fault.BUS_ERROR])
async def test_stream_faults_strike_the_next_send(fault):
    emulator = Emulator("16x2", "serial:?backpack=matrix-orbital")
    arrived = bytearray()
    emulator._hardware.board.receive = arrived.append
    stream = await emulator.link.connect()
    emulator.inject(fault)
    if fault is Fault.BUS_ERROR:
        with pytest.raises(OSError, match="bus error"):
            await stream.send(bytes(10))
        assert 0 < len(arrived) < 10
    else:
        await stream.send(bytes(10))
        await stream.send(bytes(10))
        harm = len(arrived), int.from_bytes(arrived).bit_count()
        assert harm == ((19, 0) if fault is Fault.DROPPED_BYTE else (20, 1))


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda: Emulator("16x2").inject("power-los"), "Did you mean power-loss"),
        (lambda: Emulator("16x2").stick_line(0, True), "4 to 7"),
        (lambda: Emulator("16x2").short_lines(4, 4), "two lines"),
        (lambda: Emulator("st7789-240x240").stick_line(0, True), "no data lines"),
    ],
)
def test_mistakes_are_named(action, words):
    with pytest.raises(InputError, match=words):
        action()
