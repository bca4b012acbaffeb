"""A module wired to a board's pins. Whatever runs the board tells of each change, line by line."""

import threading

from lcmkit._links import parse_link
from lcmkit._links.i2c import I2cLink

_FASTEST_PIN = 100e-9


class BoardWiring:
    def __init__(self, emulator):
        self.link = link = parse_link(emulator.link.text, emulator.module)
        self.hardware = hardware = emulator._hardware
        self.lock = threading.RLock()
        self.clock, self.circuit = hardware.clock, hardware.circuit
        self.clock.source = lambda: None  # the board's own time counts
        self.is_i2c = isinstance(link, I2cLink)
        self.bits = {} if self.is_i2c else {pin: 1 << n for n, pin in enumerate(link.pins.lines)}
        self.targets = {link.address: hardware} if self.is_i2c else {}
        if link.light:
            self.targets[link.light.address] = hardware.light
        self.grounded, self.edges, self.pulled_up = set(), [], set()
        self.bus = self.micros = None
        self.i2c_errors = 0
        self.restart()

    def restart(self):
        """The board's pins float."""
        self.micros = None
        if not self.is_i2c:
            self.circuit.drive(0, sum(self.bits.values()))

    def move(self, pin, *, closed):
        with self.lock:
            self.grounded = self.grounded | {pin} if closed else self.grounded - {pin}
            self.edges.append(2 * pin + (not closed))

    def take(self, line):
        """Returns the answer, if the line asks for one."""
        micros, word, *values = line.split()
        self.clock.advance(max(float(micros) - (self.micros or float(micros) - 1e6), 0) / 1e6)
        self.micros = float(micros)
        return getattr(self, f"_{word}")(*values)

    def _out(self, pin, level):
        bit, bus = self.bits.get(int(pin), 0), self.circuit.bus
        if bit:
            self.circuit.drive(bus.levels & ~bit | bit * int(level), bus.inputs & ~bit)
            self.clock.advance(_FASTEST_PIN)

    def _in(self, pin):
        self.circuit.drive(self.circuit.bus.levels, self.circuit.bus.inputs | self.bits[int(pin)])

    def _get(self, pin):
        return f"{bool(self.circuit.sample() & self.bits[int(pin)]):02x}"

    def _pull(self, pin):
        self.pulled_up.add(int(pin))
        return f"{int(pin) not in self.grounded:02x}"

    def _edges(self):
        edges, self.edges = self.edges, []
        return bytes(edges).hex()

    def _duty(self, pin, duty):
        if int(pin) == self.link.light_pin:
            level = round(int(duty) / 0xFFFF, 3)
            self.circuit.backlight = 1 - level if self.link.pins.lights_active_low else level

    def _bus(self, clock, *pins):
        self.bus = int(clock), [*map(int, pins)]

    @property
    def _is_wired(self):
        return self.bus[1] == [*self.link.bus_pins.values()]

    def _shift(self, data):
        if self._is_wired:
            self.hardware.clock_out(bytes.fromhex(data), self.bus[0])

    def _write(self, address, data):
        if int(address) not in self.targets or not self._is_wired:
            return "!5"
        data = bytes.fromhex(data.strip("-"))
        is_cut, self.i2c_errors = self.i2c_errors > 0, max(self.i2c_errors - 1, 0)
        self.targets[int(address)].write(data[: len(data) // 2] if is_cut else data)
        return "!5" if is_cut else ""

    def _read(self, address, count):
        target = self.targets.get(int(address))
        return target.read(int(count)).hex() if target and self._is_wired else "!5"

    def _scan(self):
        return bytes(sorted(self.targets) * self._is_wired).hex()
