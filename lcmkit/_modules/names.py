"""From the name that a user types to a description."""

import re
from typing import cast

from lcmkit._errors import InputError, unknown
from lcmkit._loading import plugins
from lcmkit._modules.catalogue import MODULES
from lcmkit._modules.description import Module
from lcmkit._modules.families import FAMILIES

_SIZED = re.compile(r"(?:(\w+)-)?([0-9]{1,4})x([0-9]{1,4})(-linear)?")
_IN_ANY_SHAPE = ("fb", "max7219")


def find_module(module: str | Module) -> Module:
    """The description for a name in any letter case. A description is returned as it is."""
    if isinstance(module, Module):
        return module
    if not isinstance(module, str):
        raise InputError(f"A module is a name such as '16x2', or a description, not {module!r}.")
    by_lower = {name.lower(): name for name in MODULES}
    typed = module.strip().lower().replace("×", "x")
    if typed in by_lower:
        return MODULES[by_lower[typed]]
    if ":" in typed:
        raise InputError(
            f"{module!r:.60} looks like a link. The module comes first, as in 16x2 sim:."
        )
    if plugin := plugins.load(plugins.MODULES, typed, Module):
        return cast(Module, plugin)
    if not (match := _SIZED.fullmatch(typed)) or (match[1] and match[1] not in FAMILIES):
        raise _unknown(module, typed)
    chip, across, down, linear = match.groups()
    turned = by_lower.get(f"{chip}-{down}x{across}")
    if turned and MODULES[turned]._kind != "character" and chip not in _IN_ANY_SHAPE:
        raise InputError(f"Unknown module {module!r}. Use {turned}, and rotate it by 90.")
    sizes = f"-{across}x{down}", f"-{down}x{across}"
    if not chip and int(down) > 4 and (found := [n for n in MODULES if n.endswith(sizes)]):
        raise InputError(f"{typed} does not say which chip it has. Use {' or '.join(found)}.")
    family = FAMILIES[chip or "hd44780"]
    if family.kind._kind == "character" and down == "1" and int(across) % 2 and not linear:
        raise InputError(f"{typed} has no halves, so it is one line in RAM. Use {typed}-linear.")
    if linear and family.kind._kind != "character":
        raise _unknown(module, typed)
    fields = family.kind._of_size(int(across), int(down), family.controller)
    return family.make(name=typed, **fields, **({"linear": True} if linear else {}))


def _unknown(module: str, typed: str) -> InputError:
    """Only a name with the same numbers is offered as a slip: others are other chips or glass."""
    names = [*MODULES, *plugins.names(plugins.MODULES)]
    if typed == "hd44780":
        return InputError(f"{typed} is a chip. Name the size of the glass, such as 16x2 or 20x4.")
    if size := re.fullmatch("(?:lcd)?(08|16|20|24|40)0([124])a?", typed):  # as shops name them
        return InputError(f"Unknown module {module!r}. Use {int(size[1])}x{size[2]}.")
    if longer := [name for name in names if name.startswith(f"{typed}-")]:
        return InputError(f"{typed} is only the start of a name. Use {' or '.join(longer)}.")
    numbers = re.findall("[0-9]+", typed)
    alike = [name for name in names if re.findall("[0-9]+", name) == numbers]
    if "Did you mean" in str(slip := unknown("module", module, alike)):
        return slip
    return InputError(f"Unknown module {module[:60]!r}. `lcmkit modules` lists the names.")
