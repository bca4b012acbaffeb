"""A display and its regions with no `await`."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from lcmkit._display.display import Display, Region
from lcmkit._display.facts import DisplayFacts
from lcmkit._errors import ClosedError, InputError
from lcmkit.blocking._calls import BlockingCalls, Closing, blocking_method
from lcmkit_transports.runtime import off_loop

if TYPE_CHECKING:
    from lcmkit.blocking._keys import BlockingKeys
    from lcmkit.menu import MenuEvent, Submenu


class BlockingRegion(BlockingCalls):
    """A `Region` with plain calls."""

    _target: Region
    show = blocking_method(Region.show)
    clear = blocking_method(Region.clear)

    @property
    def size(self) -> tuple[int, int]:
        """As `Region.size`."""
        return self._target.size


class BlockingDisplay(DisplayFacts, BlockingCalls, Closing):
    """A `Display` with plain calls, which any number of threads may make at once."""

    _target: Display
    wait_for = blocking_method(Display.wait_for)
    wait_for_change = blocking_method(Display.wait_for_change)
    show = blocking_method(Display.show)
    clear = blocking_method(Display.clear)
    show_message = blocking_method(Display.show_message)
    clear_message = blocking_method(Display.clear_message)
    set_backlight = blocking_method(Display.set_backlight)
    set_contrast = blocking_method(Display.set_contrast)
    set_cursor = blocking_method(Display.set_cursor)
    set_power = blocking_method(Display.set_power)
    set_scroll = blocking_method(Display.set_scroll)
    refresh = blocking_method(Display.refresh)
    read_status = blocking_method(Display.read_status)
    send = blocking_method(Display.send)
    press_key = blocking_method(Display.press_key)

    def __init__(self, display: Display, close: Callable[[], None] | None = None) -> None:
        super().__init__(display, display._keeper)
        self._keeper, self._close = display._keeper, close

    def close(self) -> None:
        """Send the last frame, and let go of the device. Any later call waits for the first."""
        if self._close is None:
            raise InputError("This display closes with the block or the file that opened it.")
        self._close()

    def region(self, x: int, y: int, width: int, height: int) -> BlockingRegion:
        """A member of the screen for one thread to own, in the units of `size`."""
        return BlockingRegion(self._target.region(x, y, width, height), self._member)

    def keys(self, *, in_menus: bool = False) -> "BlockingKeys":
        """As `Display.keys`, but it listens at once. `with` is optional."""
        from lcmkit.blocking._keys import BlockingKeys

        return BlockingKeys(self._call_plain(partial(self._target.keys, in_menus=in_menus)))

    def run_menu(
        self,
        menu: "Submenu | Callable[[], Submenu]",
        on_event: "Callable[[MenuEvent], object] | None" = None,
        *,
        idle: float | None = 30.0,
        start: str | None = None,
    ) -> "Submenu":
        """As `Display.run_menu`. `on_event` runs in this thread, and may use the display."""
        from lcmkit._display.menu import MenuSession

        if inspect.iscoroutinefunction(on_event):
            raise InputError("Here on_event must be a plain function. Leave async out.")
        hub = self._call_plain(lambda: self._target._hub)
        session = MenuSession(self._keeper, hub, menu, on_event, idle, start, off_loop)
        self._call(session.__aenter__)
        try:
            while event := self._call(session.next_event):
                if on_event:
                    on_event(event)
        finally:
            with suppress(ClosedError):
                self._call(partial(session.__aexit__, None))
        return session.state.menu

    @property
    def overlay(self) -> BlockingRegion:
        """As `Display.overlay`."""
        return BlockingRegion(self._target.overlay, self._member)
