"""Key links: buttons and encoders on `gpio:` lines, and `evdev:` devices."""

import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from lcmkit._errors import InputError, UnsupportedError, closest
from lcmkit._links import split_link
from lcmkit._links.gpio import HIGHEST_LINE
from lcmkit._links.options import Options
from lcmkit._links.parsed import device_name
from lcmkit_transports.inputs import InputDevice, open_edges, open_evdev

T = TypeVar("T")

USUAL_NAMES = ("up", "down", "left", "right", "enter", "back", "cw", "ccw")
_MOST_LINES = 64  # in one request to the kernel
_HIGHEST_CODE = 0x2FF
_GPIO_OPTIONS = ("changes", "reverse", "debounce", "hold", "repeat", "pull", "active")
_EVDEV_OPTIONS = ("reverse", "hold", "repeat", "grab")
_EVDEV_NAMES = {
    103: "up",
    108: "down",
    105: "left",
    106: "right",
    **dict.fromkeys((28, 96, 0x160, 0x161), "enter"),  # Enter, the keypad's Enter, OK, Select
    **dict.fromkeys((1, 14, 158, 174), "back"),  # Esc, Backspace, Back, Exit
}


@dataclass(frozen=True, kw_only=True)
class KeyLink:
    """Keys that are the levels of numbered lines."""

    buttons: Mapping[int, str]
    encoders: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    changes: int = 4
    reverse: bool = False
    debounce: float = 0.015
    hold: float = 0.6
    repeat: float = 0.1

    @property
    def names(self) -> list[str]:
        turns = (name for encoder in self.encoders for name in turn_names(encoder))
        return [*dict.fromkeys([*self.buttons.values(), *turns])]

    @property
    def lines(self) -> list[int]:
        return [*self.buttons, *(line for pair in self.encoders.values() for line in pair)]

    def directions(self, encoder: str) -> tuple[str, str]:
        """The names for the first line leading, and for the second."""
        clockwise, anticlockwise = turn_names(encoder)
        return (anticlockwise, clockwise) if self.reverse else (clockwise, anticlockwise)


@dataclass(frozen=True, kw_only=True)
class DeviceKeys(KeyLink, ABC):
    """Keys with a transport of their own."""

    device: str = ""
    connect: Callable[[], Awaitable[InputDevice]] | None = None
    """Opens an emulated transport."""

    def claims(self) -> Iterable[str]:
        return ()

    def check_device(self) -> None:
        if not sys.platform.startswith("linux"):
            raise UnsupportedError("gpio: and evdev: keys need Linux. Try them with sim: in front.")

    @abstractmethod
    async def open(self) -> InputDevice: ...


@dataclass(frozen=True, kw_only=True)
class GpioKeys(DeviceKeys):
    pull: Literal["up", "down", "none"] = "up"
    active_low: bool = True

    def claims(self) -> Iterator[str]:
        chip = device_name(self.device or "/dev/gpiochip0")
        return (f"line {line} of {chip}" for line in self.lines)

    async def open(self) -> InputDevice:
        return await open_edges(self.device, self.lines, pull=self.pull, active_low=self.active_low)


@dataclass(frozen=True, kw_only=True)
class EvdevKeys(DeviceKeys):
    """Its lines are key codes. Its encoder has none, since the kernel decodes it."""

    grab: bool

    def claims(self) -> Iterable[str]:
        return [f"evdev:{device_name(self.device)}"] if self.grab else []

    def check_device(self) -> None:
        super().check_device()
        if not self.device:
            raise InputError("Give a name or a path, as in evdev:/dev/input/event0.")

    async def open(self) -> InputDevice:
        return await open_evdev(self.device, grab=self.grab)


def turn_names(encoder: str) -> tuple[str, str]:
    return ("cw", "ccw") if encoder == "encoder" else (f"{encoder}-cw", f"{encoder}-ccw")


def key_name(text: str) -> str:
    """Names are kept plain, so that they can stand in a path, a topic or a terminal."""
    if not re.fullmatch(r"\w[\w-]{0,29}", text):
        raise InputError(f"{text!r:.60} is no name for a key. Use up to 30 letters, digits or -.")
    return text.lower() if text.lower() in (*USUAL_NAMES, "encoder") else text


def by_code(pairs: Iterable[tuple[T, str]], what: str) -> dict[T, str]:
    """Each line's or code's name."""
    names: dict[T, str] = {}
    for code, name in pairs:
        if code in names:
            raise InputError(
                f"{what} {code} is used twice, for {names[code]} and for {name}. "
                "Give each key its own."
            )
        names[code] = name
    return names


