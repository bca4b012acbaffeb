"""The items of clients' menus: their options, and what each is in lcmkit's menu."""

import itertools
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from lcmkit._serve.lcdproc.model import LcdprocClient
from lcmkit._serve.lcdproc.words import Decode, RefusedError, cell_text, whole_number
from lcmkit.menu import Action, Choice, Item, Number, Submenu, Switch, Value

TICKS = ("off", "on", "gray")
_MOST_STRINGS = 256
_RESULTS = {"none": "_none_", "close": "_close_", "quit": "_quit_"}
_COMMON = {"text": "", "is_hidden": False, "prev": "", "next": ""}
_LIMITS = {"minvalue": 0, "maxvalue": 100}
_ALLOWED = {"allow_caps": True, "allow_noncaps": False, "allow_numbers": True, "allowed_extra": ""}

DEFAULTS: dict[str, dict[str, Any]] = {
    "menu": {},
    "action": {"menu_result": "none"},
    "checkbox": {"value": "off", "allow_gray": False},
    "ring": {"value": 0, "strings": ()},
    "slider": {"value": 25, **_LIMITS, "stepsize": 1, "mintext": "", "maxtext": ""},
    "numeric": {"value": 0, **_LIMITS},
    "alpha": {"value": "", "minlength": 0, "maxlength": 10, "password_char": "", **_ALLOWED},
    "ip": {"value": "", "v6": False},
}
"""The options of each type of item. A default's type says how a client's word is read."""
OPTIONS = frozenset(_COMMON).union(*DEFAULTS.values())

_serials = itertools.count()


@dataclass(eq=False)
class ClientItem:
    id: str
    kind: str
    owner: LcdprocClient
    parent: "ClientItem | None"
    options: dict[str, Any] = field(init=False)
    members: list["ClientItem"] = field(default_factory=list)
    serial: str = field(default_factory=lambda: str(next(_serials)))
    """Its id in lcmkit's menu, where the items of all clients meet."""
    _made: tuple[dict[str, Any], Item] | None = None
    """Kept, so that a change to one item of a large menu does not make them all again."""

    def __post_init__(self) -> None:
        self.options = _COMMON | DEFAULTS[self.kind]

    def lineage(self) -> list["ClientItem"]:
        """The item, and the menus that it is in."""
        return [self, *self.parent.lineage()] if self.parent else [self]

    def family(self) -> list["ClientItem"]:
        """The item, and all that is in it."""
        return [self, *(item for member in self.members for item in member.family())]

    def tell(self, event: str, *value: object) -> None:
        self.owner.say(" ".join(["menuevent", event, self.id, *map(str, value)]))

    def set(self, option: str, word: str, decode: Decode) -> None:
        value = self._read(option, word, decode)
        if value is None:
            raise RefusedError(f'Could not interpret value at option: "-{option}"')
        self.options["next" if option == "menu_result" else option] = value

    def _read(self, option: str, word: str, decode: Decode) -> object:
        match option, self.options[option]:
            case "menu_result", _:
                return _RESULTS.get(word)
            case "value", _ if self.kind == "checkbox":
                return word if word in TICKS else None
            case "strings", _:
                return tuple(cell_text(part, decode) for part in word.split("\t")[:_MOST_STRINGS])
            case _, bool():
                return {"true": True, "false": False}.get(word)
            case _, int():
                return whole_number(word)
        return cell_text(word, decode)

    def as_item(self, revealed: Collection["ClientItem"]) -> Item:
        """Hidden members are left out, unless they are in `revealed`."""
        if self.kind == "menu":
            shown = (m for m in self.members if m in revealed or not m.options["is_hidden"])
            items = [member.as_item(revealed) for member in shown]
            return Submenu(self.options["text"], items, id=self.serial)
        if not self._made or self._made[0] != self.options:
            self._made = dict(self.options), self._make_item()
        return self._made[1]

    def _make_item(self) -> Item:
        options, id = self.options, self.serial
        label, value = options["text"], options.get("value")
        match self.kind, value:
            case "action", _:
                return Action(label, id=id)
            case "checkbox", _ if options["allow_gray"]:
                return Choice(label, value, {tick: tick.title() for tick in TICKS}, id=id)
            case "checkbox", _:
                return Switch(label, value == "on", id=id)
            case "ring", int() if strings := options["strings"]:
                return Choice(label, value % len(strings), dict(enumerate(strings)), id=id)
            case "slider" | "numeric", int():
                low, step = options["minvalue"], max(options.get("stepsize", 1), 1)
                high = max(options["maxvalue"], low)
                return Number(label, max(low, min(value, high)), low, high, step=step, id=id)
            case "alpha" | "ip", str():
                return Value(
                    label, options.get("password_char", "")[:1] * len(value) or value, id=id
                )
        return Value(label, id=id)  # a ring with no strings
