"""A display's calls with no `await`: each is handed to the display's event loop, and waited for."""

import inspect
import os
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial, wraps
from typing import TYPE_CHECKING, Any, Concatenate, Generic, ParamSpec, Self, TypeVar

import anyio
import anyio.from_thread

from lcmkit._display.display import Display, Region
from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._display.traits import DisplayTraits
from lcmkit._errors import ClosedError, InputError, WrongThreadError
from lcmkit._modules import Module
from lcmkit._threads import call_soon, current_loop

if TYPE_CHECKING:
    from lcmkit._display.blocking_keys import BlockingKeys
    from lcmkit._display.glass import Glass
    from lcmkit._keys.hub import Hub
    from lcmkit.emulator import Emulator
    from lcmkit.menu import MenuEvent, Submenu

P = ParamSpec("P")
T = TypeVar("T")


class _Call(Generic[T]):
    """A call on the event loop that can be cancelled, even before it has begun."""

    def __init__(self, function: Callable[[], Coroutine[Any, Any, T]]) -> None:
        self._function = function
        self._scope: anyio.CancelScope | None = None
        self.ended = False

    async def run(self) -> T:
        with anyio.CancelScope() as self._scope:
            try:
                if not self.ended:
                    return await self._function()
            finally:
                self.ended = True
        raise ClosedError("The call was given up.")

    def cancel(self) -> None:
        self.ended = True
        if self._scope:
            self._scope.cancel()


class BlockingCalls:
    """Something of a display's whose async methods are called through `blocking_method`."""

    def __init__(self, target: Any, owner: "Keeper | Hub") -> None:
        self._target = target
        self._owner = owner

    def _call(self, function: Callable[[], Coroutine[Any, Any, T]]) -> T:
        owner = self._owner
        if owner.process != os.getpid():
            raise ClosedError(
                f"{owner.name} belongs to the parent process. Open it after the fork."
            )
        owner.check_open()
        if _running_loop() is owner.loop.native_token:
            raise WrongThreadError("This would block the display's own event loop. Use await.")
        call = _Call(function)
        try:
            return anyio.from_thread.run(call.run, token=owner.loop)
        except (anyio.RunFinishedError, CancelledError):
            raise ClosedError(f"{owner.name} is closed: its event loop has ended.") from None
        finally:
            if not call.ended:  # as after Ctrl-C. It would live on, and take the next key.
                call_soon(owner.loop.native_token, call.cancel)

    def _call_plain(self, function: Callable[[], T]) -> T:
        """For a function that needs the event loop, though it awaits nothing."""

        async def call() -> T:
            return function()

        return self._call(call)


def blocking_method(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate[BlockingCalls, P], T]:
    """With the signature and the docstring of the async method."""

    @wraps(method)
    def call(self: BlockingCalls, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self._call(partial(method, self._target, *args, **kwargs))

    return call


class BlockingRegion(BlockingCalls):
    """A `Region` with plain calls."""

    _target: Region
    show = blocking_method(Region.show)
    clear = blocking_method(Region.clear)

    @property
    def size(self) -> tuple[int, int]:
        """As `Region.size`."""
        return self._target.size


class BlockingDisplay(BlockingCalls):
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
        self._close = close

    def __repr__(self) -> str:
        return repr(self._target)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self) -> None:
        """Send the last frame, and let go of the device. A second call does nothing."""
        if self._close is None:
            raise InputError("This display closes with the block or the file that opened it.")
        self._close()

    def region(self, x: int, y: int, width: int, height: int) -> BlockingRegion:
        """A part of the screen for one thread to own, in the units of `size`."""
        return BlockingRegion(self._target.region(x, y, width, height), self._owner)

    def keys(self, *, in_menus: bool = False) -> "BlockingKeys":
        """As `Display.keys`, but it listens at once. `with` is optional."""
        from lcmkit._display.blocking_keys import BlockingKeys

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
        if inspect.iscoroutinefunction(on_event):
            raise InputError("Here on_event must be a plain function. Leave async out.")
        session = self._call_plain(partial(self._target._menu_session, menu, on_event, idle, start))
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
    def key_names(self) -> tuple[str, ...]:
        """As `Display.key_names`."""
        return self._target.key_names

    @property
    def overlay(self) -> BlockingRegion:
        """As `Display.overlay`."""
        return BlockingRegion(self._target.overlay, self._owner)

    @property
    def traits(self) -> DisplayTraits:
        """As `Display.traits`."""
        return self._target.traits

    @property
    def glass(self) -> "Glass":
        """As `Display.glass`."""
        return self._target.glass

    @property
    def module(self) -> Module:
        """As `Display.module`."""
        return self._target.module

    @property
    def size(self) -> tuple[int, int]:
        """As `Display.size`."""
        return self._target.size

    @property
    def emulated(self) -> bool:
        """As `Display.emulated`."""
        return self._target.emulated

    @property
    def emulator(self) -> "Emulator":
        """As `Display.emulator`."""
        return self._target.emulator

    @property
    def state(self) -> LinkState:
        """As `Display.state`."""
        return self._target.state

    @property
    def fault(self) -> Exception | None:
        """As `Display.fault`."""
        return self._target.fault


def _running_loop() -> object:
    try:
        return current_loop()
    except RuntimeError:
        return None
