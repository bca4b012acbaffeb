"""Where the user is in a menu, as a pure function of the keys."""

from copy import copy
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self

from lcmkit._drawing import checks
from lcmkit._errors import InputError, unknown
from lcmkit.menu._items import Action, Item, Setting, Submenu, Switch, Value, is_way_out
from lcmkit.menu._view import MenuRow, MenuView
from lcmkit.widgets import Widget
from lcmkit_protocols.keys import Key

_MOVES = {"up": -1, "ccw": -1, "down": 1, "cw": 1}
_STEPS = {"up": 1, "cw": 1, "down": -1, "ccw": -1}
_FAST_DETENT = 0.06
"""Seconds. Detents that follow each other sooner are one fast turn."""
_EXACT_DETENTS, _DETENTS_PER_STRIDE = 3, 2


class MenuEvent(NamedTuple):
    """What the user did, and the `id` of the item."""

    kind: Literal["change", "select", "adjust", "cancel", "enter", "leave"]
    id: str
    value: Any = None
    """For `change` the new value, for `adjust` the one on trial, and for `cancel` the old one."""


class _Edit(NamedTuple):
    before: Any
    draft: Setting


class _Turn(NamedTuple):
    """The detents that a knob has made quickly, and in one direction."""

    name: str = ""
    last_at: float = 0
    detents: int = 0

    def after(self, name: str, at: float | None) -> "_Turn":
        if at is None or name not in ("cw", "ccw"):
            return _Turn()
        goes_on = name == self.name and at - self.last_at < _FAST_DETENT
        return _Turn(name, at, self.detents + 1 if goes_on else 0)


