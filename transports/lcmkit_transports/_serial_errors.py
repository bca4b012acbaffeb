"""Why a serial port did not open, on each system. Importing this loads pyserial."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

import serial

from lcmkit_transports._console import console_advice, held_by_console
from lcmkit_transports._errors import TransportError, opening

_SEE_SCAN = "`lcmkit scan` lists the serial ports."

# On Windows pyserial gives only text, which ends with the system's error as Python prints it.
_WINDOWS_ERROR = re.compile(r"""Error\(\d+, ['"](?P<reason>.*)['"], None, (?P<code>\d+)\)$""")
_NOT_FOUND = (2, 3)
_IN_USE = (5, 32)  # "access denied" and "sharing violation"
_DEVICE_FAILED = 31
_INVALID_PARAMETER = 87


@contextmanager
def opening_port(path: str, baud: int) -> Iterator[None]:
    """Turn whatever pyserial raises into a `TransportError` with the cause and the remedy."""
    with opening(path, group="dialout", if_missing=f"Plug it in. {_SEE_SCAN}"):
        try:
            yield
        except serial.SerialException as error:
            if message := _explain(error, path, baud):
                raise TransportError(message) from error
            raise
        except OSError as error:
            if error.errno == errno.EINVAL:  # from the call with which macOS sets an unusual rate
                raise TransportError(_refused_rate(path, baud)) from error
            raise
        except Exception as error:  # ValueError, OverflowError or termios.error, by platform
            raise TransportError(_refused_rate(path, baud)) from error


def _explain(error: serial.SerialException, path: str, baud: int) -> str | None:
    """Return None if the error's number says it all. On Windows, fill that number in."""
    if error.errno == errno.EACCES and held_by_console(path):
        return console_advice(path)
    if error.errno:
        return None
    windows = _WINDOWS_ERROR.search(str(error))
    code = int(windows["code"]) if windows else None
    if code in _NOT_FOUND + _IN_USE:
        error.errno = errno.ENOENT if code in _NOT_FOUND else errno.EBUSY
        return None
    if not windows or not re.search(r"COM\d+$", path, re.IGNORECASE):
        return f"{path} is not a serial port. {_SEE_SCAN}"
    if code == _INVALID_PARAMETER:
        return _refused_rate(path, baud)
    if code == _DEVICE_FAILED:
        return (
            f"The driver of {path} failed (Windows error {code}). Unplug it and plug it in. "
            "If it is a CH340, install version 3.5 of its driver: 3.8 fails with some chips."
        )
    reason = windows["reason"].rstrip(".")
    return f"Cannot open {path}: {reason} (Windows error {code}). {_SEE_SCAN}"


def _refused_rate(path: str, baud: int) -> str:
    return f"{path} cannot run at {baud} baud. Set baud= to a usual rate, such as 9600 or 115200."
