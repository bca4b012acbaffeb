"""The table of commands, and the options that they all take."""

import logging
from importlib import import_module

import click

from lcmkit._cli.command import Option
from lcmkit._cli.output import Complaints
from lcmkit._errors import unknown
from lcmkit._version import __version__

_SECTIONS = {
    "Show something": ("monitor", "show", "play", "serve", "demo"),
    "Set a display up": ("modules", "scan", "pins", "testcard", "doctor", "keys", "firmware"),
}
"""Each is the command of that name, in the module of that name. `demo` is in that of `play`."""
_HELP = """Drive LCD, OLED and TFT displays. To try it with no hardware:

\b
  lcmkit monitor ssd1306-128x64 sim:
  lcmkit show 16x2 sim: Hello

`lcmkit COMMAND --help` tells more.
"""


class _Commands(click.Group):
    """Only the command that runs is loaded, so that it starts sooner."""

    def list_commands(self, context: click.Context) -> list[str]:
        return [name for names in _SECTIONS.values() for name in names]

    def get_command(self, context: click.Context, name: str) -> click.Command:
        if name not in (names := self.list_commands(context)):
            raise unknown("command", name, names)
        module = import_module(f"lcmkit._cli.{'play' if name == 'demo' else name}")
        command: click.Command = getattr(module, name)
        return command

    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in _SECTIONS.items():
            rows = [(name, self.get_command(context, name).short_help or "") for name in names]
            with formatter.section(title):
                formatter.write_dl(rows)


def _start(backend: str, debug: bool, version: bool) -> None:
    context = click.get_current_context()
    if version or context.invoked_subcommand is None:
        print(f"lcmkit {__version__}" if version else context.get_help())
        context.exit()
    context.obj.choose_backend(backend)
    logger = logging.getLogger("lcmkit")
    logger.addHandler(logging.StreamHandler() if debug else logging.NullHandler())
    logger.setLevel(logging.DEBUG if debug else logging.NOTSET)
    # A command reports faults itself, so only advice needs printing.
    logging.getLogger("lcmkit.advice").handlers = [] if debug else [Complaints()]


app = _Commands(
    "lcmkit",
    callback=_start,
    help=_HELP,
    invoke_without_command=True,
    params=[
        Option("--backend", "NAME", "Run on this event loop: asyncio or trio.", default="asyncio"),
        Option("--debug", "", "Log every instruction that is sent."),
        Option("--version", "", "Print the version."),
    ],
)
