"""All that the server does, with no I/O and no clock. Time is passed in, as a count of ticks."""

import math
from collections.abc import Callable
from typing import NamedTuple

from lcmkit._serve.lcdproc.grid import CellGrid
from lcmkit._serve.lcdproc.layout import GridLayout
from lcmkit._serve.lcdproc.menu_commands import MenuCommands
from lcmkit._serve.lcdproc.menus import ClientMenus
from lcmkit._serve.lcdproc.model import (
    TICKS_PER_SECOND,
    ClientScreen,
    LcdprocClient,
    LightWish,
    Priority,
)
from lcmkit._serve.lcdproc.motion import Motion
from lcmkit._serve.lcdproc.reservations import MENU_KEY, KeyReservations
from lcmkit._serve.lcdproc.rotation import ScreenRotation
from lcmkit._serve.lcdproc.screen_commands import ScreenCommands
from lcmkit._serve.lcdproc.widget_commands import WidgetCommands
from lcmkit._serve.lcdproc.words import Decode, RefusedError, cell_text, check_usage, whole_number
from lcmkit._version import __version__
from lcmkit.widgets import Widget
from lcmkit_protocols import Cursor
from lcmkit_protocols.keys import Key
from lcmkit_protocols.lcdproc import decode_text, greeting, split_words

_KEY_NAMES = {
    "up": "Up",
    "down": "Down",
    "left": "Left",
    "right": "Right",
    "enter": "Enter",
    "back": MENU_KEY,
    "ccw": "Up",
    "cw": "Down",
}
_SCREEN_STEPS = {"Right": 1, "Left": -1, "cw": 1, "ccw": -1}
_NOTE_TICKS = 4
_MENU_IDLE_TICKS = 60 * TICKS_PER_SECOND
_PULSES = {"blink": 2, "flash": 1}
"""The light is inverted for that many ticks, one time in eight."""


class Outlook(NamedTuple):
    """What should be on the glass. None leaves a thing to the other front ends."""

    content: CellGrid | Widget | None = None
    light: bool | None = None
    cursor: Cursor | None = None


