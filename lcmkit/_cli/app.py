"""The table of commands, and the options that they all take."""

import logging
from importlib import import_module
from typing import Annotated

import typer

from lcmkit._cli.output import Complaints
from lcmkit._version import __version__

_COMMANDS = (
    "monitor", "show", "demo", "play", "serve", "scan", "modules", "pins", "keys", "doctor",
    "testcard", "firmware",
)  # fmt: skip
"""Each is the function of that name, in the module of that name. `demo` is in that of `play`."""


def make_app(wanted: str = "") -> typer.Typer:
    """If `wanted` is a command, the others are left out, so that it starts sooner."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(lcmkit)
    for name in [wanted] if wanted in _COMMANDS else _COMMANDS:
        module = import_module(f"lcmkit._cli.{'play' if name == 'demo' else name}")
        settings = {"ignore_unknown_options": name == "show"}  # a row may be "-5 °C"
        app.command(context_settings=settings)(getattr(module, name))
    return app


def lcmkit(
    context: typer.Context,
    backend: Annotated[str, typer.Option(help="The event loop: asyncio or trio.")] = "asyncio",
    debug: Annotated[bool, typer.Option("--debug", help="Log every instruction.")] = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Drive LCD modules. To try one with no hardware: lcmkit show 16x2 sim: Hello"""
    if version or context.invoked_subcommand is None:
        print(f"lcmkit {__version__}" if version else context.get_help())
        raise typer.Exit
    context.obj.choose_backend(backend)
    logger = logging.getLogger("lcmkit")
    logger.addHandler(logging.StreamHandler() if debug else logging.NullHandler())
    logger.setLevel(logging.DEBUG if debug else logging.NOTSET)
    # A command reports faults itself, so only advice needs printing.
    logging.getLogger("lcmkit.advice").handlers = [] if debug else [Complaints()]
