"""The `lcmkit` command. Exit status 2 is a mistake in what was typed, and 1 a device fault."""

import gc
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from lcmkit._cli.app import app
from lcmkit._cli.output import complain, without_passwords
from lcmkit._cli.runner import Invocation
from lcmkit._errors import InputError, LcmkitError
from lcmkit._loading.libraries import explaining_imports

__all__ = ["main", "script"]


def script() -> NoReturn:
    """The whole process."""
    gc.freeze()  # else exit spends tens of milliseconds collecting what the imports made
    sys.exit(main())


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    words = _global_options_first(sys.argv[1:] if arguments is None else arguments)
    invocation = Invocation(literal=words[words.index("--") :] if "--" in words else [])
    try:
        with explaining_imports():
            status = app(words, prog_name="lcmkit", standalone_mode=False, obj=invocation)
        print(end="", flush=True)
        return status or 0
    except (LcmkitError, OSError) as error:
        complain(without_passwords(error, words))
        return 2 if isinstance(error, InputError) else 1
    except (KeyboardInterrupt, click.Abort):
        return 130
    except click.UsageError as error:
        mistake = without_passwords(error.format_message(), words)
        complain(f"{mistake}{'.' * (mistake[-1] not in '.?)')} See --help.")
        return 2


def _global_options_first(arguments: Sequence[str]) -> list[str]:
    """People put --backend and --debug after the command as often as before it."""
    front: list[str] = []
    rest: list[str] = []
    words = iter(arguments)
    for word in words:
        if word == "--":
            rest += [word, *words]
        elif word == "--backend":
            front += [word, next(words, "")]
        elif word == "--debug" or word.startswith("--backend="):
            front.append(word)
        else:
            rest.append("--help" if word == "-h" else word)  # as an option, it would eat "-5 h"
    return front + rest
