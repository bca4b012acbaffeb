"""`lcmkit keys`"""

from functools import partial
from typing import Annotated

import typer

from lcmkit._cli.runner import run
from lcmkit._errors.checks import duration


def keys(
    context: typer.Context,
    link: Annotated[
        str, typer.Argument(metavar="LINK", help="To keys, or to a display with some.")
    ],
    module: Annotated[
        str | None, typer.Option("--module", metavar="MODULE", help="The display on the link.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(help="Stop after this long.")] = None,
) -> None:
    """Print keys as they come, and check an encoder's detents."""
    from lcmkit._cli.keys_printing import print_keys

    run(context, partial(print_keys, link, module, duration("--seconds", seconds)))
