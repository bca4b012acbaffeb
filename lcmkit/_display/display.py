"""An open display, and a region of one."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from lcmkit._display.facts import DisplayFacts
from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._display.stack import MESSAGE, OVERLAY, REST, SCREEN, Entry
from lcmkit._drawing import Box
from lcmkit._errors import DeviceError, InputError
from lcmkit._errors.checks import duration, flag, fraction, light_color, whole
from lcmkit._panels.panel import Scroll
from lcmkit._ports.base import BasePort
from lcmkit.widgets import Widget
from lcmkit.widgets._content import Content, as_message, as_screen, as_widget, is_large_image
from lcmkit_protocols import Cursor, Light, Step

if TYPE_CHECKING:
    from lcmkit._display.glass import Glass
    from lcmkit._display.idle_light import IdleLight
    from lcmkit._keys.hub import Hub
    from lcmkit._keys.keys import Keys
    from lcmkit.blocking import BlockingDisplay
    from lcmkit.menu import MenuEvent, Submenu

OnError: TypeAlias = Callable[[Exception], object] | None


class Display(DisplayFacts):
    """An open display, made by `open_display`. Any number of tasks may use it at once.

    Each call that changes something returns once the change, or a newer one, has left for the
    glass. If the link stays down for longer than the time-out it raises `DeviceError`, and the
    change is still made when the link comes back.
    """

    def __init__(self, keeper: Keeper) -> None:
        self._keeper = keeper
        self._config = keeper.config
        self._painter = keeper.painter
        self._screen = Box(0, 0, *self.size)
        self._depths = itertools.count(SCREEN + 1)
        self._rests = False
        self._idle_light: IdleLight | None = None
        if self._config.backlight_timeout < math.inf:
            from lcmkit._display import idle_light

            self._idle_light = idle_light.IdleLight(keeper, self._hub)

    @property
    def blocking(self) -> "BlockingDisplay":
        """This display with plain calls, for a callback in another thread."""
        from lcmkit.blocking import BlockingDisplay

        return BlockingDisplay(self)

    async def wait_for(self, state: LinkState) -> None:
        """Wait until the link is in `state`."""
        if not isinstance(state, LinkState):
            raise InputError(f"Wait for a state such as lcmkit.LinkState.UP, not {state!r}.")
        await self._keeper.wait_for(state)

    async def wait_for_change(self, glass: "Glass | None") -> "Glass":
        """Return `self.glass` once it differs from `glass`, in picture, light or link state."""
        await self._keeper.watch(lambda: self.glass != glass)
        return self.glass

    async def show(self, content: Content, *, on_error: OnError = None) -> None:
        """Replace the whole screen, regions too, with text, a Pillow image or a widget.

        A widget that raises after this has returned ends the display's block. With `on_error`, it
        is taken off the glass instead, and that is called with the exception. It may be async.
        """
        await self._keeper.put(_entry(SCREEN, self._screen, content, on_error))

    async def clear(self) -> None:
        """Empty the screen and every region. A display of a file goes back to its own `show`."""
        await self._keeper.put(Entry(SCREEN, self._screen, None))

    async def show_message(
        self, content: Content, seconds: float | None = 2.0, *, on_error: OnError = None
    ) -> None:
        """Cover the screen for a time, or until the next message. Returns once it is shown."""
        entry = _entry(MESSAGE, self._screen, content, on_error, duration("seconds", seconds))
        await self._keeper.put(entry)

    async def clear_message(self) -> None:
        """Take a message away early."""
        await self._keeper.put(Entry(MESSAGE, self._screen, None))

    def region(self, x: int, y: int, width: int, height: int) -> "Region":
        """A part of the screen for one task to own, in the units of `size`."""
        box = Box(whole("x", x), whole("y", y), whole("width", width), whole("height", height))
        columns, rows = self.size
        if not box.fits(columns, rows):
            raise InputError(
                f"A region of {width}x{height} at ({x}, {y}) does not fit. "
                f"Keep it within {columns}x{rows}, and at least 1x1."
            )
        return Region(self._keeper, next(self._depths), box)

    @property
    def overlay(self) -> "Region":
        """A region of the whole screen, which `show` leaves alone.

        It lies over all other regions, and under a menu or a message.
        """
        return Region(self._keeper, OVERLAY, self._screen)

    async def set_backlight(
        self, level: bool | float = True, *, color: str | tuple[int, int, int] | None = None
    ) -> None:
        """Switch the backlight, or an OLED's own light, or dim it from 0 to 1. A colour stays."""
        color = (
            (self._painter.settings.light or Light()).color if color is None else light_color(color)
        )
        light = Light(fraction("The backlight", level), color)
        if self._idle_light:
            await self._keeper.admit()
            self._idle_light.wake()
        await self._set(light=light)

    async def set_contrast(self, level: float) -> None:
        """Set the contrast from 0 to 1, on a chip or a backpack that can."""
        await self._set(contrast=fraction("The contrast", level))

    async def set_cursor(
        self, position: tuple[int, int] | None, *, underline: bool = True, blink: bool = False
    ) -> None:
        """Show the cursor at (column, row), counted from 0. None hides it."""
        if position is None:
            return await self._set(cursor=None)
        if not isinstance(position, tuple | list) or len(position) != 2:
            raise InputError(f"The cursor's place is (column, row) or None, not {position!r}.")
        column, row = whole("column", position[0]), whole("row", position[1])
        return await self._set(
            cursor=Cursor(column, row, flag("underline", underline), flag("blink", blink))
        )

    async def set_power(self, on: bool) -> None:
        """Switch the glass off, to sleep where the chip can, or on again. The picture is kept."""
        await self._set(on=flag("on", on))

    async def set_scroll(self, lines: int, *, top: int = 0, bottom: int = 0) -> None:
        """Have a graphic chip show the picture rolled up by `lines`, between two fixed bands.

        The chip rolls along its own rows, so after a quarter turn the picture rolls left.
        """
        scroll = Scroll(whole("lines", lines), whole("top", top), whole("bottom", bottom))
        await self._set(scroll=scroll)

    async def refresh(self) -> None:
        """Resynchronise and repaint in place now, as the display does by itself now and then."""
        await self._keeper.flush()
        await self._keeper.do(self._keeper.refresh_jobs())

    async def read_status(self) -> dict[str, int]:
        """The chip's status registers by name, on a link that is wired for reading."""
        from lcmkit._links.steps import not_readable

        if not self._config.link.readable:
            raise not_readable()
        status: dict[str, int] = {}

        async def read(port: BasePort) -> None:
            status.update(await port.converse(self._painter.panel.controller.read_status()))

        await self._keeper.do([read])
        return status

    async def send(self, steps: Iterable[Step]) -> bytes:
        """Run steps from `lcmkit_protocols` between two frames, and return what they read.

        The display then assumes nothing about the chip, so its next frame or refresh restates the
        picture and the modes. If a fault cuts the steps short, they are not run again.
        """
        from lcmkit._links.steps import fit_steps

        fitted = fit_steps(steps, self._config.link)
        began, received = False, None

        async def run(port: BasePort) -> None:
            nonlocal began, received
            if not began:
                began = self._painter.panel.stale = True
                received = await port.run(fitted)

        await self._keeper.do([run])
        if received is None:
            raise DeviceError(f"{self._keeper.name}: a fault cut the steps short. Send them again.")
        return received

    def keys(self, *, in_menus: bool = False) -> "Keys":
        """Listen to the keys, in an `async with` block.

        An open menu takes the keys for itself, unless `in_menus` is true.
        """
        from lcmkit._keys.keys import Keys

        return Keys(self._hub, in_menus=flag("in_menus", in_menus))

    async def press_key(self, name: str, *, hold: bool = False) -> None:
        """Click or hold a key from the program: one of `key_names`, or any usual name."""
        await self._keeper.admit()
        await self._hub.press(name, hold=flag("hold", hold))

    async def run_menu(
        self,
        menu: "Submenu | Callable[[], Submenu]",
        on_event: "Callable[[MenuEvent], object] | None" = None,
        *,
        idle: float | None = 30.0,
        start: str | None = None,
    ) -> "Submenu":
        """Cover the screen with a menu until it closes, and return it with its new values.

        Args:
            menu: A `lcmkit.menu.Submenu`, or a function that gives it as it is now.
            on_event: Called with each `MenuEvent`. It may be async.
            idle: Seconds with no key before it closes. None is never.
            start: The id of an item at which to open.
        """
        from lcmkit._display.menu import MenuSession

        return await MenuSession(self._keeper, self._hub, menu, on_event, idle, start).run(on_event)

    @cached_property
    def _hub(self) -> "Hub":
        from lcmkit._keys.hub import Hub
        from lcmkit._keys.on_link import readers

        self._keeper.check_open()
        keeper, wiring = self._keeper, self._config.key_wiring()
        emulated = self.emulator._keys if self.emulated else None
        hub = Hub(keeper.name, keeper.life, wiring, emulated, patient=self._config.patient)
        for reader in readers(hub):
            keeper.read_beside(reader)
        return hub

    def _rest_on(self, widget: Widget | None, on_error: OnError) -> None:
        """What is seen while nothing else is shown. It does not wait for the glass."""
        self._rests = widget is not None
        self._painter.stack.put(Entry(REST, self._screen, widget, on_error=on_error, awaited=False))
        self._keeper.request()

    async def _set(self, **changes: Any) -> None:
        await self._keeper.admit()
        settings = replace(self._painter.settings, **changes)
        self._painter.panel.check(settings)
        self._painter.settings = settings
        await self._keeper.flush()


class Region:
    """A part of the screen, made by `Display.region`.

    It lies over the screen and over older regions. Regions with the same place and size share
    their content.
    """

    def __init__(self, keeper: Keeper, depth: float, box: Box) -> None:
        self._keeper = keeper
        self._depth = depth
        self._box = box

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in the units of the display's `size`."""
        return self._box.width, self._box.height

    async def show(self, content: Content, *, on_error: OnError = None) -> None:
        """Replace what the region shows. `on_error` is as for `Display.show`."""
        await self._keeper.put(_entry(self._depth, self._box, content, on_error))

    async def clear(self) -> None:
        """Let what lies under the region show again."""
        await self._keeper.put(Entry(self._depth, self._box, None))


def _entry(
    depth: float, box: Box, content: Content, on_error: OnError, seconds: float = math.inf
) -> Entry:
    if not (on_error is None or callable(on_error)):
        raise InputError(f"on_error must be a function, not {on_error!r:.60}.")
    if is_large_image(content):
        return Entry(depth, box, None, seconds, on_error, large_image=content)
    widget = {SCREEN: as_screen, MESSAGE: as_message}.get(depth, as_widget)(content)
    return Entry(depth, box, widget, seconds, on_error)
