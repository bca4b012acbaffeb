"""The table of commands, and the options that they all take."""

import logging
from typing import Annotated

import typer

from lcmkit._cli.doctor import doctor
from lcmkit._cli.firmware import firmware
from lcmkit._cli.keys import keys
from lcmkit._cli.modules import modules
from lcmkit._cli.output import Complaints
from lcmkit._cli.pins import pins
from lcmkit._cli.play import demo, play
from lcmkit._cli.scan import scan
from lcmkit._cli.serve import serve
from lcmkit._cli.show import show
from lcmkit._cli.testcard import testcard
from lcmkit._version import __version__

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command(context_settings={"ignore_unknown_options": True})(show)  # a row may be "-5 °C"
for command in (demo, play, serve, scan, modules, pins, keys, doctor, testcard, firmware):
    app.command()(command)


@app.callback(invoke_without_command=True)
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
