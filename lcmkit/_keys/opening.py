"""Open keys with no display."""

from contextlib import AbstractAsyncContextManager

from lcmkit._errors import InputError
from lcmkit._keys.hub import Hub
from lcmkit._keys.keys import Keys
from lcmkit._keys.links import parse_key_link
from lcmkit._keys.wiring import KeyWiring
from lcmkit._links import is_emulated, without_sim
from lcmkit._runtime.blocks import Block
from lcmkit._runtime.life import Life


def open_keys(link: str, *, wait: bool = False) -> AbstractAsyncContextManager[Keys]:
    """Read buttons and encoders until the block ends. After a fault they come back by themselves.

    Args:
        link: Such as "gpio:?enter=13&encoder=17,27" or "evdev:NAME". `sim:` in front emulates it.
        wait: Keep trying a missing device, instead of raising `DeviceError`.
    """
    return Block("open_keys", lambda block: _enter(block, link, wait))


async def _enter(block: Block[Keys], link: str, wait: bool) -> Keys:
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
        await block.make_room([*device.claims()])
    life = Life().enter(block.stack)
    life.mark_open()
    hub = Hub(link.strip(), life, wiring, emulator, patient=wait)
    return await block.stack.enter_async_context(Keys(hub))
