"""`lcmkit pins`"""

import textwrap

from lcmkit._cli import options
from lcmkit._cli.command import Argument, Option, command
from lcmkit._cli.output import printable
from lcmkit._links import parse_link, without_sim
from lcmkit._links.buses import usual_link
from lcmkit._modules import find_module


@command(
    options.MODULE,
    Argument("link", "[LINK]", "How it is wired, if not in the usual way.", default=""),
    Option("--keys", "LINK", "Add the wiring of these keys. Repeat it for more.", multiple=True),
    example="pins 20x4 i2c:",
)
def pins(module: str, link: str, keys: tuple[str, ...]) -> None:
    """Print where each pin goes, with warnings. It touches no device."""
    from lcmkit._diagnostics.cautions import cautions
    from lcmkit._diagnostics.key_wires import key_cautions, key_wires
    from lcmkit._diagnostics.printing import columns, quoted
    from lcmkit._diagnostics.wires import board_wires, module_wires
    from lcmkit._keys.links import parse_key_link
    from lcmkit._keys.wiring import wire_keys

    described = find_module(module)
    text = without_sim(link) or usual_link(described)
    parsed = parse_link(text, described)
    if parsed.scheme == "fb":
        print("A kernel driver has this panel's pins. Its overlay or its maker says where they go.")
        return
    table = [
        (str(pin.number or "-"), pin.name, end) for pin, end in module_wires(described, parsed)
    ]
    parts = [columns([("Pin", described.name, "Goes to"), *table])]
    if board := board_wires(described, parsed):
        parts.append(columns([("Board", "Goes to"), *board]))
    wiring = wire_keys(described, parsed, [parse_key_link(without_sim(each)) for each in keys])
    if contacts := list(key_wires(wiring, parsed)):
        parts.append(columns([("Key", "Goes to"), *contacts]))
    legend = ["Header pins are a Raspberry Pi's."] * any("header pin" in part for part in parts)
    legend += ["Makers number these pins differently: go by the names."] * (
        not (described.pinout or described.wiring)
    )
    warnings = [
        textwrap.fill(caution, 80, initial_indent="! ", subsequent_indent="  ")
        for caution in [*cautions(described, parsed), *key_cautions(wiring, parsed)]
    ]
    trial = f"Then try: lcmkit testcard {described.name} {quoted(text)}"
    print(
        printable("\n\n".join(filter(None, [*parts, *map("\n".join, (legend, warnings)), trial])))
    )
