"""Widgets in JSON. Numbers and text stand for each other, as templates send them."""

from dataclasses import replace

from lcmkit._errors import InputError
from lcmkit._files.json_nodes import as_number
from lcmkit._files.node import Node
from lcmkit._files.widget_tables import WidgetReader
from lcmkit.widgets import Widget

_MISSING = "--"
_NUMERIC = (
    "low",
    "high",
    "selected",
    "scale",
    "size",
    "speed",
    "pause",
    "seconds",
    "gap",
    "padding",
)


class JsonReader(WidgetReader):
    def __init__(self) -> None:
        super().__init__({})

    def read_screen(self, node: Node) -> Widget:
        try:
            return super().read_screen(node)
        except RecursionError:
            raise InputError("The JSON nests too deeply. Flatten it.") from None

    def read(self, node: Node) -> Widget:
        return super().read(replace(node, value=_MISSING) if node.value is None else node)

    def _option(self, key: str, node: Node) -> object:
        if key == "sizes" and isinstance(node.value, list):
            return list(map(as_number, node.value))
        return as_number(node.value) if key in _NUMERIC else super()._option(key, node)

    def _number(self, node: Node) -> float | None:
        return None if node.value is None else replace(node, value=as_number(node.value)).of(float)

    def _plain_text(self, node: Node) -> str:
        if node.value is None:
            return _MISSING
        return str(node.value) if type(node.value) in (int, float) else node.of(str)
