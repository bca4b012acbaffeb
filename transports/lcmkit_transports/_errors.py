"""Faults in plain words: each message names the cause and the remedy."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager


class TransportError(OSError):
    """A device could not be opened, or stopped working."""


class InUseError(TransportError):
    """Another program has the device, and may soon be done with it."""


class MissingExtraError(ImportError):
    """A transport needs a library that is not installed."""


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Wrap the import of an optional library."""
    try:
        yield
    except ModuleNotFoundError as error:
        message = f"{error.name} is not installed. Run: pip install 'lcmkit[{extra}]'"
        raise MissingExtraError(message) from error


@contextmanager
def opening(path: str, *, group: str, if_missing: str) -> Iterator[None]:
    """Explain why a device file did not open. `group` is the one that usually owns it."""
    try:
        yield
    except TransportError:
        raise
    except OSError as error:
        if error.errno == errno.ENOENT:
            message = f"{path} does not exist. {if_missing}"
        elif error.errno in (errno.EACCES, errno.EPERM):
            group = _owning_group(path) or group
            message = (
                f"No permission to use {path}. Join the group {group} "
                f"(sudo usermod -aG {group} $USER), then log in again."
            )
        elif error.errno in (errno.EBUSY, errno.EAGAIN):
            raise InUseError(f"{path} is in use. Stop the program that holds it.") from error
        else:
            reason = os.strerror(error.errno) if error.errno else error
            message = f"Cannot open {path}: {reason}. `lcmkit scan` lists the devices."
        raise TransportError(message) from error


def _owning_group(path: str) -> str | None:
    try:
        import grp

        gid = os.stat(path).st_gid
        return grp.getgrgid(gid).gr_name if gid else None
    except (ImportError, OSError, KeyError):
        return None
