"""The core that every front end writes to: one display, as clients may use it.

From the bottom up, the glass holds the screen, rows over it, a cover, and a passing message.
"""

import io
import math
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import anyio

from lcmkit._display.display import Display, Region
from lcmkit._display.keeper import LinkState
from lcmkit._errors import ClosedError, DeviceError, InputError, UnsupportedError
from lcmkit._errors.checks import fraction, light_color
from lcmkit._files.serve_tables import MESSAGE_SECONDS, MESSAGE_SPAN
from lcmkit._keys.links import USUAL_NAMES
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.allowance import Allowance
from lcmkit._serve.errors import TooOftenError, one_line
from lcmkit._values.store import Values
from lcmkit.widgets import Widget
from lcmkit_protocols import Light

if TYPE_CHECKING:
    from PIL.Image import Image

    from lcmkit._display.glass import Glass

EEPROM_BURST, EEPROM_SECONDS = 20, 3600
"""A stored light may change that often at once, and then once in that time: 100,000 in 11 years."""
_FAULT_SECONDS = 1.0
"""How long a call rides through a fault."""

_logger = get_logger("lcmkit.serve")


class ServedDisplay:
    """Each call returns when the glass has its change, or a newer one.

    It raises `InputError` for what cannot be shown, and `DeviceError` if the display is down, in
    which case the change is kept. No content can end the display.
    """

    def __init__(
        self, name: str, display: Display, message_seconds: float = MESSAGE_SECONDS
    ) -> None:
        self.name = check_name(name)
        self.display = display
        """For reading the glass and hearing keys. Content and light go through the calls here."""
        self.traits = display.traits
        if self.traits.glyphs_stored:
            raise UnsupportedError(
                f"The board of {name} stores glyphs in EEPROM, which clients could wear out. "
                "To serve it, leave glyphs = true out."
            )
        self.key_names = tuple(display.key_names or USUAL_NAMES)
        """The keys that clients are offered."""
        self.rows = [""] * self.traits.rows
        """The text that clients have put in each row."""
        self.changes = 0
        """How often the screen or a row has been set."""
        self.screens = 0
        """How often the whole screen has been."""
        self.watchers: list[Callable[[], None]] = []
        """Called when `rows` changes, which a message may hide from the glass."""
        self.lit_level = display.glass.backlight or 1.0
        """The level that the backlight had when it was last on."""
        self._message_seconds = message_seconds
        self._is_text: bool | None = None  # None while no client has set the screen
        self._regions = [self._band(row) for row in range(self.traits.rows)]
        level = self.lit_level if self.traits.backlight_timeout else display.glass.backlight
        self.light = Light(level, display.glass.backlight_color)
        """The backlight as it was last asked for."""
        self._stored: Light | None = None
        self._eeprom = Allowance(EEPROM_BURST, 1 / EEPROM_SECONDS)
        self._warnings = Allowance(10, 1 / 60)

    async def show(self, content: str | Widget) -> None:
        """Replace the screen and its rows."""
        before = self.rows, self._is_text
        lines = content.split("\n") if isinstance(content, str) else []
        self._note((lines + [""] * len(self.rows))[: len(self.rows)], isinstance(content, str))
        change, self.screens = self.changes, self.screens + 1
        try:
            await self._put(self.display.show, content)
        except (InputError, MemoryError):
            self.screens -= 1
            if change == self.changes:
                self._note(*before)
            raise

    async def clear(self) -> None:
        """Take away the screen, its rows and any message, so that the file's own is seen again."""
        self._note([""] * len(self.rows), None)
        self.screens += 1
        async with anyio.create_task_group() as tasks:  # Both are kept if the display is down.
            tasks.start_soon(self._clear_message)
            with suppress(DeviceError):
                await self._unless_down(self.display.clear)
        self.glass_if_up()

    def find_row(self, typed: str) -> int:
        if typed not in map(str, range(len(self.rows))):
            last = len(self.rows) - 1
            raise InputError(f"{self.name} has rows 0 to {last}, and no row {typed!r:.20}.")
        return int(typed)

    async def set_row(self, row: int, text: str) -> None:
        """Replace one line of a screen of text, or lay it over a picture or a widget."""
        if "\n" in text:
            raise InputError("A row is one line. Send several to the whole screen instead.")
        self._note([*self.rows[:row], text, *self.rows[row + 1 :]], self._is_text)
        region = self._regions[row]
        is_text = not self.display._rests if self._is_text is None else self._is_text
        if is_text and self.traits.kind != "character":  # a band may not match its lines
            await self._put(self.display.show, "\n".join(self.rows))
        elif text or is_text:
            await self._put(region.show, text)
        else:
            await self._unless_down(region.clear)

    async def cover(self, content: Widget | None) -> None:
        """Lay a whole screen over the screen and its rows, which carry on. None takes it away."""
        if content is None:
            await self._unless_down(self.display.overlay.clear)
        else:
            await self._put(self.display.overlay.show, content)

    async def show_message(self, content: str | Widget, seconds: float | None = None) -> None:
        """Cover everything for a time. An empty text takes the message away."""
        seconds = self._message_seconds if seconds is None else seconds
        low, high = MESSAGE_SPAN
        if not low <= seconds <= high:
            raise InputError(f"seconds must be from {low} to {high}, not {seconds:g}.")
        if content == "":
            await self._unless_down(self.display.clear_message)
        else:
            await self._put(partial(self.display.show_message, seconds=seconds), content)

    async def set_backlight(self, level: float, color: object = None) -> None:
        """A colour stays set. A change that would wear the EEPROM raises `TooOftenError`."""
        given = None if color is None else light_color(color)
        light = Light(fraction("The backlight", level), given or self.light.color)
        traits = self.traits.light
        can = traits.switch and (traits.dim or level in (0, 1)) and (traits.color or not given)
        if can:  # otherwise the display says why not, and nothing is spent
            if traits.switch_stored or (traits.level_stored and level):
                if light != self._stored or self._would_wake_a_stored_light():
                    self._spend_a_write()
                self._stored = light
            self.light, self.lit_level = light, light.level or self.lit_level
        await self._unless_down(partial(self.display.set_backlight, level, color=given))

    async def press_key(self, name: str, *, hold: bool = False) -> None:
        if self._would_wake_a_stored_light():
            self._spend_a_write()
        await self.display.press_key(name, hold=hold)

    def glass_if_up(self) -> "Glass":
        """While the link is down, nobody knows what the glass shows."""
        if self.display.state is LinkState.DOWN:
            raise self._out_of_reach()
        return self.display.glass

    async def wait_for_change(self, glass: "Glass | None") -> "Glass":
        """As the display's, but if that closes first, this waits for the server to end too."""
        while True:
            with suppress(ClosedError):
                return await self.display.wait_for_change(glass)
            await anyio.sleep_forever()

    def warn(self, problem: object) -> None:
        """Log what no client is waiting to hear, but not so often as to fill the log."""
        if not self._warnings.spend():
            _logger.warning("%s: %s", self.name, one_line(problem))

    async def _clear_message(self) -> None:
        with suppress(DeviceError):
            await self._unless_down(self.display.clear_message)

    def _note(self, rows: list[str], is_text: bool | None) -> None:
        self.rows, self._is_text, self.changes = rows, is_text, self.changes + 1
        for watcher in self.watchers:
            watcher()

    def _would_wake_a_stored_light(self) -> bool:
        """Whether `backlight_timeout` has darkened it."""
        times_out = self.traits.light.switch_stored and self.traits.backlight_timeout is not None
        return times_out and self.display.glass.backlight == 0 < self.light.level

    def _spend_a_write(self) -> None:
        if seconds := self._eeprom.spend():
            raise TooOftenError(
                f"The board of {self.name} stores its backlight in EEPROM, which wears out. "
                f"It can change again in {math.ceil(seconds / 60)} min.",
                seconds,
            )

    def _out_of_reach(self) -> DeviceError:
        return DeviceError(f"{self.name} is out of reach. {self.display.fault}")

    def _band(self, row: int) -> Region:
        (width, height), rows = self.display.size, self.traits.rows
        return self.display.region(0, row * height // rows, width, height // rows)

    async def _put(self, show: Callable[..., Awaitable[None]], content: str | Widget) -> None:
        try:
            await self._unless_down(partial(show, content, on_error=self._on_late_error))
        except (InputError, DeviceError, ClosedError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"This cannot be drawn: {error!r}") from error

    def _on_late_error(self, error: Exception) -> None:
        self.warn(f"A widget failed, and was taken off the glass: {error!r}")

    async def _unless_down(self, call: Callable[[], Awaitable[None]]) -> None:
        """The display's own time-out may be long or endless, and clients would pile up."""
        display = self.display

        async def give_up() -> None:
            while True:
                await display.wait_for(LinkState.DOWN)
                await anyio.sleep(_FAULT_SECONDS)
                if display.state is LinkState.DOWN:
                    raise self._out_of_reach()

        async with background_tasks() as tasks:
            tasks.start_soon(give_up)
            await call()


class Served(dict[str, ServedDisplay]):
    """What a front end serves: displays by name, and their file's values."""

    def __init__(self, displays: dict[str, ServedDisplay], values: Values | None) -> None:
        super().__init__(displays)
        self.file_values = values or Values({})


def check_name(name: str) -> str:
    if set("/+#") & set(name) or name in (".", ".."):
        raise InputError(f"{name!r} cannot be part of a URL or a topic. Rename the display.")
    return name


def as_png(image: "Image") -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return file.getvalue()
