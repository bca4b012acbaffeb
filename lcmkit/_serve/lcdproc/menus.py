"""Run clients' menus on lcmkit's own, and tell each client what the user does in its part."""

from lcmkit._serve.lcdproc.menu_items import TICKS, ClientItem
from lcmkit._serve.lcdproc.model import LcdprocClient
from lcmkit.menu import MenuEvent, MenuState, Submenu
from lcmkit.widgets import Widget
from lcmkit_protocols.keys import Key

TOP = "_client_menu_"
_EDITORS = ("slider", "numeric")


class ClientMenus:
    def __init__(self, back: str | None) -> None:
        self._back = back
        self.items: dict[LcdprocClient, dict[str, ClientItem]] = {}
        self.stale = False
        """Items have changed since the open menu was made from them."""
        self._state: MenuState | None = None
        self._main: ClientItem | None = None
        self._target: ClientItem | None = None
        """Where the last jump went. It shows even if it is hidden, as a wizard's pages are."""
        self._jumping = False
        self._active: ClientItem | None = None
        """The open page or editor, for which a client has heard `enter`."""
        self._by_serial: dict[str, ClientItem] = {}

    @property
    def is_open(self) -> bool:
        return self._state is not None or self._jumping

    def widget(self) -> Widget:
        assert self._state
        return self._state.widget()

    def open(self) -> None:
        if self.items:
            self._enter(MenuState(self._tree(), back=self._back))

    def close(self) -> None:
        self._jumping = False
        if self._state:
            self._enter(self._state.close())

    def goto(self, item: ClientItem) -> None:
        """The jump waits for `refresh`, so that a flood of them costs no more than one."""
        self._target, self._jumping, self.stale = item, True, True

    def set_main(self, item: ClientItem | None) -> None:
        self._main, self.stale = item, True

    def remove(self, item: ClientItem) -> None:
        """A client's own menu goes with the last item in it."""
        if item.parent and not item.parent.parent and len(item.parent.members) == 1:
            item = item.parent
        family = item.family()
        if self._main in family:
            self._main = None
        if self._target in family:
            self._target, self._jumping = None, False
        for member in family:
            del self.items[item.owner][member.id]
        if item.parent:
            item.parent.members.remove(item)
        else:
            del self.items[item.owner]
        self.stale = True

    def forget(self, client: LcdprocClient) -> None:
        if client in self.items:
            self.remove(self.items[client][TOP])

    def refresh(self) -> None:
        """Bring an open menu up to date with what clients have changed."""
        if not (self.stale and self.is_open):
            return
        if not self.items:
            self.close()
            return
        tree = self._tree()
        state = self._state.update(tree) if self._state else MenuState(tree, back=self._back)
        if self._jumping and self._target:
            self._report_all(state)
            state = state.goto(self._target.serial)
            if self._target.kind in _EDITORS:
                self._report_all(state)
                state = state.press("enter")
        self._jumping = False
        self._enter(state)

    def press(self, key: Key) -> None:
        self.refresh()
        if not self._state:
            return
        before, depth, state = self._active, len(self._state._path), self._state.press(key)
        kinds = {event.kind: self._by_serial.get(event.id) for event in state.events}
        editor = before if before and before.kind in _EDITORS and not state._edit else None
        if editor and "cancel" not in kinds:
            if editor.kind == "numeric" and "change" not in kinds:
                editor.tell("update", editor.options["value"])
            self._follow(state, editor, "next")
        elif done := kinds.get("select") or kinds.get("change"):
            self._follow(state, done, "next")
        elif before and (editor or len(state._path) < depth):
            self._follow(state, before, "prev")
        else:
            self._enter(state)

    def _follow(self, state: MenuState, item: ClientItem, link: str) -> None:
        """Go where the item says that the user goes after it, or back from it."""
        self._report_all(state)
        target = item.options[link]
        if target == "_quit_":
            state = state.close()
        elif target == "_close_" and link == "next" and item.kind not in _EDITORS:
            state = state.press("back")
        elif target in self.items[item.owner]:
            self._state = None if state.closed else state
            self.goto(self.items[item.owner][target])
            self.refresh()
            return
        else:
            self._settle(state)
            return
        self._enter(state)

    def _tree(self) -> Submenu:
        self.stale = False
        self._by_serial = {i.serial: i for items in self.items.values() for i in items.values()}
        for client, items in self.items.items():
            items[TOP].options["text"] = client.name
        revealed = self._target.lineage() if self._target else []
        if self._main and (self._main in revealed or not revealed):
            tops = [self._main.as_item(revealed)]
            if isinstance(tops[0], Submenu):
                return tops[0]
        else:
            tops = [items[TOP].as_item(revealed) for items in self.items.values()]
        return Submenu("Menu", tops)

    def _enter(self, state: MenuState) -> None:
        self._report_all(state)
        self._settle(state)

    def _settle(self, state: MenuState) -> None:
        """Clients hear of a move as `leave` for one page or editor, and `enter` for the next."""
        active = None
        if state.closed:
            self._state = self._target = None
        else:
            self._state, active = state, self._by_serial.get(state._pages()[-1].id)
            if state._edit and (item := self._by_serial[state._edit.draft.id]).kind in _EDITORS:
                active = item
        if active is not self._active:
            if self._active:
                self._active.tell("leave")
            if active:
                active.tell("enter")
            self._active = active

    def _report_all(self, state: MenuState) -> None:
        for event in state.events:
            if item := self._by_serial.get(event.id):
                _report(item, event)


def _report(item: ClientItem, event: MenuEvent) -> None:
    """A slider acts at each step, so when its edit is cancelled it has to step back."""
    value = TICKS[event.value] if isinstance(event.value, bool) else event.value
    if event.kind == "select":
        item.tell("select")
    elif item.kind == "slider":
        if event.kind in ("adjust", "cancel") and value != item.options["value"]:
            item.tell("plus" if value > item.options["value"] else "minus", value)
            item.options["value"] = value
    elif event.kind == "change":
        item.options["value"] = value
        item.tell("update", value)
