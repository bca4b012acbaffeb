"""The work of `lcmkit keys`."""

import logging
import math
import sys
from contextlib import AsyncExitStack

import anyio

from lcmkit._cli.output import Complaints, complain
from lcmkit._display.opening import open_display
from lcmkit._errors import UnsupportedError
from lcmkit._keys.detents import DetentCheck
from lcmkit._keys.hub import Hub
from lcmkit._keys.keys import Keys
from lcmkit._keys.opening import open_keys
from lcmkit._links import without_sim
from lcmkit._runtime.tasks import background_tasks

_DISPLAY_SCHEMES = ("i2c:", "spi:", "serial:", "tcp:", "ble:")
_PAUSE_SECONDS = 0.15


async def print_keys(link: str, module: str | None, seconds: float) -> None:
    async with AsyncExitStack() as stack:
        if module or without_sim(link).lower().startswith(_DISPLAY_SCHEMES):
            lcd = await stack.enter_async_context(open_display(module or "16x2", link))
            if not lcd.key_names:
                raise UnsupportedError(
                    "This display has no keys. Name them with keys= in the link."
                )
            await lcd.show("Press a key")
            keys = await stack.enter_async_context(lcd.keys())
        else:
            keys = await stack.enter_async_context(open_keys(link))
        logger, complaints = logging.getLogger("lcmkit"), Complaints(logging.WARNING)
        logger.addHandler(complaints)
        stack.callback(logger.removeHandler, complaints)
        await _follow(keys, seconds)


async def _follow(keys: Keys, seconds: float) -> None:
    hub = keys._hub
    print(f"Listening for {', '.join(keys.names)}.", file=sys.stderr)
    async with background_tasks() as tasks:
        tasks.start_soon(_print, keys, math.inf)
        for place, link in enumerate(hub.wiring.devices):
            for name in (name for name, lines in link.encoders.items() if lines):
                print(f"To check the {name}, turn it one detent at a time.", file=sys.stderr)
                tasks.start_soon(_check_detents, hub, place, name)
        with anyio.move_on_after(seconds):
            if hub.emulator:
                from lcmkit.emulator._views.keyboard import follow_keyboard, legend

                print(legend(hub.emulator), file=sys.stderr)
                await follow_keyboard(hub.emulator)
            else:
                await anyio.sleep_forever()
    await _print(keys, 0)  # what was heard at the last moment


async def _print(keys: Keys, patience: float) -> None:
    while key := await keys._next(patience):
        print(key.name, key.kind, flush=True)


async def _check_detents(hub: Hub, place: int, name: str) -> None:
    while True:  # once for each time that the device is opened
        decoder = hub.decoders[place]
        encoder, before = decoder.encoders[name], 0
        check = DetentCheck(name, hub.wiring.devices[place].changes)
        while hub.decoders[place] is decoder:
            await anyio.sleep(_PAUSE_SECONDS)
            if encoder.position == before and (advice := check.rests_at(before)):
                complain(advice)
            before = encoder.position
