"""A whole module on a pin map: its chips, its bus and its backlight."""

from collections.abc import Sequence

from lcmkit._modules import Module
from lcmkit.emulator._chips.registry import find_chip
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.bus import CircuitBus
from lcmkit.emulator._record import Record
from lcmkit_protocols import PinMap

_LONG_STROKE = 64


class Circuit:
    """Bit n of a word of levels is line n of `pins`. Power comes on when the circuit is made."""

    def __init__(self, module: Module, pins: PinMap, clock: ChipClock) -> None:
        self.module = module
        self.pins = pins
        self.clock = clock
        self.record = Record(clock)
        chip = find_chip(module)
        self.chips = [chip(module, n, pins, clock, self.record) for n in range(module.chips)]
        self.bus = CircuitBus(self.chips, pins, clock, self.record)
        self.backlight = 1.0
        self.backlight_color: tuple[int, int, int] | None = None
        self.contrast: float | None = None
        """A backpack's. None where a trimmer or the chip sets it."""
        self._lights = sum(map(pins.mask, PinMap.LIGHTS))
        self._side_lines = self._lights | pins.mask("reset")
        # Left undriven, the lines are pulled up, but for E, and the lights are off.
        unlit = 0 if pins.lights_active_low else self._lights
        self._floating = ~(pins.mask("e") | pins.mask("e2") | unlit)
        self._select = 0 if pins.data else pins.mask("cs")
        self._selected = 0 if pins.cs_active_low else self._select
        self._is_a_tft_bus = self.chips[0]._takes_runs and pins.is_8080 and pins.cs_active_low
        self._light(pins.idle)
        self._reset_line(pins.idle)

    def power_on(self, levels: int | None = None, inputs: int = 0) -> None:
        """Start the chips afresh. The lines are as given, or stay as they are."""
        for chip in self.chips:
            chip.power_on()
        if levels is None:
            levels, inputs = self.bus.levels, self.bus.inputs
        self.bus.restart(levels & ~inputs | self._floating & inputs, inputs)
        self._light(self.bus.levels)
        self._reset_line(self.bus.levels)

    def unsettle(self) -> None:
        """Power came on while the host was not holding the reset line, if one is wired."""
        for chip in self.chips:
            chip._needs_reset = "reset" in self.pins.signals

    def drive(self, levels: int, inputs: int = 0) -> None:
        """Set the lines at `clock.now`. The host leaves those in the mask `inputs` undriven."""
        if inputs:
            levels = levels & ~inputs | self._floating & inputs
        if changed := (levels ^ self.bus.levels) & self._side_lines:
            if changed & self._lights:
                self._light(levels)
            if changed & ~self._lights:
                self._reset_line(levels)
        ends_pulse = self._select and self.is_selected and levels & self._select != self._selected
        self.bus.drive(levels, inputs)
        if ends_pulse:
            self.chips[0].deselect()

    @property
    def is_selected(self) -> bool:
        """On SPI: whether the select is active, if it is one of the lines."""
        return self.bus.levels & self._select == self._selected

    def play(self, states: Sequence[int], hold: float, inputs: int = 0) -> None:
        """Drive each state and then move the clock on by `hold`. Pixels take a fast path."""
        if len(states) < _LONG_STROKE or inputs or not self._is_a_tft_bus:
            self._play_singly(states, hold, inputs)
            return
        from lcmkit.emulator._devices.pixel_runs import split_runs

        mask = self.pins.mask
        writing_data = mask("rs") | mask("rd")
        runs = split_runs(
            states, self.bus.data, mask("wr"), writing_data | mask("cs"), writing_data
        )
        for single, data, count in runs:
            self._play_singly(single, hold, 0)
            if data:
                self.chips[0]._write_data(data)
                self.clock.advance(count * hold)

    def sample(self) -> int:
        """The levels that the host would read now."""
        return self.bus.sample()

    def violate(self, text: str) -> None:
        self.record.violate(text)

    def _play_singly(self, states: Sequence[int], hold: float, inputs: int) -> None:
        clock, drive = self.clock, self.drive
        for state in states:
            drive(int(state), inputs)
            clock.now += hold

    def _reset_line(self, levels: int) -> None:
        if reset := self.pins.mask("reset"):
            for chip in self.chips:
                chip.reset_line(bool(levels & reset))

    def _light(self, levels: int) -> None:
        lit = ~levels if self.pins.lights_active_low else levels
        if self._lights:
            self.backlight = float(bool(lit & self._lights))
        if "red" in self.pins.signals:
            red, green, blue = (
                255 * bool(lit & self.pins.mask(name)) for name in PinMap.LIGHTS[1:]
            )
            self.backlight_color = red, green, blue
