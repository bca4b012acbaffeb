"""The `lcmkit` command. Exit status 2 is a mistake in what was typed, and 1 a device fault."""

import gc
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

import typer

from lcmkit._cli.app import make_app
from lcmkit._cli.output import complain, without_passwords
from lcmkit._cli.runner import Invocation
from lcmkit._errors import InputError, LcmkitError
from lcmkit._loading.libraries import explaining_imports

__all__ = ["main", "script"]

# Typer does not export the base of its usage errors.
_UsageError = next(kind for kind in typer.BadParameter.__mro__ if kind.__name__ == "UsageError")


def script() -> NoReturn:
    """The whole process."""
    gc.freeze()  # else exit spends tens of milliseconds collecting what the imports made
    sys.exit(main())


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    front, rest = _split_global_options(sys.argv[1:] if arguments is None else arguments)
    words = front + rest
    invocation = Invocation(literal=words[words.index("--") :] if "--" in words else [])
    try:
        with explaining_imports():
            app = make_app(rest[0] if rest else "")
            status = app(words, prog_name="lcmkit", standalone_mode=False, obj=invocation)
        print(end="", flush=True)
        return status or 0
    except (LcmkitError, OSError) as error:
        complain(without_passwords(error, words))
        return 2 if isinstance(error, InputError) else 1
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except Exception as error:
        if not isinstance(error, _UsageError):
            raise
        mistake = error.format_message()  # type: ignore[attr-defined]
        complain(f"{without_passwords(mistake, words)} See --help.")
        return 2


def _split_global_options(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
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
    return front, rest
