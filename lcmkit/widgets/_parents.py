"""What all widgets with children share."""

from collections.abc import Callable, Iterator, Sequence

from lcmkit._drawing import checks
from lcmkit._drawing.widget import Widget
from lcmkit._errors import InputError
from lcmkit.widgets._content import Content, as_widget
from lcmkit.widgets._sizing import is_steady

MAX_NESTING = 20
MAX_CHILDREN = 1000
MAX_WIDGETS = 10_000


def adopt(parent: Widget, contents: Sequence[Content]) -> None:
    name = type(parent).__name__
    if len(contents) > MAX_CHILDREN:
        raise InputError(f"A {name} holds {MAX_CHILDREN} children at most, not {len(contents)}.")
    count = 1 + sum(getattr(content, "_widget_count", 1) for content in contents)
    if count > MAX_WIDGETS:
        raise InputError(f"This {name} has {count} widgets in it. The limit is {MAX_WIDGETS}.")
    for content in contents:
        if not isinstance(content, str | Widget) and isinstance(content, list | tuple | Iterator):
            raise InputError(
                f"A {name} takes its children one by one, not as a {type(content).__name__}. "
                f"Unpack them with a star: {name}(*children)."
            )
    children = tuple(map(as_widget, contents))
    depth = 1 + max((getattr(child, "_nesting", 0) for child in children), default=0)
    if depth > MAX_NESTING:
        raise InputError(f"Widgets nest {MAX_NESTING} deep at most. Flatten this {name}.")
    checks.keep(parent, children=children, _nesting=depth, _widget_count=count)
    checks.keep(parent, _is_steady=all(map(is_steady, children)))


def holds(parent: Widget, test: Callable[[Widget], bool]) -> bool:
    """Whether anything inside, at any depth, passes the test."""
    children = getattr(parent, "children", ()) if hasattr(parent, "_nesting") else ()
    return any(test(child) or holds(child, test) for child in children)
