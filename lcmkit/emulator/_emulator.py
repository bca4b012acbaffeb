"""The public face of the emulator."""

from __future__ import annotations

import os
from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING

from anyio.lowlevel import checkpoint

from lcmkit._errors import InputError, UnsupportedError, unknown
from lcmkit._links import Link, parse_link, without_sim
from lcmkit._loading.libraries import explaining_imports
from lcmkit._modules import Module, find_module
from lcmkit.emulator import _injection
from lcmkit.emulator._assembly import assemble, default_link
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._faults import Cable, Fault, unplugged
from lcmkit.emulator._views.glass import CharacterView, checked_scale, make_view
from lcmkit.emulator._views.reading import matches, read

if TYPE_CHECKING:
    from PIL.Image import Image
    from rich.console import Console, ConsoleOptions, RenderResult
    from rich.measure import Measurement

    from lcmkit._keys.links import DeviceKeys
    from lcmkit._links.link import Transport
    from lcmkit.emulator._devices.circuit import Circuit
    from lcmkit.emulator._keys import EmulatedKeys
    from lcmkit.emulator._record import LogEntry
    from lcmkit_protocols import Cursor


class Emulator:
    """A module and its wiring, in software. It sees only pin edges and bytes.

    `link` is any link string, whose device is ignored; with none, the module is wired as usual.
    `seed` decides the details of injected faults. Power comes on at the first connection, and
    the picture outlives the last. Rich draws an emulator in the terminal.
    """

    @explaining_imports()
    def __init__(self, module: str | Module, link: str = "", *, seed: int = 0) -> None:
        if not isinstance(link, str):
            raise InputError(f"The link to emulate is a string such as 'i2c:', not {link!r}.")
        self.module = find_module(module)
        self.module._require_offset()
        text = without_sim(link) or default_link(self.module)
        parsed = parse_link(text, self.module)
        self._clock = ChipClock()
        self._hardware = assemble(self.module, parsed, self._clock)
        self._view = make_view(self._hardware)
        self._cable = Cable(Random(seed))
        self._given_link = parsed if without_sim(link) or self.module.keys else None
        self._wired_keys: EmulatedKeys | None = None
        dim = self._dim if parsed.has_dimmer and not parsed.light else None
        self.link = Link(text, connect=self._connect, dim=dim)
        self.faults = _injection.applicable(self._hardware, parsed)
        """The faults that `inject` takes, for this module and link."""

    def __repr__(self) -> str:
        made = f"Emulator({self.module.name!r}, {self.link.text!r})"
        if not isinstance(self._view, CharacterView):
            return made
        return f"<{made} showing {self.text.rstrip()!r}>"

    # The glass

    @property
    def rows(self) -> list[str]:
        """The characters on the glass. One with no name, such as a glyph of yours, is U+FFFD."""
        view = self._character_view()
        return [read(line, view.module.rom) for line in view.cells()]

    @property
    def text(self) -> str:
        """The rows without their trailing spaces, joined by newlines."""
        return "\n".join(row.rstrip(" ") for row in self.rows)

    def shows(self, text: str) -> bool:
        """Whether the glass holds `text` and nothing else. Look-alikes count as equal.

        Text that was transliterated is there only as its transliteration.
        """
        if not isinstance(text, str):
            raise InputError(f"shows() compares with a str, not {text!r}. Use pixels().")
        view = self._character_view()
        return matches(view.cells(), view.module.rom, text)

    @property
    def codes(self) -> list[bytes]:
        """The character codes on the glass, row by row."""
        lines = self._character_view().cells()
        return [bytes(cell.code for cell in line) for line in lines]

    @property
    def cursor(self) -> Cursor | None:
        """The cursor's `column`, `row`, `underline` and `blink`, or None if none shows."""
        return self._view.cursor()

    @property
    def is_on(self) -> bool:
        """Whether the chips have their display switched on."""
        return all(chip.is_on for chip in self._circuit.chips)

    @property
    def backlight(self) -> float:
        """The backlight's level, from 0 to 1."""
        return self._circuit.backlight

    @property
    def backlight_color(self) -> tuple[int, int, int] | None:
        """The backlight's colour, or None unless it is an RGB one."""
        return self._circuit.backlight_color

    @property
    def contrast(self) -> float | None:
        """The contrast from 0 to 1, or None where a trimmer sets it."""
        circuit = self._circuit
        return circuit.chips[0].contrast if circuit.contrast is None else circuit.contrast

    @explaining_imports()
    def pixels(self) -> Image:
        """One pixel a dot: as seen, in mode "1", "L" for greys or "RGB". Blank if off."""
        with self._clock.lock:
            return self._view.pixels()

    @explaining_imports()
    def image(self, scale: int | None = None) -> Image:
        """A picture of the whole module, with `scale` pixels to a dot."""
        scale = checked_scale(scale, self._view.scale)
        with self._clock.lock:
            return self._view.image(scale)

    @explaining_imports()
    def save(self, path: str | os.PathLike[str], scale: int | None = None) -> None:
        """Write `image` to a file, in the format that its suffix names, or else as a PNG."""
        from PIL import Image

        kind = Image.registered_extensions().get(os.path.splitext(path)[1].lower(), "PNG")
        self.image(scale).save(path, kind if kind in Image.SAVE else "PNG")

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        return self._view.terminal(console, options)

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        from rich.measure import Measurement

        from lcmkit.emulator._views.terminal import BORDER

        return Measurement(*(width + BORDER for width in self._view.terminal_widths()))

    # Keys

    async def press(self, name: str, seconds: float = 0.06, *, bounce: int = 0) -> None:
        """Hold a key down for a time. Its contact bounces `bounce` times at each end."""
        await self._keys.press(name, seconds, bounce=bounce)

    async def turn(
        self, detents: int, name: str = "encoder", *, seconds: float = 0.01, bounce: int = 0
    ) -> None:
        """Turn a knob, at `seconds` a detent. With `detents` above 0, its first line leads."""
        await self._keys.turn(detents, name, seconds=seconds, bounce=bounce)

    async def interact(self) -> None:
        """Draw the glass in the terminal, where the arrow keys work it, until Q is typed."""
        from lcmkit.emulator._views.keyboard import interact

        await interact(self, self._keys)

    @property
    def _keys(self) -> EmulatedKeys:
        return self._wired_keys or self._wire_keys(())

    def _wire_keys(self, beside: Sequence[DeviceKeys]) -> EmulatedKeys:
        from lcmkit.emulator._keys import EmulatedKeys, emulated_wiring

        if beside or not self._wired_keys:
            wiring = emulated_wiring(self.module, self._given_link, beside)
            self._wired_keys = EmulatedKeys(wiring, self._hardware, self._cable)
        return self._wired_keys

    # The record

    @property
    def violations(self) -> list[str]:
        """The first 100 rules that the host broke. Clear the list to start again."""
        return self._circuit.record.violations

    @property
    def log(self) -> list[LogEntry]:
        """The writes that the chips carried out: the newest 5,000 at least. You may clear it."""
        return self._circuit.record.log

    @property
    def eeprom_writes(self) -> int:
        """How often the backpack has written to its EEPROM."""
        self._hardware.finish()
        return self._hardware.eeprom_writes

    # Faults

    def inject(self, fault: Fault | str) -> None:
        """Make one of `faults` happen, now or in the next burst."""
        try:
            fault = Fault(fault.lower() if isinstance(fault, str) else fault)
        except ValueError:
            raise unknown("fault", fault, (kind.value for kind in Fault)) from None
        if fault not in self.faults:
            names = ", ".join(kind.name for kind in self.faults)
            raise UnsupportedError(
                f"{fault.name} cannot happen on this link. Choose from: {names}."
            )
        with self._clock.lock:
            _injection.inject(fault, self._hardware, self._cable)

    def unplug(self) -> None:
        """Pull the cable, power and all. Open devices fail, and so does connecting."""
        self._cable.unplug()
        self._power_cycle()

    def plug(self) -> None:
        """Put the cable back. The module starts afresh, and devices must be opened again."""
        if not self._cable.plugged:
            self._cable.plugged = True
            self._power_cycle()
            self._circuit.unsettle()

    def stick_line(self, bit: int, level: bool) -> None:
        """Hold a data line high or low, until `repair`. On a 4-bit bus the bits are 4 to 7."""
        self._circuit.bus.data.stuck[self._data_bit(bit)] = bool(level)

    def short_lines(self, first: int, second: int) -> None:
        """Join two data lines, until `repair`. If either is low, both are."""
        if first == second:
            raise InputError(f"A short joins two lines, but both are {first!r}.")
        self._circuit.bus.data.shorts.add(1 << self._data_bit(first) | 1 << self._data_bit(second))

    def repair(self) -> None:
        """End every lasting fault, disarm those that wait for a burst, and plug the cable in."""
        circuit = self._circuit
        circuit.bus.data.stuck.clear()
        circuit.bus.data.shorts.clear()
        for chip in circuit.chips:
            chip._stuck = False
        self._cable.armed.clear()
        self.plug()

    @property
    def _circuit(self) -> Circuit:
        return self._view.circuit

    def _character_view(self) -> CharacterView:
        if not isinstance(self._view, CharacterView):
            raise UnsupportedError(f"{self.module.name} shows dots, not characters. Use pixels().")
        return self._view

    def _data_bit(self, bit: int) -> int:
        if not (bits := self._hardware.circuit.bus.data.bits):
            raise UnsupportedError("This link has no data lines. Emulate a gpio: or i2c: link.")
        if type(bit) is not int or bit not in bits:
            raise InputError(f"The data lines carry bits {bits[0]} to {bits[-1]}, not {bit!r}.")
        return bit

    def _power_cycle(self) -> None:
        with self._clock.lock:
            self._hardware.rest(0)
            self._hardware.power_on()

    async def _connect(self) -> Transport:
        await checkpoint()
        if not self._cable.plugged:
            raise unplugged()
        self._clock.catch_up()
        return self._hardware.open(self._cable)

    async def _connect_light(self) -> Transport:
        await checkpoint()
        if not self._hardware.light:
            raise UnsupportedError("The emulator has no RGB backlight. Add light= to its link.")
        if not self._cable.plugged:
            raise unplugged()
        return self._hardware.light.open(self._cable)

    async def _dim(self, level: float) -> None:
        await checkpoint()
        self._hardware.circuit.backlight = float(level)
