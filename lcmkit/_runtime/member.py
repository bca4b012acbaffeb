"""What calls are made on, and wait for: a display or its keys, within the life of one block."""

from collections.abc import Callable
from typing import ClassVar

import anyio
from anyio.lowlevel import current_token

from lcmkit._errors import ClosedError, WrongThreadError
from lcmkit._runtime.life import Life
from lcmkit._runtime.stages import Act


class Member:
    from_another_thread: ClassVar[str]
    """What to write there instead."""

    def __init__(self, name: str, life: Life) -> None:
        self.name = name
        self.life = life
        self._news = anyio.Event()
        life.watchers.append(self._on_change)

    def check_open(self) -> None:
        if not self.life.allows(Act.WAIT):
            advice = "Use it inside its `async with` block, or before `close()`."
            raise self.life.error or ClosedError(f"{self.name} is closed. {advice}")

    def check_loop(self) -> None:
        """A call from another event loop would wait for ever."""
        if current_token() != self.life.loop:
            self.check_open()
            raise WrongThreadError(
                f"{self.name} belongs to another event loop. "
                f"From another thread, write {self.from_another_thread}"
            )

    async def admit(self) -> None:
        """Every new call comes here first. Once closing has begun, it waits and then raises."""
        self.check_loop()
        await self.until(lambda: self.life.allows(Act.WORK))
        self.life.revive()

    async def until(self, done: Callable[[], object]) -> None:
        while not done():
            await self.wait_for_news()

    async def wait_for_news(self) -> None:
        self.check_open()
        self.life.revive()
        await self._news.wait()

    def announce(self) -> None:
        self._news.set()
        self._news = anyio.Event()

    def _on_change(self) -> None:
        self.announce()