class LcdprocServer:
    """`duration` is a screen's usual turn.

    Without `backlight` clients cannot change the light, and without `pulses` it never blinks.
    `back` labels a row that leads out of each menu, for keys that have no other way.
    """

    def __init__(
        self,
        size: tuple[int, int],
        *,
        duration: int = 4 * TICKS_PER_SECOND,
        rotate: bool = True,
        heartbeat: bool = True,
        backlight: bool = True,
        pulses: bool = True,
        back: str | None = None,
        decode: Decode = decode_text,
    ) -> None:
        self._size, self._heartbeat, self._backlight = size, heartbeat, backlight
        self._pulses, self._decode = pulses, decode
        self._now = self._note_ends = self._menu_used = 0
        self._note = ""
        self._rotation = ScreenRotation(rotate=rotate)
        self._keys = KeyReservations()
        self._menus = ClientMenus(back)
        self._menu_screen = ClientScreen("", None, priority=Priority.HIDDEN)
        self._rotation.add(self._menu_screen)
        screens = ScreenCommands(self._rotation, size, duration)
        widgets, menus = WidgetCommands(decode), MenuCommands(self._menus, decode)
        self._commands: dict[str, Callable[[LcdprocClient, list[str]], None]] = {
            "hello": self._hello,
            "bye": lambda client, _: self.disconnect(client, self._now),
            "noop": lambda client, _: client.say("noop complete"),
            "client_set": self._client_set,
            "info": _info,
            "backlight": _backlight,
            "output": _output,
            "sleep": _sleep,
            "test_func": _echo,
            "client_add_key": self._keys.add,
            "client_del_key": self._keys.delete,
            "screen_add": screens.add,
            "screen_del": screens.delete,
            "screen_set": screens.set,
            "widget_add": widgets.add,
            "widget_del": widgets.delete,
            "widget_set": widgets.set,
            "menu_add_item": menus.add_item,
            "menu_del_item": menus.delete_item,
            "menu_set_item": menus.set_item,
            "menu_goto": menus.goto,
            "menu_set_main": menus.set_main,
        }

    def handle(self, client: LcdprocClient, line: bytes, now: int) -> None:
        """Obey one line, and answer it."""
        self._pass_time(now)
        try:
            name, *words = [word.decode("latin-1") for word in split_words(line)] or ["(null)"]
        except ValueError:
            client.complain("Could not parse command")
            return
        try:
            if name not in self._commands:
                raise RefusedError(f'Invalid command "{name}"')
            if not client.greeted and name not in ("hello", "bye", "test_func"):
                raise RefusedError(f'Function returned error "{name}"')
            self._commands[name](client, words)
        except RefusedError as refusal:
            client.complain(refusal)

    def disconnect(self, client: LcdprocClient, now: int) -> None:
        self._pass_time(now)
        self._rotation.remove(*client.screens.values())
        self._keys.forget(client)
        self._menus.forget(client)
        client.gone = True

    def press(self, key: Key, now: int) -> None:
        """Take one event of the display's keys."""
        self._pass_time(now)
        self._menu_used, name = now, _name_for_clients(key)
        in_menu = self._menus.is_open
        if name and self._keys.deliver(name, None if in_menu else self._rotation.shown.owner):
            return
        if in_menu:
            self._menus.press(key)
        elif name == MENU_KEY:
            self._menus.open()
        elif name == "Enter":
            self._rotation.rotating = not self._rotation.rotating
            self._show_note("Rotate" if self._rotation.rotating else "Hold")
        elif name and (step := _SCREEN_STEPS.get(name) or _SCREEN_STEPS.get(key.name)):
            self._rotation.step(step)
            self._show_note("Next" if step > 0 else "Prev")

    def look(self, now: int) -> tuple[Outlook, float]:
        """What should be on the glass, and the tick at which that may change by itself."""
        self._pass_time(now)
        menu_due = self._run_menu()
        due, screen = min(self._rotation.choose(), menu_due), self._rotation.shown
        if screen is self._menu_screen:
            return Outlook(self._menus.widget(), self._backlight or None), due
        if not screen.owner:
            return Outlook(), due
        motion = Motion(now)
        layout = GridLayout(self._size, motion)
        layout.screen(screen)
        if self._heartbeat and screen.heartbeat:
            layout.heartbeat()
        if now < self._note_ends:
            layout.note(self._note)
            due = min(due, self._note_ends)
        wish = screen.light if screen.owner.light == LightWish() else screen.owner.light
        wish = wish if self._pulses else LightWish(wish.on)
        light = _light(wish, motion) if self._backlight else None
        return Outlook(layout.grid(), light, self._cursor(screen)), min(due, motion.due)

    def _pass_time(self, now: int) -> None:
        self._now = now
        self._rotation.pass_time(now)

    def _run_menu(self) -> float:
        """It closes when idle, or a client could cover a display that has no keys for ever."""
        if self._menu_screen.priority is Priority.HIDDEN:
            self._menu_used = self._now
        if self._now >= self._menu_used + _MENU_IDLE_TICKS:
            self._menus.close()
        self._menus.refresh()
        self._menu_screen.priority = Priority.MENU if self._menus.is_open else Priority.HIDDEN
        return self._menu_used + _MENU_IDLE_TICKS if self._menus.is_open else math.inf

    def _cursor(self, screen: ClientScreen) -> Cursor | None:
        column, row = screen.cursor_x - 1, screen.cursor_y - 1
        if screen.cursor == "off" or column >= self._size[0] or row >= self._size[1]:
            return None
        return Cursor(column, row, screen.cursor != "block", screen.cursor != "under")

    def _show_note(self, text: str) -> None:
        self._note, self._note_ends = f"| {text}", self._now + _NOTE_TICKS

    def _hello(self, client: LcdprocClient, words: list[str]) -> None:
        if words:
            client.complain("extra parameters ignored")
        client.greeted = True
        client.say(greeting(*self._size).decode())

    def _client_set(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 2, 2, "client_set -name <name>")
        if words[0].removeprefix("-") == "name":
            client.name, self._menus.stale = cell_text(words[1], self._decode), True
            client.say("success")
        else:
            for word in words:
                client.complain(f"invalid parameter ({word.removeprefix('-')})")


def _name_for_clients(key: Key) -> str | None:
    """Clients know no release or long press. Holding Enter is Escape, for a knob that has none."""
    if key.name == "enter":
        return {"click": "Enter", "hold": MENU_KEY}.get(key.kind)
    repeats = key.name in ("up", "down", "left", "right") and key.kind in ("hold", "repeat")
    if key.kind == "press" or repeats:
        return _KEY_NAMES.get(key.name, key.name.encode().decode("latin-1"))
    return None


def _light(wish: LightWish, motion: Motion) -> bool | None:
    if not wish.pulse:
        return wish.on
    return (wish.on is not False) != (motion.count(_PULSES[wish.pulse]) % 8 == 7)


def _info(client: LcdprocClient, words: list[str]) -> None:
    if words:
        client.complain("Extra arguments ignored...")
    client.say(f"lcmkit {__version__}")


def _backlight(client: LcdprocClient, words: list[str]) -> None:
    check_usage(words, 1, 1, "backlight {on|off|toggle|blink|flash}")
    client.light = client.light.after(words[0])
    client.say("success")


def _output(client: LcdprocClient, words: list[str]) -> None:
    """It is for a board's spare outputs, which lcmkit does not drive."""
    check_usage(words, 1, 1, "output {on|off|<num>}")
    if words[0] not in ("on", "off") and whole_number(words[0]) is None:
        raise RefusedError("invalid parameter...")
    client.say("success")


def _sleep(client: LcdprocClient, words: list[str]) -> None:
    """LCDd does not sleep either."""
    check_usage(words, 1, 1, "sleep <secs>")
    if (seconds := whole_number(words[0])) is None:
        raise RefusedError("invalid parameter...")
    client.say(f"sleeping {max(1, min(seconds, 60))} seconds")
    client.complain("ignored (not fully implemented)")


def _echo(client: LcdprocClient, words: list[str]) -> None:
    for number, word in enumerate(["test_func", *words]):
        client.say(f"test_func_func:  {number} -> {word}")
