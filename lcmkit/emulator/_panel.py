"""A whole module on a pin map: its chips, its bus and its backlight."""

from collections.abc import Sequence

from lcmkit._modules import CharacterModule, ColorModule, Module, MonoModule, Ws0010Module
from lcmkit.emulator._bus import Bus
from lcmkit.emulator._chip import Chip
from lcmkit.emulator._clock import Clock
from lcmkit.emulator._record import Record
from lcmkit.emulator._sbn1661g import Sbn1661g
from lcmkit.emulator._st7066u import St7066u
from lcmkit.emulator._ws0010 import Ws0010
from lcmkit_protocols.framing.pins import LIGHTS, PinMap

_LONG_STROKE = 64


class Panel:
    """Bit n of a word of levels is line n of `pins`. Power comes on when the panel is made."""

    def __init__(self, module: Module, pins: PinMap, clock: Clock) -> None:
        self.module = module
        self.pins = pins
        self.clock = clock
        self.record = Record(clock)
        self.chips = _make_chips(module, pins, clock, self.record)
        self.bus = Bus(self.chips, pins, clock, self.record)
        self.backlight = 1.0
        self.backlight_color: tuple[int, int, int] | None = None
        self.contrast: float | None = None
        """None where a trimmer sets it."""
        self._lights = sum(map(pins.mask, LIGHTS))
        self._side_lines = self._lights | pins.mask("reset")
        # Left undriven, the lines are pulled up, but for E, and the lights are off.
        unlit = 0 if pins.lights_active_low else self._lights
        self._floating = ~(pins.mask("e") | pins.mask("e2") | unlit)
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
            chip.needs_reset = "reset" in self.pins.signals

    def drive(self, levels: int, inputs: int = 0) -> None:
        """Set the lines at `clock.now`. The host leaves those in the mask `inputs` undriven."""
        if inputs:
            levels = levels & ~inputs | self._floating & inputs
        if changed := (levels ^ self.bus.levels) & self._side_lines:
            if changed & self._lights:
                self._light(levels)
            if changed & ~self._lights:
                self._reset_line(levels)
        self.bus.drive(levels, inputs)

    def play(self, states: Sequence[int], hold: float, inputs: int = 0) -> None:
        """Drive each state and then move the clock on by `hold`. Pixels take a fast path."""
        if len(states) < _LONG_STROKE or inputs or not isinstance(self.module, ColorModule):
            self._play_singly(states, hold, inputs)
            return
        from lcmkit.emulator._pixel_runs import split_runs

        mask = self.pins.mask
        writing_data = mask("rs") | mask("rd")
        runs = split_runs(
            states, self.bus.data, mask("wr"), writing_data | mask("cs"), writing_data
        )
        for single, data, count in runs:
            self._play_singly(single, hold, 0)
            if data:
                self.chips[0].write_data(data)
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
            red, green, blue = (255 * bool(lit & self.pins.mask(name)) for name in LIGHTS[1:])
            self.backlight_color = red, green, blue


def _make_chips(module: Module, pins: PinMap, clock: Clock, record: Record) -> list[Chip]:
    if isinstance(module, CharacterModule):
        chip = Ws0010 if isinstance(module, Ws0010Module) else St7066u
        return [chip(clock, record, index, module.oscillator) for index in range(module.chips)]
    if isinstance(module, MonoModule):
        return [Sbn1661g(clock, record, index, is_8080=pins.is_8080) for index in range(2)]
    from lcmkit.emulator._st7789 import St7789  # brings in NumPy

    return [St7789(clock, record, module, wide=len(pins.data) == 16)]
