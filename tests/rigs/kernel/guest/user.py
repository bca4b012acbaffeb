"""What a user does, in the guest."""

import subprocess
from unittest import mock

import anyio
import gpiod

import lcmkit
import lcmkit.blocking

# Python or the project may lie in a folder that only root can read. This lends no right to write.
_AS_USER = (
    "setpriv --reuid=1000 --regid=1000 --clear-groups "
    "--inh-caps=+dac_read_search --ambient-caps=+dac_read_search"
)


def use_display(backend, module, link, *calls):
    """Open a display, and return the result of each call on it."""

    async def main():
        async with lcmkit.open_display(module, link, refresh=None) as display:
            return [await call(display) for call in calls]

    return anyio.run(main, backend=backend)


def use_display_keeping_the_gil(*arguments):
    """As if the chip were memory-mapped, and another thread computed."""
    with mock.patch.multiple(
        "lcmkit_transports._gpio", is_memory_mapped=lambda path: True, _CONTENDED=0
    ):
        return use_display(*arguments)


def open_twice(backend, module, link):
    async def main():
        async with lcmkit.open_display(module, link), lcmkit.open_display(module, link):
            pass

    anyio.run(main, backend=backend)


def open_beside_a_doorbell(module, link, line):
    with gpiod.request_lines("/dev/gpiochip1", {line: None}, consumer="doorbell"):
        lcmkit.blocking.open_display(module, link).close()


def run_command(*arguments, root=True):
    command = [*([] if root else _AS_USER.split()), "lcmkit", *arguments]
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
