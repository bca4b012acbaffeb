"""What clients have made: screens, and the widgets on them. Times are in ticks."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

TICKS_PER_SECOND = 8


class Priority(IntEnum):
    HIDDEN = 0
    BACKGROUND = 1
    INFO = 2
    FOREGROUND = 3
    ALERT = 4
    INPUT = 5
    MENU = 6
    """The server's own, which no client can ask for."""


class LightWish(NamedTuple):
    """What a client or a screen asks of the backlight. With neither field set, it is open."""

    on: bool | None = None
    pulse: str | None = None

    def after(self, word: str) -> "LightWish":
        match word:
            case "on" | "off":
                return LightWish(word == "on")
            case "toggle":
                return LightWish(self.on is False)
            case "blink" | "flash":
                return LightWish(self.on, word)
            case "open":
                return LightWish()
        return self


@dataclass(eq=False)
class LcdprocClient:
    write: Callable[[bytes], None]
    """Takes a whole line, and must not wait."""
    greeted: bool = False
    gone: bool = False
    name: str | None = None
    light: LightWish = LightWish()  # noqa: RUF009 (a tuple)
    screens: dict[str, "ClientScreen"] = field(default_factory=dict)
    widgets: set["ClientWidget"] = field(default_factory=set)

    def say(self, line: str) -> None:
        """An ID may hold a line end, which must not pass for the end of a reply."""
        self.write(line.replace("\n", r"\n").replace("\r", r"\r").encode("latin-1") + b"\n")

    def complain(self, reason: object) -> None:
        self.say(f"huh? {reason}")


@dataclass(eq=False)
class ClientWidget:
    id: str
    kind: str
    frame: "ClientWidget | None" = None
    values: tuple[int | str, ...] | None = None
    """What `widget_set` gave, in its order. Until then, the widget draws nothing."""
    members: list["ClientWidget"] = field(default_factory=list)


@dataclass(eq=False)
class ClientScreen:
    id: str
    owner: LcdprocClient | None
    """None for the server's own two: the menu, and what other front ends show."""
    width: int = 0
    height: int = 0
    duration: int = 0
    priority: Priority = Priority.INFO
    timeout: int | None = None
    """How much longer it may be on the glass."""
    heartbeat: bool = True
    light: LightWish = LightWish()  # noqa: RUF009 (a tuple)
    cursor: str = "off"
    cursor_x: int = 1
    cursor_y: int = 1
    members: list[ClientWidget] = field(default_factory=list)
    """The widgets that are in no frame, oldest first."""
    by_id: dict[str, list[ClientWidget]] = field(default_factory=dict)
    """An ID may be used again. The oldest widget is the one that it names."""

    def tell(self, event: str) -> None:
        if self.owner:
            self.owner.say(f"{event} {self.id}")
