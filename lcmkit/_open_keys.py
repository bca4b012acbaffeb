"""Open keys with no display."""

from collections.abc import AsyncIterator

import anyio

from lcmkit._async_with import async_with_only
from lcmkit._display.tasks import display_tasks
from lcmkit._errors import InputError
from lcmkit._keys.hub import Hub
from lcmkit._keys.listener import Keys
from lcmkit._links import is_emulated, without_sim
from lcmkit._links.display_keys import KeyWiring
from lcmkit._links.keys import parse_key_link


@async_with_only
async def open_keys(link: str, *, wait: bool = False) -> AsyncIterator[Keys]:
    """Read buttons and encoders until the block ends. After a fault they come back by themselves.

    Args:
        link: Such as "gpio:?enter=13&encoder=17,27" or "evdev:NAME". `sim:` in front emulates it.
        wait: Keep trying a missing device, instead of raising `DeviceError`.
    """
    if not isinstance(link, str):
        raise InputError(f"A link to keys is a string such as 'gpio:?enter=13', not {link!r:.60}.")
    emulator = None
    if is_emulated(link):
        from lcmkit.emulator._keys import USUAL_KEYS, EmulatedKeys

        text = without_sim(link)
        emulator = EmulatedKeys(KeyWiring([parse_key_link(text) if text else USUAL_KEYS]))
        wiring = emulator._wiring
    else:
        wiring = KeyWiring([device := parse_key_link(link)])
        device.check_device()
    async with display_tasks() as spawn:
        closed = anyio.Event()
        hub = Hub(link.strip(), wiring, emulator, spawn, patient=wait, is_closed=closed.is_set)
        try:
            async with Keys(hub) as keys:
                yield keys
        finally:
            closed.set()