def parse_key_link(text: str) -> DeviceKeys:
    """Check a link that has no `sim:`, touching no device."""
    scheme, device, query = split_link(text)
    if scheme == "gpio":
        return _parse_gpio(device, *_read(query, _GPIO_OPTIONS, HIGHEST_LINE))
    if scheme == "evdev":
        return _parse_evdev(device, *_read(query, _EVDEV_OPTIONS, _HIGHEST_CODE))
    raise InputError(
        f"A link to keys starts with gpio: or evdev:, as in gpio:?enter=13, and not {scheme}:. "
        "For keys on a display's own link or board, open the display and use lcd.keys()."
    )


def _read(
    query: str, known: tuple[str, ...], highest: int
) -> tuple[Options, dict[str, tuple[int, ...]]]:
    """The options, and the numbers for each other name."""
    settings, numbers = [], {}
    for item in filter(str.strip, query.split("&")):
        name, _, value = (part.strip() for part in item.partition("="))
        if name.lower() in known:
            settings.append(item)
            continue
        if name.lower() in (*_GPIO_OPTIONS, *_EVDEV_OPTIONS, "keys"):
            raise InputError(f"This kind of link takes no {name}=. Leave it out.")
        # A misspelt option would otherwise become a key.
        nearest = closest(name.lower(), [*known, "encoder"], 0.8)
        if nearest and not name.lower().startswith("encoder"):
            raise InputError(f"Unknown link option {name!r}. Did you mean {nearest[0]}?")
        if (name := key_name(name)) in numbers:
            raise InputError(f"The link gives {name} twice. Leave one out.")
        numbers[name] = tuple(read_number(name, part, highest) for part in value.split(","))
    return Options("&".join(settings), known), numbers


def read_number(name: str, text: str, highest: int) -> int:
    if not re.fullmatch(r"\s*[0-9]{1,9}\s*", text) or int(text) > highest:
        raise InputError(f"The key {name} takes a number from 0 to {highest}, not {text!r}.")
    return int(text)


def _parse_gpio(device: str, options: Options, lines: dict[str, tuple[int, ...]]) -> GpioKeys:
    if not lines:
        raise InputError("The link names no key. Add some, as in gpio:?enter=13&encoder=17,27.")
    for name, given in lines.items():
        allowed = (2,) if name == "encoder" else (1,) if name in USUAL_NAMES else (1, 2)
        if len(given) not in allowed:
            raise InputError(
                f"{name} cannot have {len(given)} of the lines. A button has one and an encoder "
                "two, as in enter=13&encoder=17,27."
            )
    names = by_code(((line, name) for name, given in lines.items() for line in given), "Line")
    if len(names) > _MOST_LINES:
        raise InputError(f"A link takes {_MOST_LINES} lines at most. Split it in two.")
    pulls: dict[str, Literal["up", "down", "none"]] = {"up": "up", "down": "down", "none": "none"}
    pull = options.choice("pull", pulls, "up")
    return GpioKeys(
        device=device,
        buttons={line: name for line, name in names.items() if len(lines[name]) == 1},
        encoders={name: given for name, given in lines.items() if len(given) == 2},
        changes=options.choice("changes", {"1": 1, "2": 2, "4": 4}, KeyLink.changes),
        debounce=_seconds(options, "debounce", 0, 0.5),
        pull=pull,
        active_low=options.choice("active", {"low": True, "high": False}, pull != "down"),
        **_shared(options),
    )


def _parse_evdev(device: str, options: Options, codes: dict[str, tuple[int, ...]]) -> EvdevKeys:
    names = by_code(((code, name) for name, given in codes.items() for code in given), "Code")
    return EvdevKeys(
        device=device,
        buttons=_EVDEV_NAMES | names,
        encoders={"encoder": ()},
        debounce=0,  # the kernel's drivers have done it
        grab=options.flag("grab"),
        **_shared(options),
    )


def _shared(options: Options) -> dict[str, Any]:
    return {
        "reverse": options.flag("reverse"),
        "hold": _seconds(options, "hold", 0.1, 60),
        "repeat": _seconds(options, "repeat", 0.01, 10),
    }


def _seconds(options: Options, name: str, low: float, high: float) -> float:
    def convert(text: str) -> float:
        if not low <= float(text) <= high:
            raise ValueError(text)
        return float(text)

    usual: float = getattr(KeyLink, name)
    return options.parse(name, convert, f"seconds, from {low:g} to {high:g}", usual)
