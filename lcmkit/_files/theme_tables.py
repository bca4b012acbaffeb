"""A display's `theme` in a file: a name, or a table of colours and fonts."""

from dataclasses import fields

from lcmkit._drawing.theme import Theme, as_theme
from lcmkit._files.node import Node
from lcmkit._files.widget_tables import WidgetReader


def read_theme(node: Node) -> Theme:
    if isinstance(node.value, str):
        with node.blamed():
            return as_theme(node.value)
    if not isinstance(node.value, dict):
        raise node.refusal('"dark", "light", "modern", or a table such as { accent = "orange" }')
    node.check_keys([], [field.name for field in fields(Theme)])
    options = dict(node.value)
    if "font" in node:
        options["font"] = WidgetReader({}).fonts(node["font"])
    return node.build(Theme, options, node)
