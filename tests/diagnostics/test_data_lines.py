"""Every data line, stuck both ways and shorted to every other, is named by the module's own pin."""

from itertools import combinations

import pytest

from lcmkit import Link, open_display
from lcmkit.emulator import Emulator, Fault
from tests.support.doctor import consult
from tests.support.virtual_time import run_in_virtual_time

EIGHT, SIXTEEN = ",".join(map(str, range(10, 18))), ",".join(map(str, range(10, 26)))
FOUR_BIT = "gpio:?rs=2&e=3&rw=4&data=10,11,12,13"
EIGHT_BIT = f"gpio:?rs=2&e=3&rw=4&data={EIGHT}"
TWO_CHIPS = f"gpio:?a0=2&e1=3&e2=5&rw=4&data={EIGHT}"
TFT_BUS = f"gpio:?rs=2&wr=3&rd=4&data={SIXTEEN}"

# By bit, from section 2.2 of each datasheet.
CHARACTER = {bit: f"DB{bit} (pin {7 + bit})" for bit in range(8)}
NIBBLE = {bit: CHARACTER[bit] for bit in range(4, 8)}
MONO = {bit: f"DB{bit} (pin {9 + bit})" for bit in range(8)}
TFT_PINS = {1: 1, 2: 2, 3: 3, 4: 4, 5: 22, 6: 35, 7: 36, 8: 37} | {n: n + 13 for n in range(10, 18)}
TFT = {bit: f"DB{name} (pin {pin})" for bit, (name, pin) in enumerate(TFT_PINS.items())}
UNNUMBERED = {bit: f"DB{bit}" for bit in range(8)}

BUSES = {
    "4-bit": ("NPC1602LRS-JWT-H", FOUR_BIT, NIBBLE),
    "8-bit": ("PC1601LRS-AWA-B-Q", EIGHT_BIT, CHARACTER),
    "pcf8574": ("16x2", "i2c:?read=true", NIBBLE),
    "mono": ("PG12032LRS-DGB-H-Q", TWO_CHIPS, MONO),
    "tft-16": ("PH240320T075-ZEA", TFT_BUS, TFT),
    "tft-8": ("st7789-240x240", f"gpio:?rs=2&wr=3&rd=4&reset=5&data={EIGHT}", UNNUMBERED),
}
OTHER_BUSES = {
    "bridge": ("20x4", "serial:?backpack=bridge&rw=13&boot=0", NIBBLE),
    "mcp23017": ("PG12032LRS-DGB-H-Q", "i2c:?read=true", MONO),
    "mono-8080": ("sed1520-122x32", f"gpio:?a0=2&wr=3&rd=4&cs1=5&cs2=6&data={EIGHT}", UNNUMBERED),
    "40x4": ("40x4", FOUR_BIT + "&e2=5", {bit: f"DB{bit} (pin {8 - bit})" for bit in NIBBLE}),
    "tft-bridge": ("PH240320T075-ZEA", "serial:?backpack=bridge&rd=42&boot=0", TFT),
}
ALL_BUSES = BUSES | OTHER_BUSES


def each(buses):
    return pytest.mark.parametrize(("module", "link", "pins"), buses.values(), ids=buses)


def used(module, link):
    """It has shown something, so the chip is in its working mode and its RAM is mostly blank."""
    emulator = Emulator(module, link)

    async def show():
        async with open_display(module, emulator) as lcd:
            await lcd.show("Hi")

    run_in_virtual_time(show, backend="asyncio")
    return emulator


def named(findings):
    return [fault.partition(".")[0] for fault in findings.faults]


def misnamed(make, module, link, pins):
    wrong = []
    for bit, pin in pins.items():
        for level, word in enumerate(["low", "high"]):
            emulator = make(module, link)
            emulator.stick_line(bit, level)
            if (found := named(consult(emulator))) != [f"{pin} is stuck {word}"]:
                wrong.append((pin, word, found))
    for first, second in combinations(pins, 2):
        emulator = make(module, link)
        emulator.short_lines(first, second)
        if (found := named(consult(emulator))) != [f"{pins[first]} is shorted to {pins[second]}"]:
            wrong.append((pins[first], pins[second], found))
    return wrong


