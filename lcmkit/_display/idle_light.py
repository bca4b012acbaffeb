"""A backlight that goes off when the keys are idle."""

import anyio

from lcmkit._display.keeper import Keeper
from lcmkit._keys.hub import Hub
from lcmkit._keys.keys import Keys


class IdleLight:
    """Darkens the backlight when no key has come for a time. The next press only wakes it."""

    def __init__(self, keeper: Keeper, hub: Hub) -> None:
        self._keeper = keeper
        self._seconds = keeper.config.backlight_timeout
        self._keys = Keys(hub, in_menus=True)
        self._waiting = anyio.CancelScope()
        keeper.life.keep(self._run)

    async def _run(self) -> None:
        self._set_dark(False)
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
        wakes = dark and light and light.level
        self._keys._hub.diverted_to = self._keys._listener if wakes else None
        if dark != painter.dark:
            painter.dark = dark
            self._keeper.request()
