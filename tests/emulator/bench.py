"""Hosts that work an emulator's pins directly, with none of lcmkit's drivers."""

from lcmkit.emulator import Emulator

FOUR_BIT = "gpio:?data=0,1,2,3&rs=4&e=5&rw=6"
EIGHT_BIT = "gpio:?data=0,1,2,3,4,5,6,7&rs=8&e=9&e2=10&rw=11"
EIGHT_BIT_8080 = "gpio:?data=0,1,2,3,4,5,6,7&rs=8&wr=9&rd=10&cs=11&cs2=12&reset=13"
SIXTEEN_BIT = f"gpio:?data={','.join(map(str, range(16)))}&rs=16&wr=17&rd=18&reset=19"


class Bench:
    """Each half of a strobe lasts `hold`, and each byte is followed by `gap`."""

    def __init__(self, module, link, *, hold=1e-6, gap=0.0):
        self.emulator = Emulator(module, link)
        self.core = self.emulator._hardware
        self.circuit = self.core.circuit
        self.pins = self.circuit.pins
        self.hold, self.gap = hold, gap
        self.chip = 0

    def wait(self, seconds):
        self.core.clock.advance(seconds)

    def set(self, *, data=None, inputs=0, hold=None, **signals):
        levels = self.circuit.bus.levels
        if data is not None:
            levels = levels >> len(self.pins.data) << len(self.pins.data) | data
        for name, level in signals.items():
            levels = levels & ~self.pins.mask(name) | level * self.pins.mask(name)
        self.circuit.play([levels], self.hold if hold is None else hold, inputs)

    def strobe(self, rs, value=None):
        """Write `value`, or with none, read."""
        reading = value is None
        inputs = reading * ((1 << len(self.pins.data)) - 1)
        self.set(data=value, inputs=inputs, rs=rs, rw=reading, cs=self.chip, cs2=not self.chip)
        line = ("wr", "rd")[reading] if self.pins.is_8080 else ("e", "e2")[self.chip]
        self.set(inputs=inputs, **{line: not self.pins.is_8080})
        seen = self.circuit.sample() & inputs
        self.set(inputs=inputs, **{line: self.pins.is_8080})
        return seen

    def write(self, rs, values):
        for value in values:
            for part in divmod(value, 16) if len(self.pins.data) == 4 else [value]:
                self.strobe(rs, part)
            self.wait(self.gap)

    def command(self, *values):
        self.write(0, values)

    def data(self, values):
        self.write(1, values)

    def read(self, rs, count=1):
        values = []
        for _ in range(count):
            value = self.strobe(rs)
            values.append(value << 4 | self.strobe(rs) if len(self.pins.data) == 4 else value)
            self.wait(self.gap)
        return values

    def only_violation(self):
        assert len(self.emulator.violations) == 1, self.emulator.violations
        return self.emulator.violations[0]


def character_bench(module="16x2", link=EIGHT_BIT, function=0x38):
    """Started as in figures 23 and 24 of Hitachi's sheet, with 3 ms after every byte."""
    bench = Bench(module, link, gap=3e-3)
    bench.wait(41e-3)
    if len(bench.pins.data) == 4:
        function &= ~0x10
        for nibble in (3, 3, 3, 2):
            bench.strobe(0, nibble)
            bench.wait(4.2e-3)
    for chip in reversed(range(bench.emulator.module.chips)):
        bench.chip = chip
        bench.command(function, 0x08, 0x01, 0x06, 0x0C)
    bench.emulator.log.clear()
    return bench


class RpiGpio:
    """Stands where RPi.GPIO would. Pin n is line n - 1, as the peers take pin 0 for none."""

    BCM, BOARD, OUT, LOW, HIGH = 11, 10, 0, 0, 1
    CALL_SECONDS = 1e-6

    def __init__(self, emulator):
        self.circuit = emulator._hardware.circuit

    def output(self, pin, level):
        line = 1 << pin - 1
        self.circuit.play([self.circuit.bus.levels & ~line | bool(level) * line], self.CALL_SECONDS)

    def setup(self, *_):
        pass

    setmode = setwarnings = cleanup = setup


class SpiDev:
    """Stands where spidev.SpiDev would."""

    def __init__(self, emulator):
        self.core = emulator._hardware

    def xfer(self, data):
        self.core.clock_out(bytes(data))

    def open(self, *_):
        pass

    writebytes = xfer
    close = open


def rules_broken(emulator):
    """The violations, without their times and figures."""
    return {text.split(": ", 1)[1].split(" was ")[0] for text in emulator.violations}
