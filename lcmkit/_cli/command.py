"""Commands on click, whose help has sections and an example."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

import click


class Argument(click.Argument):
    def __init__(self, name: str, metavar: str, meaning: str, **settings: Any) -> None:
        super().__init__([name], metavar=metavar, **settings)
        self.meaning = meaning


class Option(click.Option):
    """With no `metavar` it is a flag. It is None, or else its default, unless it is given."""

    section = "Options"

    def __init__(self, spelling: str, metavar: str, meaning: str, **settings: Any) -> None:
        kind = {"metavar": metavar} if metavar else {"is_flag": True}
        default = {} if settings.get("multiple") else {"default": None}
        super().__init__(spelling.split(), help=meaning, **(kind | default | settings))


def section(title: str, *options: Option) -> list[Option]:
    for option in options:
        option.section = title
    return [*options]


class Command(click.Command):
    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for title, members in groupby(self.params, _section_of):
            with formatter.section(title):
                formatter.write_dl([_help_row(each, context) for each in members])


def command(
    *parameters: Argument | Option, example: str, **settings: Any
) -> Callable[[Callable[..., None]], Command]:
    """The function's docstring says what it does. Each line of `example` follows `lcmkit`."""

    def make(function: Callable[..., None]) -> Command:
        lines = "".join(f"\n  lcmkit {line}" for line in example.splitlines())
        return Command(
            function.__name__,
            callback=function,
            params=[*parameters],
            help=f"{function.__doc__}\n\n\b{lines}",  # \b keeps click from joining the lines
            short_help=function.__doc__,
            context_settings=settings,
        )

    return make


def _section_of(parameter: click.Parameter) -> str:
    return parameter.section if isinstance(parameter, Option) else "Arguments"


def _help_row(parameter: click.Parameter, context: click.Context) -> tuple[str, str]:
    if isinstance(parameter, Argument):
        return str(parameter.metavar), parameter.meaning
    return parameter.get_help_record(context) or ("", "")
