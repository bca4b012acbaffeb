"""From what a user gives for a link to a link that can be opened."""

import os
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, Union

from lcmkit._errors import InputError
from lcmkit._errors.checks import check_writable
from lcmkit._links import SIM, Link, ParsedLink, is_emulated, parse_link
from lcmkit._modules import Module
from lcmkit._runtime.logs import get_logger

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator

AnyLink: TypeAlias = Union[str, Link, "Emulator"]
Tracer: TypeAlias = Callable[[ParsedLink, AsyncExitStack], Awaitable[ParsedLink]]


def resolve(link: AnyLink, module: Module) -> "tuple[ParsedLink, Emulator | None]":
    """The link, checked against the module, and the emulator behind it if there is one."""
    if isinstance(link, Link) or (isinstance(link, str) and not is_emulated(link)):
        parsed = parse_link(link, module)
        if not (parsed.connect or parsed.opener):
            parsed.check_device()
        if warning := parsed.mistaken_chip():
            get_logger("lcmkit.advice").warning("%s", warning)
        # The user's own transport reaches only the module's address.
        if parsed.connect and not parsed.is_on_a_board:
            parsed = replace(parsed, light=None)
        return parsed, None
    from lcmkit.emulator import Emulator

    emulator = Emulator(module, link) if isinstance(link, str) else link
    if not isinstance(emulator, Emulator):
        raise InputError(f"A link is a string such as 'sim:', a Link or an Emulator, not {link!r}.")
    parsed = parse_link(emulator.link, module)
    return replace(parsed, connect_light=emulator._connect_light), emulator


def emulated(link: str, module: Module) -> str:
    """The `sim:` link that stands in for `link`. A plug-in's backpack gives way to plain wiring."""
    from lcmkit._links.dialects import DIALECTS

    if is_emulated(link):
        return link
    dialect = parse_link(link, module).dialect
    return SIM if dialect and dialect.name not in DIALECTS else SIM + link


def tracer(trace: object, module: Module) -> Tracer:
    """What records a link in the file `trace`. With None, it gives the link as it is."""
    if trace is None:
        return _untraced
    if not isinstance(trace, str | os.PathLike):
        raise InputError(f"trace is the name of a file, such as 'out.vcd', not {trace!r}.")
    from lcmkit._trace import start_tracing

    return partial(start_tracing, check_writable(trace), module)


async def _untraced(link: ParsedLink, stack: AsyncExitStack) -> ParsedLink:
    return link
