"""`widget_add`, `widget_del` and `widget_set`."""

from lcmkit._serve.lcdproc.grid import ICON_CELLS
from lcmkit._serve.lcdproc.model import ClientScreen, ClientWidget, LcdprocClient
from lcmkit._serve.lcdproc.screen_commands import find_screen
from lcmkit._serve.lcdproc.words import (
    Decode,
    RefusedError,
    cell_text,
    check_room,
    check_usage,
    coordinates,
    leading_number,
)

_MOST_WIDGETS = 2000
_DEEPEST_FRAME = 8
_KINDS = ("string", "title", "hbar", "vbar", "pbar", "icon", "num", "scroller", "frame")


class WidgetCommands:
    def __init__(self, decode: Decode) -> None:
        self._decode = decode

    def add(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 3, 5, "widget_add <screenid> <widgetid> <widgettype> [-in <id>]")
        screen_id, id, kind, *more = words
        screen = find_screen(client, screen_id, "Invalid")
        if kind not in _KINDS:
            raise RefusedError("Invalid widget type")
        frame = _frame(screen, more[1:]) if more[:1] in (["in"], ["-in"]) else None
        check_room(client.widgets, _MOST_WIDGETS, "widgets", id)
        widget = ClientWidget(id, kind, frame)
        (frame or screen).members.append(widget)
        screen.by_id.setdefault(id, []).append(widget)
        client.widgets.add(widget)
        client.say("success")

    def delete(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 2, 2, "widget_del <screenid> <widgetid>")
        screen = find_screen(client, words[0], "Invalid")
        widget = _find_widget(screen, words[1], "Invalid")
        (widget.frame or screen).members.remove(widget)
        _forget(client, screen, widget)
        client.say("success")

    def set(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 3, None, "widget_set <screenid> <widgetid> <widget-SPECIFIC-data>")
        widget = _find_widget(find_screen(client, words[0], "Unknown"), words[1], "Unknown")
        widget.values = self._values(widget.kind, words[2:])
        client.say("success")

    def _values(self, kind: str, words: list[str]) -> tuple[int | str, ...]:
        match kind, words:
            case "title", [text]:
                return (self._text(text),)
            case "string", [x, y, text]:
                return *coordinates([x, y]), self._text(text)
            case "hbar" | "vbar", [x, y, dots]:
                return *coordinates([x, y]), leading_number(dots)
            case "pbar", [x, y, cells, permille, *labels] if len(labels) <= 2:
                left, right, *_ = (*map(self._text, labels), "") if labels else ("[", "]")
                return *coordinates([x, y]), *map(leading_number, (cells, permille)), left, right
            case "icon", [x, y, name]:
                place = coordinates([x, y])
                if name.upper() not in ICON_CELLS:
                    raise RefusedError("Invalid icon name")
                return *place, name.upper()
            case "num", [x, digit]:
                return *coordinates([x]), _digit(digit)
            case "scroller", [*box, way, speed, text] if len(box) == 4:
                place, way = coordinates(box), _direction(way, "hmv")
                return *place, way, leading_number(speed), self._text(text)
            case "frame", [*box, way, speed] if len(box) == 6:
                return *coordinates(box), _direction(way, "hv"), leading_number(speed)
        raise RefusedError("Wrong number of arguments")

    def _text(self, word: str) -> str:
        return cell_text(word, self._decode)


def _find_widget(screen: ClientScreen, id: str, adjective: str) -> ClientWidget:
    if id not in screen.by_id:
        raise RefusedError(f"{adjective} widget id")
    return screen.by_id[id][0]


def _frame(screen: ClientScreen, words: list[str]) -> ClientWidget:
    if not words:
        raise RefusedError("Specify a frame to place widget in")
    if words[0] not in screen.by_id or (frame := screen.by_id[words[0]][0]).kind != "frame":
        raise RefusedError("Error finding frame")
    if _depth(frame) > _DEEPEST_FRAME:
        raise RefusedError(f"Frames nest {_DEEPEST_FRAME} deep at most")
    return frame


def _depth(frame: ClientWidget | None) -> int:
    return 1 + _depth(frame.frame) if frame else 0


def _forget(client: LcdprocClient, screen: ClientScreen, widget: ClientWidget) -> None:
    client.widgets.remove(widget)
    screen.by_id[widget.id].remove(widget)
    if not screen.by_id[widget.id]:
        del screen.by_id[widget.id]
    for member in widget.members:
        _forget(client, screen, member)


def _digit(word: str) -> int:
    if not "0" <= word[:1] <= "9":
        raise RefusedError("Invalid number")
    return leading_number(word)


def _direction(word: str, allowed: str) -> str:
    if not word or word[0] not in allowed:
        raise RefusedError("Invalid direction")
    return word[0]
