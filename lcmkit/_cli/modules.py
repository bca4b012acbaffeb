"""`lcmkit modules`"""

from lcmkit._cli.command import Argument, command
from lcmkit._cli.output import complain, printable
from lcmkit._errors import InputError
from lcmkit._links.buses import schemes_of
from lcmkit._loading import plugins
from lcmkit._modules import MODULES, Module, find_module

_HEADINGS = {"character": "Characters", "mono": "Dots", "color": "Colour"}
_BOARDS = "Ready-made boards"


@command(
    Argument("words", "[WORD]...", "List only those that match all of these.", nargs=-1),
    example="modules oled i2c",
)
def modules(words: tuple[str, ...]) -> None:
    """List the displays that lcmkit and its plug-ins know by name."""
    groups: dict[str, dict[str, str]] = {title: {} for title in (*_HEADINGS.values(), _BOARDS)}
    for name in dict.fromkeys([*MODULES, *plugins.names(plugins.MODULES)]):
        try:
            module = find_module(name)
        except InputError as error:
            complain(error)
            continue
        heading = _BOARDS if module.wiring else _HEADINGS[module._kind]
        searched = " ".join([heading, module._kind, name, _summary(module), *schemes_of(module)])
        if all(word.lower() in searched.lower() for word in words):
            groups[heading][name] = _summary(module)
    if not (names := [name for group in groups.values() for name in group]):
        raise InputError(f"No module matches {' '.join(words)!r:.60}. Give fewer words.")
    width = max(map(len, names))
    blocks = (
        "\n".join([heading, *(f"  {name:{width}}  {text}" for name, text in group.items())])
        for heading, group in groups.items()
        if group
    )
    print(printable("\n\n".join(blocks)))


def _summary(module: Module) -> str:
    return "{}x{} {}".format(*module._turned_size(), module._summary())
