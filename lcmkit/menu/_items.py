"""The items of a menu. Each is an immutable value."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from numbers import Integral
from typing import Any, Literal

from lcmkit._drawing import checks
from lcmkit._errors import InputError

MAX_ITEMS = 1000
MAX_DEPTH = 20
_MOST_DECIMALS = 6
_LEAST_DETENTS = 50


@dataclass(frozen=True)
class Item:
    label: str
    _: KW_ONLY
    id: str = ""
    """Its name in events. By default, its label."""

    def __post_init__(self) -> None:
        label = checks.text("A label", self.label)
        checks.keep(self, label=label, id=checks.text("An id", self.id) or label)

    def _text(self) -> str:
        """What stands at the right of its row."""
        return ""


@dataclass(frozen=True)
class Action(Item):
    """Something to do. `then` says whether the menu stays, goes back a level or closes."""

    _: KW_ONLY
    then: Literal["stay", "back", "close"] = "stay"

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.keep(self, then=checks.choice("then", self.then, ("stay", "back", "close")))


@dataclass(frozen=True)
class Value(Item):
    """Something to read. A function is called again and again, so it must be quick."""

    value: object | Callable[[], object] = ""

    def _text(self) -> str:
        return str(self.value() if callable(self.value) else self.value)


@dataclass(frozen=True)
class Setting(Item, ABC):
    value: Any

    @abstractmethod
    def _stepped(self, steps: int) -> Any:
        """The value that many steps on."""

    def _stride(self, haste: int) -> int:
        """The steps that one detent takes. `haste` grows as a fast turn goes on."""
        return 1


@dataclass(frozen=True)
class Switch(Setting):
    """On or off. A click changes it."""

    value: bool = False
    _: KW_ONLY
    words: tuple[str, str] = ("Off", "On")

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.flag(f"The value of {self.label}", self.value)
        words = tuple(checks.text("Each word", word) for word in checks.listed("words", self.words))
        if len(words) != 2:
            raise InputError(f"{self.label} takes two words, for off and on, not {len(words)}.")
        checks.keep(self, words=words)

    def _text(self) -> str:
        return self.words[self.value]

    def _stepped(self, steps: int) -> bool:
        return not self.value


@dataclass(frozen=True)
class Choice(Setting):
    """One of a list of options, or of a mapping from each value to its text."""

    options: Sequence[Any] | Mapping[Any, str]

    def __post_init__(self) -> None:
        super().__post_init__()
        given = self.options
        values = tuple(given) if isinstance(given, Mapping) else checks.listed("options", given)
        if not all(isinstance(value, Hashable) for value in values) or len(values) > MAX_ITEMS:
            raise InputError(f"{self.label} takes up to {MAX_ITEMS} options, such as strings.")
        if self.value not in values:
            raise InputError(
                f"{self.value!r:.60} is not an option of {self.label}. "
                f"Give one of {list(values)!r:.200}."
            )
        texts = given.values() if isinstance(given, Mapping) else values
        checks.keep(self, options=dict(zip(values, map(str, texts), strict=True)))

    def _text(self) -> str:
        return str(self.options[self.value])

    def _stepped(self, steps: int) -> Any:
        values = list(self.options)
        return values[(values.index(self.value) + steps) % len(values)]


@dataclass(frozen=True)
class Number(Setting):
    """A number between limits. It shows as many decimals as `step` has, and then `unit`."""

    value: float
    minimum: float
    maximum: float
    _: KW_ONLY
    step: float = 1
    unit: str = ""
    wrap: bool = False
    """A step past one limit leads to the other, as with hours or degrees."""

    def __post_init__(self) -> None:
        super().__post_init__()
        low = checks.number(f"The minimum of {self.label}", self.minimum, -1e15, 1e15)
        high = checks.number(f"The maximum of {self.label}", self.maximum, low, 1e15)
        checks.number(f"The value of {self.label}", self.value, low, high)
        checks.number(f"The step of {self.label}", self.step, 10**-_MOST_DECIMALS, 1e15)
        checks.text("unit", self.unit)
        checks.flag("wrap", self.wrap)

    def _text(self) -> str:
        return f"{self.value:z.{self._decimals()}f}{self.unit}"

    def _stepped(self, steps: int) -> float:
        if self.wrap and self.value == (self.maximum if steps > 0 else self.minimum):
            return self.minimum if steps > 0 else self.maximum
        value = self.value + steps * self.step
        if not isinstance(value, Integral):  # or 0.1 + 0.2 would show its tail
            value = round(value, self._decimals())
        return min(max(value, self.minimum), self.maximum)

    def _stride(self, haste: int) -> int:
        """1, 2, 5, 10 and so on, but never so many that a few detents would cross the range."""
        most = (self.maximum - self.minimum) / self.step / _LEAST_DETENTS
        strides = ((1, 2, 5)[n % 3] * 10 ** (n // 3) for n in range(min(haste, 60) + 1))
        return int(max((stride for stride in strides if stride <= most), default=1))

    def _decimals(self) -> int:
        numbers = self.step, self.value, self.minimum, self.maximum
        exact = (Decimal(f"{number:.{_MOST_DECIMALS}f}").normalize() for number in numbers)
        return max(0, *(-int(number.as_tuple().exponent) for number in exact))


@dataclass(frozen=True)
class Submenu(Item):
    """A list of items. The outermost one is the menu."""

    items: Sequence[Item] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        items = checks.listed("items", self.items)
        if len(items) > MAX_ITEMS:
            raise InputError(f"{self.label} holds {MAX_ITEMS} items at most, not {len(items)}.")
        for item in items:
            if not isinstance(item, Item):
                raise InputError(f"{item!r:.60} is no item. Give one such as Action(label).")
        depth = 1 + max((getattr(item, "_depth", 0) for item in items), default=0)
        if depth > MAX_DEPTH:
            raise InputError(f"Submenus nest {MAX_DEPTH} deep at most. Flatten {self.label}.")
        checks.keep(self, items=items, _depth=depth)
        ids = set()
        for _, item in self._walk():
            if isinstance(item, Value) or is_way_out(item):
                continue  # an app has no need to tell these apart
            if item.id in ids:
                raise InputError(f"Two items are named {item.id!r}. Give one an id= of its own.")
            ids.add(item.id)

    @property
    def values(self) -> dict[str, Any]:
        """The value of each switch, choice and number in it or below it, by id."""
        return {item.id: item.value for _, item in self._walk() if isinstance(item, Setting)}

    def _walk(self, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Item]]:
        """Each item below it, with the indexes that lead there."""
        for index, item in enumerate(self.items):
            yield (*path, index), item
            if isinstance(item, Submenu):
                yield from item._walk((*path, index))


def is_way_out(item: Item) -> bool:
    return isinstance(item, Action) and item.then == "back"
