"""`screen_add`, `screen_del` and `screen_set`."""

from lcmkit._serve.lcdproc.model import ClientScreen, LcdprocClient, Priority
from lcmkit._serve.lcdproc.rotation import ScreenRotation
from lcmkit._serve.lcdproc.words import RefusedError, check_room, check_usage, leading_number

_MOST_SCREENS = 100
_PRIORITIES = {priority.name.lower(): priority for priority in Priority if priority < Priority.MENU}
_OPTIONS = {
    "name": "name",
    "wid": "width",
    "hgt": "height",
    "priority": "prio",
    "duration": "int",
    "timeout": "int",
    "heartbeat": "type",
    "backlight": "type",
    "cursor": "type",
    "cursor_x": "xpos",
    "cursor_y": "ypos",
}
_SET_USAGE = " ".join(["screen_set <id>", *(f"[-{o} <{value}>]" for o, value in _OPTIONS.items())])


class ScreenCommands:
    def __init__(self, rotation: ScreenRotation, size: tuple[int, int], duration: int) -> None:
        self._rotation, self._size, self._duration = rotation, size, duration

    def add(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 1, 1, "screen_add <screenid>")
        if words[0] in client.screens:
            raise RefusedError("Screen already exists")
        check_room(client.screens, _MOST_SCREENS, "screens", words[0])
        client.screens[words[0]] = ClientScreen(words[0], client, *self._size, self._duration)
        self._rotation.add(client.screens[words[0]])
        client.say("success")

    def delete(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 1, 1, "screen_del <screenid>")
        screen = find_screen(client, words[0], "Unknown")
        client.say("success")
        self._rotation.remove(screen)

    def set(self, client: LcdprocClient, words: list[str]) -> None:
        """Clients count on a reply for each option."""
        check_usage(words, 1, None, _SET_USAGE)
        if len(words) == 1:
            raise RefusedError("What do you want to set?")
        screen, rest = find_screen(client, words[0], "Unknown"), iter(words[1:])
        for word in rest:
            option = word.removeprefix("-")
            try:
                if option not in _OPTIONS:
                    raise RefusedError("invalid parameter")
                if (value := next(rest, None)) is None:
                    raise RefusedError(f"-{option} requires a parameter")
                _set_option(screen, option, value)
                client.say("success")
            except RefusedError as refusal:
                client.complain(refusal)


def find_screen(client: LcdprocClient, id: str, adjective: str) -> ClientScreen:
    if id not in client.screens:
        raise RefusedError(f"{adjective} screen id")
    return client.screens[id]


def _set_option(screen: ClientScreen, option: str, value: str) -> None:
    """Most bad values are passed over in silence, since clients send some, such as `heart`."""
    number = leading_number(value)
    match option:
        case "wid" if number > 0:
            screen.width = number
        case "hgt" if number > 0:
            screen.height = number
        case "priority":
            screen.priority = _priority(value, number)
        case "duration" if number > 0:
            screen.duration = number
        case "timeout" if number > 0:
            screen.timeout = number
        case "heartbeat" if value in ("on", "off", "open"):
            screen.heartbeat = value != "off"
        case "backlight":
            if value not in ("on", "off", "toggle", "blink", "flash", "open"):
                raise RefusedError("unknown backlight mode")
            screen.light = screen.light.after(value)
        case "cursor" if value in ("off", "on", "under", "block"):
            screen.cursor = value
        case "cursor_x":
            screen.cursor_x = _cursor_place(number, screen.width)
        case "cursor_y":
            screen.cursor_y = _cursor_place(number, screen.height)


def _priority(word: str, number: int) -> Priority:
    if number >= 192:
        return Priority.BACKGROUND
    if number >= 1:
        return Priority.INFO if number > 64 else Priority.FOREGROUND
    if word not in _PRIORITIES:
        raise RefusedError("invalid argument at -priority")
    return _PRIORITIES[word]


def _cursor_place(number: int, most: int) -> int:
    if not 1 <= number <= most:
        raise RefusedError("Cursor position outside screen")
    return number
