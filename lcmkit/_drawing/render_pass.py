"""What is remembered from one frame to the next: when each widget appeared, and its picture."""

import dataclasses
import math
from collections.abc import Callable, Coroutine, Hashable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from numbers import Number
from typing import NamedTuple, Protocol, TypeVar, cast

from lcmkit._drawing.canvas import ROUNDING, Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box, Surface
from lcmkit._drawing.widget import Widget
from lcmkit._errors import InputError

Frame_co = TypeVar("Frame_co", covariant=True)
SurfaceT = TypeVar("SurfaceT", bound=Surface)

_CLOCK_STEP = 0.1
"""Seconds by which the wall clock must jump for all to be drawn again."""
_OUR_VALUES = ("lcmkit.widgets.", "lcmkit._text.")
_PLAIN = (str, bytes, Number, Enum, type(None))


class Layer(NamedTuple):
    widget: Widget
    box: Box
    """In cells on character glass, and in pixels on graphic glass."""


class LayerError(Exception):
    """Says which layer raised, and keeps a widget's `OSError` from passing for a link's."""

    def __init__(self, index: int, error: Exception) -> None:
        self.index, self.error = index, error


@contextmanager
def drawing_layer(index: int) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise LayerError(index, error) from error


class Renderer(Protocol[Frame_co]):
    def render_quickly(self, layers: Sequence[Layer]) -> Frame_co | None:
        """The frame, if it is still and so plain that it is quicker to draw than to hand over."""

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[Frame_co, float | None]:
        """The frame, and the `now` at which it next changes. Each layer hides what it covers."""


class _Phase(NamedTuple):
    """How far a widget has got."""

    start: float
    memory: object = None


class _Place(NamedTuple):
    x: int = 0
    y: int = 0
    scenes: tuple[int, ...] = ()


class _Tile(NamedTuple):
    """One widget, drawn."""

    key: Hashable
    surface: Surface
    due: float
    read_by: float
    """When all that scrolls in it has been seen once."""
    names: list[Hashable]
    """What a widget of the next frame may find its phase by, best first."""
    phase: _Phase
    children: list["_Tile"]
    reusable: bool
    """Not if it, or anything in it, could have been changed in place."""


class _Unhashable:
    """Lets a widget with, say, a list in it be found by equality."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return hash(type(self.value))

    def __eq__(self, other: object) -> bool:
        try:
            return isinstance(other, _Unhashable) and [self.value] == [other.value]
        except ValueError:  # It holds a NumPy array.
            return False


class RenderPass:
    """One frame's drawing. It takes over from the last frame only what is still on screen."""

    def __init__(self, now: float = 0, wall: float = 0, last: "RenderPass | None" = None) -> None:
        self._now, self._wall = now, wall
        self._tiles: dict[Hashable, _Tile] = {}
        self._phases: dict[Hashable, _Phase] = {}
        self._old_phases = last._phases if last else {}
        in_step = last and abs(wall - now - (last._wall - last._now)) < _CLOCK_STEP
        self._old_tiles = last._tiles if last and in_step else {}
        self._siblings: list[_Tile] = []
        self._place = _Place()

    def finish(self) -> float | None:
        """Let go of the last frame, and say when this one changes."""
        self._old_tiles, self._old_phases = {}, {}
        due = min((tile.due for tile in self._siblings), default=math.inf)
        return None if due == math.inf else due

    def draw(
        self, widget: Widget, parent: SurfaceT, box: Box, background: Color | None = None
    ) -> SurfaceT:
        """The widget on a surface of its own, to be pasted into `parent`."""
        identity = _key(widget)
        beneath = parent.beneath(box) if parent.shows_through and background is None else None
        key = (identity, box.width, box.height, background, parent.look, beneath)
        tile = self._old_tiles.get(key)
        if tile and self._now < tile.due - ROUNDING / 2:
            self._keep_all(tile)
        else:
            surface = parent.blank(box.width, box.height, background, beneath)
            tile = self._draw(widget, identity, key, surface, box)
            self._keep(tile)
        self._siblings.append(tile)
        return cast(SurfaceT, tile.surface)

    def _draw(
        self, widget: Widget, identity: Hashable, key: Hashable, surface: Surface, box: Box
    ) -> _Tile:
        outer = self._place
        place = _Place(outer.x + box.x, outer.y + box.y, outer.scenes)
        names = [identity]
        if (likeness := widget._phase_key()) is not widget:
            names += [(_key(likeness), place), (_key(likeness), place.scenes)]
        phase = next(filter(None, map(self._old_phases.get, names)), _Phase(self._now))
        canvas = Canvas(surface, self._now - phase.start, self._wall, self._draw_child)
        canvas.memory = phase.memory
        siblings, self._siblings, self._place = self._siblings, [], place
        try:
            _paint(widget, canvas)
        finally:
            children, self._siblings, self._place = self._siblings, siblings, outer
        due = min([self._now + canvas._wait, *(child.due for child in children)])
        reusable = _is_value(widget) and all(child.reusable for child in children)
        read_by, phase = self._now + canvas._unread, _Phase(phase.start, canvas.memory)
        return _Tile(key, surface, due, read_by, names, phase, children, reusable)

    def _draw_child(
        self, canvas: Canvas, widget: Widget, box: Box, background: Color | None
    ) -> None:
        if not isinstance(widget, Widget):  # text or an image, whose widgets lie a layer up
            from lcmkit.widgets._content import as_widget

            widget = as_widget(widget)
        parent, place = canvas._surface, self._place
        if canvas._scene:
            self._place = place._replace(scenes=(*place.scenes, canvas._scene))
        parent.paste(self.draw(widget, parent, box, background), box.x, box.y)
        self._place = place
        canvas._unread = max(canvas._unread, self._siblings[-1].read_by - self._now)

    def _keep(self, tile: _Tile) -> None:
        for name in tile.names:
            self._phases[name] = tile.phase
        if tile.reusable:
            self._tiles[tile.key] = tile

    def _keep_all(self, tile: _Tile) -> None:
        self._keep(tile)
        for child in tile.children:
            self._keep_all(child)


def _paint(widget: Widget, canvas: Canvas) -> None:
    """A `draw` that gives something back has mistaken how to draw, and would show nothing."""
    draw: Callable[[Canvas], object] = widget.draw
    if (result := draw(canvas)) is None:
        return
    mistake = f"returned a {type(result).__name__}, which is not shown. Return nothing"
    if isinstance(result, Coroutine):
        result.close()
        mistake = "is async, so it never ran. Make it a plain def"
    raise InputError(
        f"{type(widget).__name__}.draw {mistake}, and paint with canvas.draw(widget), "
        "canvas.text(text) and the like."
    )


def _is_value(thing: object) -> bool:
    """Whether all that is equal to it, now or later, draws the same."""
    kind = type(thing)
    if kind.__module__.startswith(_OUR_VALUES) or isinstance(thing, _PLAIN):
        return True  # a widget inside one of ours is judged when it is drawn
    if isinstance(thing, tuple | frozenset):
        return all(map(_is_value, thing))
    options = vars(kind).get("__dataclass_params__")
    if not (options and options.frozen and options.eq and dataclasses.is_dataclass(thing)):
        return False
    fields = dataclasses.fields(thing)
    return all(field.compare and _is_value(getattr(thing, field.name)) for field in fields)


def _key(value: object) -> Hashable:
    try:
        hash(value)
    except TypeError:
        return _Unhashable(value)
    return value
