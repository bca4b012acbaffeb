"""`lcmkit keys`"""

from functools import partial

from lcmkit._cli.command import Argument, Option, command
from lcmkit._cli.options import SECONDS
from lcmkit._cli.runner import run
from lcmkit._errors.checks import duration


@command(
    Argument("link", "LINK", "Where the keys are, or a display that has some."),
    Option("--module", "MODULE", "Name the display that is on the link."),
    SECONDS,
    example="keys 'gpio:?enter=13&encoder=5,6'",
)
def keys(link: str, module: str | None, seconds: float | None) -> None:
    """Print keys as they are pressed, and check an encoder's detents."""
    from lcmkit._cli.keys_printing import print_keys

    run(partial(print_keys, link, module, duration("--seconds", seconds)))
