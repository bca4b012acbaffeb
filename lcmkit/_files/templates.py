"""Widget tables that use values. For any readings, each gives an ordinary tree of widgets."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

from lcmkit import widgets
from lcmkit._drawing import checks
from lcmkit._errors import InputError, unknown
from lcmkit._files.node import Node
from lcmkit._files.places import describe
from lcmkit._files.value_tables import NAME
from lcmkit._files.widget_tables import WidgetReader
from lcmkit._text.glyph import Glyph
from lcmkit._values.definition import Definition
from lcmkit._values.formats import MISSING, parse_format
from lcmkit._values.reading import Reading
from lcmkit.widgets import Widget

_BRACES = re.compile(rf"\{{\{{({NAME}(?::[^{{}}]*)?)\}}\}}|\{{([\w-]+)([:!.\[][^{{}}]*)?\}}")
_PARENTS = ("row", "column", "layers", "pages", "first_that_fits", "table")
_NO_COLOR = "muted"
_UNASKED = object()


class Moment(NamedTuple):
    """All that a screen depends on."""

    readings: Mapping[str, Reading]
    turns: int = 0
    """By how many pages the keys have turned."""
    complain: Callable[[str, str, str], None] = lambda name, wanted, problem: None


Fact = Callable[[Moment], object]


class _Made(NamedTuple):
    widget: Widget
    facts: list[tuple[Fact, object]]
    """What was asked of the moment, and the answers. The widget holds for as long as they do."""


@dataclass(frozen=True, eq=False)
class Template:
    node: Node
    reader: "TemplateReader"
    has_pages: bool

    def at(self, moment: Moment) -> Widget:
        """The very same widget as last time, if nothing that it shows has changed."""
        return self.reader.make(self.node, moment)


class TemplateReader(WidgetReader):
    """A table is first read with no moment, which checks all of it and loads its files.

    With `strict`, braces that look like a value and name none are a mistake.
    """

    def __init__(
        self,
        glyphs: dict[str, Glyph],
        definitions: Mapping[str, Definition],
        *,
        check_only: bool = False,
        strict: bool = False,
    ) -> None:
        super().__init__(glyphs, check_only=check_only)
        self._definitions, self._strict = definitions, strict and bool(definitions)
        self._moment: Moment | None = None
        self._made: dict[int, _Made] = {}
        self._facts: list[tuple[Fact, object]] = []
        self._fonts: dict[str, str] = {}
        self._has_pages = False

    def read_show(self, node: Node, *, whole: bool) -> Widget | Template:
        """A widget, if it will never change."""
        self._facts, self._has_pages = [], False
        widget = self.read(node)
        if self._facts:
            return Template(node, self, self._has_pages)
        return self.read_screen(node) if whole and isinstance(node.value, str) else widget

    def make(self, node: Node, moment: Moment) -> Widget:
        self._moment, self._facts, self._count = moment, [], 0
        return self.read(node) if self._is_wanted(node.value) else widgets.Text("")

    def read(self, node: Node) -> Widget:
        made, moment = self._made.get(id(node.value)), self._moment
        if not (made and moment and all(fact(moment) == seen for fact, seen in made.facts)):
            outer, self._facts = self._facts, []
            try:
                widget = super().read(self._prepared(node))
            except InputError as error:
                if not moment:
                    raise
                moment.complain(f"in {describe(node.place)}", "widget", f"cannot be shown. {error}")
                widget = widgets.Text(MISSING)
            made = self._made[id(node.value)] = _Made(widget, self._facts)
            self._facts = outer
        self._facts += made.facts
        return made.widget

    def _ask(self, fact: Fact, at_first: object) -> Any:
        """Every use of the moment comes through here, so that a change in the answer is noticed."""
        answer = fact(self._moment) if self._moment else at_first
        self._facts.append((fact, answer if self._moment else _UNASKED))
        return answer

    def _prepared(self, node: Node) -> Node:
        """Without `when`, and without the children that it leaves out."""
        if not isinstance(node.value, dict):
            return node
        table = {key: value for key, value in node.value.items() if key != "when"}
        self._check_when(node)
        for parent in filter(table.__contains__, _PARENTS):
            if isinstance(children := table[parent], list):
                wanted = [self._is_wanted(child) for child in children]
                if children and not any(wanted):
                    return replace(node, value="")
                for key in (parent, "sizes") if not all(wanted) else ():
                    table |= {key: list(compress(table[key], wanted))} if key in table else {}
        if "pages" in table and node.place[0] == "displays":
            self._has_pages = True
            table["turns"] = self._ask(lambda moment: moment.turns, 0)
        return replace(node, value=table)

    def _check_when(self, node: Node) -> None:
        if "when" in node and node["when"].of(str).strip("{}") not in self._definitions:
            raise node["when"].error(self._unknown(node["when"].value))

    def _is_wanted(self, child: object) -> bool:
        name = str(child.get("when", "")).strip("{}") if isinstance(child, dict) else ""
        if name not in self._definitions:
            return True
        return bool(self._ask(lambda moment: moment.readings[name].text is not None, True))

    def _table_row(self, node: Node) -> Node:
        if not isinstance(node.value, dict):
            return node
        node.check_keys(["row"], ["when"])
        self._check_when(node)
        return node["row"]

    def _begin(self, name: str, first: Node) -> Callable[..., Widget]:
        value = self._named(first) if name in ("sparkline", "icon") else None
        if name == "sparkline" and value:
            self._ask(partial(_number_of, value), None)  # which complains of text
            history = self._ask(lambda moment: moment.readings[value].history, ())
            return partial(widgets.Sparkline, history)
        if name == "icon" and value:
            return partial(widgets.Icon, self._ask(partial(self._icon_of, value), Glyph([0], " ")))
        if name == "clock":  # A value's % is no directive.
            return partial(widgets.Clock, self._filled(first, lambda text: text.replace("%", "%%")))
        return super()._begin(name, first)

    def _build(self, node: Node, name: str, options: dict[str, Any]) -> Widget:
        """With an end of its scale missing, a bar or a gauge has no level to show."""
        ends = [key for key in ("low", "high") if options.get(key, 0) is None]
        if ends and name in ("bar", "gauge"):
            self._number(node[name])
            rest = {key: options[key] for key in options.keys() - {"low", "high"}}
            return node.build(
                partial(widgets.Bar if name == "bar" else widgets.Gauge, None), rest, node[name]
            )
        return super()._build(node, name, options)

    def _option(self, key: str, node: Node) -> object:
        if key in ("color", "background") and (name := self._named(node)):
            return self._ask(partial(self._color_of, name), _NO_COLOR)
        if key in ("low", "high") and isinstance(node.value, str):
            return self._number(node)
        return super()._option(key, node)

    def _number(self, node: Node) -> float | None:
        if not (name := self._named(node)):
            return super()._number(node)
        number: float | None = self._ask(partial(_number_of, name), None)
        return number

    def _font(self, node: Node) -> str:
        if (typed := node.of(str)) not in self._fonts:
            self._fonts[typed] = super()._font(node)
        return self._fonts[typed]

    def _text(self, node: Node) -> str:
        return self._filled(node)

    def _plain_text(self, node: Node) -> str:
        return self._filled(node, glyphs=False)

    def _filled(
        self, node: Node, escape: Callable[[str], str] = str, *, glyphs: bool = True
    ) -> str:
        """In one pass, so that braces in a value's text mean nothing."""

        def fill(found: re.Match[str]) -> str:
            doubled, name, rest = found.groups()
            if doubled:
                inner = self._glyphs.get(doubled) if glyphs else None
                if inner or not self._definitions:
                    return f"{{{inner}}}" if inner else found[0]
                return f"{{{doubled}}}"
            if name in self._definitions:
                return escape(self._written(name, rest or ":"))
            if name in self._glyphs and not rest:
                return str(self._glyphs[name]) if glyphs else found[0]
            if self._strict and re.fullmatch(NAME, name):
                raise InputError(f"{self._unknown(name)} For the braces themselves, double them.")
            return found[0]

        text = node.of(str)
        with node.blamed():
            return _BRACES.sub(fill, text)

    def _written(self, name: str, rest: str) -> str:
        if rest[0] != ":":
            raise InputError(f"Only a format may follow a value's name, as in {{{name}:.1f}}.")
        form = parse_format(rest[1:])
        if form.needs_a_number:
            self._ask(partial(_is_fit_for_numbers, name), None)
        return str(self._ask(lambda moment: form.write(moment.readings[name]), MISSING))

    def _named(self, node: Node) -> str | None:
        """The value that the text stands for, if it is all one pair of braces."""
        found = re.fullmatch(r"\{([^{}]*)\}", node.value) if isinstance(node.value, str) else None
        if found and found[1] not in self._definitions:
            if found[1].partition(":")[0] in self._definitions:
                raise node.error("A format is only for text. Leave it out here.")
            raise node.error(self._unknown(found[1]))
        return found[1] if found else None

    def _unknown(self, name: str) -> InputError:
        if not self._definitions:
            return InputError(f"There is no value {name!r:.60}. Name it in a [values] table.")
        return unknown("value", name, self._definitions)

    def _color_of(self, name: str, moment: Moment) -> object:
        if steps := self._definitions[name].colors:
            number = _number_of(name, moment)
            return _NO_COLOR if number is None else [c for low, c in steps if low <= number][-1]
        with suppress(InputError):
            return checks.color(moment.readings[name].text or _NO_COLOR)
        moment.complain(name, "color", "names no colour. Give it colors, or a colour's name.")
        return _NO_COLOR

    def _icon_of(self, name: str, moment: Moment) -> Glyph | str:
        if text := moment.readings[name].text:
            with suppress(InputError):
                return widgets.Icon(self._glyphs.get(text, text)).name
            moment.complain(name, "icon", f"is {text!r:.60}, which names no icon.")
        return Glyph([0, 0, 0, 31], "-")


def _number_of(name: str, moment: Moment) -> float | None:
    text, number, _ = moment.readings[name]
    if number is None and text is not None:
        moment.complain(name, "number", f"is {text!r:.60}, where a number is needed.")
    return number


def _is_fit_for_numbers(name: str, moment: Moment) -> bool:
    return _number_of(name, moment) is not None or moment.readings[name].text is None


def widget_of(show: Widget | Template, moment: Moment) -> Widget:
    return show.at(moment) if isinstance(show, Template) else show
