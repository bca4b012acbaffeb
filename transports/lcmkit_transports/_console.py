"""Tell a serial port on which Linux offers a login."""

import re
import stat
import sys
from pathlib import Path


def held_by_console(path: str) -> bool:
    """getty gives its port to the group tty, and lets that group write but not read."""
    if sys.platform != "linux":
        return False
    import grp

    try:
        port = Path(path).resolve()
        status = port.stat()
        group = grp.getgrgid(status.st_gid).gr_name
    except (OSError, KeyError):
        return False
    is_uart = re.match("tty[A-Za-z]", port.name) is not None  # a pty has the same owner and mode
    return is_uart and group == "tty" and not status.st_mode & stat.S_IRGRP


def console_advice(path: str) -> str:
    return (
        f"The login console holds {path}. Turn it off (on a Raspberry Pi: "
        "sudo raspi-config nonint do_serial_cons 1), then reboot."
    )
