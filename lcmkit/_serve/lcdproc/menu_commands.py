"""`menu_add_item`, `menu_del_item`, `menu_set_item`, `menu_goto` and `menu_set_main`."""

from lcmkit._serve.lcdproc.menu_items import DEFAULTS, OPTIONS, ClientItem
from lcmkit._serve.lcdproc.menus import TOP, ClientMenus
from lcmkit._serve.lcdproc.model import LcdprocClient
from lcmkit._serve.lcdproc.words import Decode, RefusedError, check_room, check_usage

_MOST_ITEMS = 500
_DEEPEST_MENU = 16
_WAYS_OUT = ("_quit_", "_close_", "_none_")


class MenuCommands:
    def __init__(self, menus: ClientMenus, decode: Decode) -> None:
        self._menus, self._decode = menus, decode

    def add_item(self, client: LcdprocClient, words: list[str]) -> None:
        if client.name is None:
            raise RefusedError("You need to give your client a name first")
        usage = "menu_add_item <menuid> <newitemid> <type> [<text>] [<option>]+"
        check_usage(words, 3, None, usage)
        parent_id, id, kind, *rest = words
        items = self._menus.items.setdefault(client, {TOP: ClientItem(TOP, "menu", client, None)})
        parent = items.get(parent_id or TOP)
        if not parent or parent.kind != "menu":
            raise RefusedError("Cannot find menu id")
        if id in items:
            raise RefusedError("Item id already in use")
        if kind not in DEFAULTS:
            raise RefusedError("Invalid menuitem type")
        check_room(range(len(items) - 1), _MOST_ITEMS, "menu items", id)
        if len(parent.lineage()) > _DEEPEST_MENU:
            raise RefusedError(f"Menus nest {_DEEPEST_MENU} deep at most")
        item = items[id] = ClientItem(id, kind, client, parent)
        parent.members.append(item)
        text = rest.pop(0) if rest and not rest[0].startswith("-") else id
        self._set_options(item, ["-text", text, *rest])

    def delete_item(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 2, 2, "menu_del_item <menuid> <itemid>")
        if client not in self._menus.items:
            raise RefusedError("Client has no menu")
        self._menus.remove(self._item(client, *words))
        client.say("success")

    def set_item(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 3, None, "menu_set_item <menuid> <itemid> {<option>}+")
        self._set_options(self._item(client, *words[:2]), words[2:])

    def goto(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 1, 2, "menu_goto <menuid> [<predecessor_id>]")
        item = self._menu(client, words[0])
        if words[1:]:
            try:
                self._link(item, "prev", words[1])
            except RefusedError as refusal:
                client.complain(refusal)
        self._menus.goto(item)
        client.say("success")

    def set_main(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 1, 1, "menu_set_main <menuid>")
        if words[0] == "_main_" or not (words[0] or client in self._menus.items):
            self._menus.set_main(None)
        else:
            self._menus.set_main(self._menu(client, words[0]))
        client.say("success")

    def _menu(self, client: LcdprocClient, id: str) -> ClientItem:
        if item := self._menus.items.get(client, {}).get(id or TOP):
            return item
        raise RefusedError("Cannot find menu id")

    def _item(self, client: LcdprocClient, menu_id: str, id: str) -> ClientItem:
        """The menu must be there, but the item need not be in it."""
        self._menu(client, menu_id)
        if item := self._menus.items[client].get(id):
            return item
        raise RefusedError("Cannot find item")

    def _set_options(self, item: ClientItem, words: list[str]) -> None:
        """Clients count on one `success` for the line, after any complaints."""
        rest = iter(words)
        for word in rest:
            option = word[1:]
            try:
                if not word.startswith("-"):
                    raise RefusedError(f'Found non-option: "{word}"')
                if option not in OPTIONS:
                    raise RefusedError(f'Unknown option: "{word}"')
                if option not in item.options:
                    raise RefusedError(f'Option not valid for menuitem type: "{word}"')
                if (value := next(rest, None)) is None:
                    raise RefusedError(f'Missing value at option: "{word}"')
                if option in ("prev", "next"):
                    self._link(item, option, value)
                else:
                    item.set(option, value, self._decode)
            except RefusedError as refusal:
                item.owner.complain(refusal)
        self._menus.stale = True
        item.owner.say("success")

    def _link(self, item: ClientItem, option: str, target: str) -> None:
        if target not in _WAYS_OUT and target not in self._menus.items[item.owner]:
            role = "predecessor" if option == "prev" else "successor"
            raise RefusedError(f"Cannot find {role} '{target}' for item '{item.id}'")
        if option == "next" and item.kind == "menu":
            raise RefusedError(f"Cannot set successor of '{item.id}': wrong type 'menu'")
        item.options[option] = target