@each(ALL_BUSES)
@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_a_healthy_module_passes_and_no_rule_is_broken(module, link, pins, backend):
    emulator = Emulator(module, link)
    findings = consult(emulator, backend=backend)
    assert not findings.faults
    assert f"all {len(pins)} data lines work" in findings.text
    assert not emulator.violations


@each(BUSES)
@pytest.mark.slow
def test_every_fault_is_named_from_power_on(module, link, pins):
    assert not misnamed(Emulator, module, link, pins)


@each({name: BUSES[name] for name in ("4-bit", "8-bit")})
def test_every_fault_is_named_on_a_chip_that_was_set_up(module, link, pins):
    assert not misnamed(used, module, link, pins)


@each(OTHER_BUSES)
def test_the_busy_flags_own_line_is_named_on_other_links(module, link, pins):
    emulator = Emulator(module, link)
    emulator.stick_line(7, True)
    assert named(consult(emulator)) == [f"{pins[7]} is stuck high"]


def test_two_bad_lines_are_both_named():
    emulator = Emulator("16x2", EIGHT_BIT)
    emulator.stick_line(1, True)
    emulator.stick_line(6, False)
    assert named(consult(emulator)) == ["DB1 (pin 8) is stuck high", "DB6 (pin 13) is stuck low"]


@each({name: bus for name, bus in ALL_BUSES.items() if "tft" not in name})
@pytest.mark.parametrize("make", [Emulator, used])
def test_a_stuck_busy_flag_is_not_blamed_on_a_line(module, link, pins, make):
    emulator = make(module, link)
    emulator.inject(Fault.STUCK_BUSY)
    assert named(consult(emulator)) == ["The busy flag never clears"]


@pytest.mark.parametrize("fault", [Fault.SLIPPED_NIBBLE, Fault.SCRAMBLED_RAM, Fault.STRAY_PULSE])
def test_a_passing_upset_raises_no_alarm(fault):
    emulator = used("16x2", FOUR_BIT)
    emulator.inject(fault)
    assert not consult(emulator).faults


def rewired(emulator, change):
    """The emulator, behind wires that turn each word of levels into `change` of it."""
    connect = emulator.link.connect

    class Wires:
        async def play(self, strokes):
            strokes = [([*map(change, states)], *rest) for states, *rest in strokes]
            return [*map(change, await self.lines.play(strokes))]

        async def aclose(self):
            await self.lines.aclose()

    async def open_wires():
        wires = Wires()
        wires.lines = await connect()
        return wires

    emulator.link = Link(emulator.link.text, connect=open_wires)
    return emulator


@each({name: BUSES[name] for name in ("4-bit", "8-bit", "mono", "tft-16")})
def test_two_swapped_lines_are_noticed_and_no_line_is_blamed(module, link, pins):
    def swap(levels):
        return levels & ~3 | levels >> 1 & 1 | (levels & 1) << 1

    [fault] = consult(rewired(Emulator(module, link), swap)).faults
    assert "order of the data lines" in fault


def test_a_chip_whose_strobe_is_loose_is_told_from_its_neighbour():
    e2 = 1 << 10  # after eight data lines, A0 and E1
    emulator = rewired(Emulator("PG12032LRS-DGB-H-Q", TWO_CHIPS), lambda levels: levels & ~e2)
    [fault] = consult(emulator).faults
    assert fault.startswith("Chip 2: The module does not answer")
    assert "E2 (pin 7)" in fault


def test_a_tft_whose_read_strobe_is_loose_does_not_answer():
    rd = 1 << 18
    emulator = rewired(Emulator("PH240320T075-ZEA", TFT_BUS), lambda levels: levels | rd)
    [fault] = consult(emulator).faults
    assert "does not answer" in fault
    assert "RD (pin 10)" in fault