class MenuState:
    """An open menu. Each method returns a new state, whose `events` say what that call did.

    `back` is the label of a row that leads out of each submenu, for keys that have no other way.
    """

    def __init__(self, menu: Submenu, *, back: str | None = None) -> None:
        self._menu = _checked(menu)
        self._back = None if back is None else Action(checks.text("back", back), then="back")
        self._path: tuple[int, ...] = (0,)  # the selected row at each level, or none once closed
        self._edit: _Edit | None = None
        self._turn = _Turn()
        self._events: tuple[MenuEvent, ...] = (MenuEvent("enter", menu.id),)

    @property
    def menu(self) -> Submenu:
        """The menu, with every change that has been confirmed."""
        return self._menu

    @property
    def events(self) -> tuple[MenuEvent, ...]:
        """What the call that made this state did."""
        return self._events

    @property
    def closed(self) -> bool:
        """Whether the menu has been left."""
        return not self._path

    @property
    def selected(self) -> Item | None:
        """The selected item, or None if the menu is closed or its list is empty."""
        rows = self._rows(self._pages()[-1]) if self._path else ()
        return rows[self._path[-1]] if rows else None

    def press(self, key: Key | str, *, at: float | None = None) -> Self:
        """Return the state after one key event. A key's name alone stands for a click.

        Given `at`, the event's time in seconds, a fast turn moves a number by larger steps.
        """
        state = self._next()
        for name, kind in Key.tap(key) if isinstance(key, str) else [key]:
            if state.closed:
                break
            if name in _MOVES and kind in ("press", "hold", "repeat"):
                state._turn = state._turn.after(name, at)
                state._move(name)
            elif (name, kind) in (("back", "press"), ("left", "press"), ("enter", "hold")):
                state._go_back()
            elif (name, kind) == ("right", "press") and isinstance(state.selected, Action):
                continue  # a joystick slips sideways too easily
            elif (name, kind) in (("enter", "click"), ("right", "press")):
                state._choose()
        return state

    def update(self, menu: Submenu) -> Self:
        """Swap in another menu. The selection stays on its item, by id, if that is still there."""
        state, page, path = self._next(), _checked(menu), []
        for old_page, index in zip(self._pages(), self._path, strict=False):
            old_rows, rows = self._rows(old_page), self._rows(page)
            old = old_rows[index] if old_rows else None
            alike = [n for n, row in enumerate(rows) if (type(row), row.id) == _identity(old)]
            nearest = min(alike, key=lambda n: abs(n - index), default=None)
            path.append(max(min(index, len(rows) - 1), 0) if nearest is None else nearest)
            if nearest is None or not isinstance(below := rows[nearest], Submenu):
                break
            page = below
        state._leave_to(len(path))
        state._menu, state._path = menu, tuple(path)
        if edit := state._edit:
            state._edit = _carried_over(edit, state.selected)
            if not state._edit:
                state._tell("cancel", edit.draft, edit.before)
        return state

    def goto(self, id: str) -> Self:
        """Open the submenu with this id, or select any other item."""
        places: dict[str, tuple[int, ...]] = {self._menu.id: (0,)}
        for path, item in self._menu._walk():
            places[item.id] = (*path, 0) if isinstance(item, Submenu) else path
        if id not in places:
            raise unknown("menu item", id, places)
        state, path = self._next(), places[id]
        state._cancel()
        shared = min(len(path), len(self._path))
        while shared and path[: shared - 1] != self._path[: shared - 1]:
            shared -= 1
        state._leave_to(shared)
        state._path = path
        for page in state._pages()[shared:]:
            state._tell("enter", page)
        return state

    def close(self) -> Self:
        """Cancel any edit, and leave every level."""
        state = self._next()
        state._leave_to(0)
        return state

    def widget(self) -> Widget:
        """The picture of it, for any glass. Live values are read now."""
        if self.closed:
            raise InputError("The menu is closed, so it has no picture. Check `closed` first.")
        page, selected = self._pages()[-1], self._path[-1]
        items = list(self._rows(page))
        if self._edit:
            items[selected] = self._edit.draft
        rows = (MenuRow(item.label, item._text(), isinstance(item, Submenu)) for item in items)
        return MenuView(page.label, tuple(rows), selected, editing=bool(self._edit))

    @property
    def _is_live(self) -> bool:
        items = self._pages()[-1].items
        return any(isinstance(item, Value) and callable(item.value) for item in items)

    def _pages(self) -> list[Submenu]:
        """Those that are open, outermost first."""
        pages = [self._menu]
        for index in self._path[:-1]:
            page = pages[-1].items[index]
            assert isinstance(page, Submenu)
            pages.append(page)
        return pages

    def _rows(self, page: Submenu) -> tuple[Item, ...]:
        if self._back and not any(map(is_way_out, page.items)):
            return *page.items, self._back
        return tuple(page.items)

    def _next(self) -> Self:
        """A copy for the methods below to change, before anyone else sees it."""
        state = copy(self)
        state._events = ()
        return state

    def _tell(self, kind: Any, item: Item, value: object = None) -> None:
        self._events += (MenuEvent(kind, item.id, value),)

    def _move(self, name: str) -> None:
        if self._edit:
            before, draft = self._edit
            haste = max(self._turn.detents - _EXACT_DETENTS, 0) // _DETENTS_PER_STRIDE
            if (value := draft._stepped(_STEPS[name] * draft._stride(haste))) != draft.value:
                self._edit = _Edit(before, replace(draft, value=value))
                self._tell("adjust", draft, value)
        else:
            last = len(self._rows(self._pages()[-1])) - 1
            self._path = *self._path[:-1], max(min(self._path[-1] + _MOVES[name], last), 0)

    def _choose(self) -> None:
        item = self.selected
        if self._edit:
            (before, draft), self._edit = self._edit, None
            if draft.value != before:
                self._store(draft)
        elif isinstance(item, Switch):
            self._store(replace(item, value=item._stepped(1)))
        elif isinstance(item, Setting):
            self._edit = _Edit(item.value, item)
        elif isinstance(item, Submenu):
            self._path += (0,)
            self._tell("enter", item)
        elif isinstance(item, Action):
            if item is not self._back:
                self._tell("select", item)
            depth = len(self._path)
            self._leave_to({"stay": depth, "back": depth - 1, "close": 0}[item.then])

    def _store(self, setting: Setting) -> None:
        item: Item = setting
        for page, index in reversed([*zip(self._pages(), self._path, strict=True)]):
            item = replace(page, items=(*page.items[:index], item, *page.items[index + 1 :]))
        assert isinstance(item, Submenu)
        self._menu = item
        self._tell("change", setting, setting.value)

    def _go_back(self) -> None:
        if self._edit:
            self._cancel()
        else:
            self._leave_to(len(self._path) - 1)

    def _cancel(self) -> None:
        if self._edit:
            self._tell("cancel", self._edit.draft, self._edit.before)
            self._edit = None

    def _leave_to(self, depth: int) -> None:
        while len(self._path) > depth:
            self._cancel()
            self._tell("leave", self._pages()[-1])
            self._path = self._path[:-1]


def _checked(menu: object) -> Submenu:
    if not isinstance(menu, Submenu):
        raise InputError(f"A menu is Submenu(title, items) from lcmkit.menu, not {menu!r:.60}.")
    return menu


def _identity(item: Item | None) -> tuple[type, str] | None:
    return (type(item), item.id) if item else None


def _carried_over(edit: _Edit, item: Item | None) -> _Edit | None:
    """The edit on the item as it now is, unless that has gone or no longer takes the value."""
    if not isinstance(item, Setting) or _identity(item) != _identity(edit.draft):
        return None
    try:
        draft = replace(item, value=edit.draft.value)
    except InputError:
        return None
    # An app that follows `adjust` hands the draft back. Any other value is its own change.
    return _Edit(edit.before if item.value == draft.value else item.value, draft)
