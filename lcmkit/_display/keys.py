"""A display's keys, and the backlight that goes off when they are idle."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import anyio
from anyio.lowlevel import checkpoint

from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._errors import ClosedError, InputError, unknown
from lcmkit._keys.hub import Hub
from lcmkit._keys.listener import Keys
from lcmkit._keys.on_link import poll_expander, read_keypad
from lcmkit._links import ParsedLink, is_emulated, without_sim
from lcmkit._links.display_keys import KeyWiring, wire_keys
from lcmkit._links.keys import USUAL_NAMES, parse_key_link
from lcmkit._modules import Module
from lcmkit_protocols.keys import Key

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator

_MOST_LINKS = 16


def find_keys(
    module: Module, link: ParsedLink, emulator: "Emulator | None", beside: object = None
) -> KeyWiring:
    """Check all of a display's keys, touching no device. An emulated one has emulated keys."""
    texts = [] if beside is None else [beside] if isinstance(beside, str) else beside
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"keys is a link such as 'gpio:?enter=13', or a list, not {beside!r:.60}.")
    if len(texts) > _MOST_LINKS:
        raise InputError(f"A display takes {_MOST_LINKS} links to keys at most, not {len(texts)}.")
    if not emulator and any(map(is_emulated, texts)):
        raise InputError("Only an emulated display has emulated keys. Put sim: before its link.")
    devices = [parse_key_link(text) for text in map(without_sim, texts) if text or not emulator]
    if emulator:
        return emulator._wire_keys(devices)._wiring
    for device in devices:
        device.check_device()
    return wire_keys(module, link, devices)


def make_hub(keeper: Keeper) -> Hub:
    config = keeper.config
    wiring = config.key_wiring()
    emulator = config.emulator._keys if config.emulator else None
    hub = Hub(
        keeper.name,
        wiring,
        emulator,
        keeper.spawn,
        patient=keeper.patient,
        is_closed=lambda: keeper.state is LinkState.CLOSED,
    )
    if wiring.expander:
        keeper.read_beside(partial(poll_expander, hub, wiring.expander))
    if wiring.keypad:
        keeper.read_beside(partial(read_keypad, hub, wiring.keypad))
    return hub


async def press(hub: Hub, name: str, *, hold: bool) -> None:
    hub.check_open()
    await checkpoint()
    known = [*hub.wiring.names, *USUAL_NAMES]
    if name not in known:
        raise unknown("key", name, known)
    hub.emitter()(
        [Key(name, "press"), Key(name, "hold" if hold else "click"), Key(name, "release")]
    )


class IdleLight:
    """Darkens the backlight when no key has come for a time. The next press only wakes it."""

    def __init__(self, keeper: Keeper, hub: Hub) -> None:
        self._keeper = keeper
        self._seconds = keeper.config.backlight_timeout
        self._keys = Keys(hub, in_menus=True)
        self._waiting = anyio.CancelScope()
        self._running = False
        self._start()
        keeper.read_beside(lambda port: self._start())

    def _start(self) -> None:
        """Start the task, or start it again if a shutdown on asyncio has cancelled it."""
        if not self._running:
            self._running = True
            self._keeper.spawn(self._run, self._on_end)

    def _on_end(self) -> None:
        self._running = False

    async def _run(self) -> None:
        self._set_dark(False)
        with suppress(ClosedError):
            async with self._keys as keys:
                while True:
                    with anyio.CancelScope() as self._waiting:
                        if not (await keys.get(self._seconds) or self._waiting.cancel_called):
                            self._set_dark(True)
                            await keys.get()
                            self._set_dark(False)

    def wake(self) -> None:
        """Light up, and start the time again."""
        self._set_dark(False)
        self._waiting.cancel()

    def _set_dark(self, dark: bool) -> None:
        painter = self._keeper.painter
        light = painter.settings.light
        # If the app has switched the light off, a press has nothing to wake.
        self._keys._hub.diverted_to = self._keys if dark and light and light.level else None
        if dark != painter.dark:
            painter.dark = dark
            self._keeper.request()
