"""Say in one line why NumPy or Pillow did not load, and how to mend it."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from lcmkit._errors import LcmkitError

_LIBRARIES = {"numpy": "NumPy", "PIL": "Pillow"}
_MISSING_FILE = re.compile(r"(lib[\w+-]+)\.so\.(\d+)(?=: cannot open shared object file)")


class LibraryError(LcmkitError, ImportError):
    """NumPy or Pillow did not load."""


@contextmanager
def explaining_imports() -> Iterator[None]:
    """Wrap or decorate code that may be the first to import NumPy or Pillow."""
    try:
        yield
    except LibraryError:
        raise
    except ImportError as error:
        if library := _failed_library(error):
            raise LibraryError(_explain(library, error), name=error.name) from error
        raise


def _failed_library(error: ImportError) -> str | None:
    frames = traceback.walk_tb(error.__traceback__)
    modules = [error.name or "", *(frame.f_globals.get("__name__", "") for frame, _ in frames)]
    packages = (module.partition(".")[0] for module in modules)
    return next((_LIBRARIES[package] for package in packages if package in _LIBRARIES), None)


def _explain(library: str, error: BaseException) -> str:
    while cause := error.__cause__ or error.__context__:  # NumPy wraps it in a page of advice
        if not isinstance(cause, ImportError):
            break
        error = cause
    # A 32-bit Raspberry Pi's wheels leave out the system libraries that they need.
    if missing := _MISSING_FILE.search(str(error)):
        package = _debian_package(*missing.groups())
        return f"{library} cannot load without {missing[0]}. Run: sudo apt install {package}"
    reason = " ".join(str(error).split()).rstrip(".")
    return f"{library} cannot load: {reason}. Run: pip install --force-reinstall {library.lower()}"


def _debian_package(name: str, version: str) -> str:
    """Debian names a library's package after its file."""
    return f"{name}-{version}" if name[-1].isdigit() else f"{name}{version}"
