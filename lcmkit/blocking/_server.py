"""`serve_http` with no async. It runs in the event loop of its displays."""

from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import suppress

import anyio

from lcmkit._errors import ClosedError, InputError
from lcmkit._runtime.stages import Act
from lcmkit._serve import opening
from lcmkit.blocking._calls import BlockingCalls, Closing
from lcmkit.blocking._display import BlockingDisplay


class BlockingServer(BlockingCalls, Closing):
    """Made by `lcmkit.blocking.serve_http`. It ends with its displays at the latest."""

    def __init__(self, displays: Mapping[str, BlockingDisplay], address: str, token: str | None):
        member = next(iter(displays.values()))._member
        if any(each._member.life.loop != member.life.loop for each in displays.values()):
            raise InputError("Displays on one page must be opened together. Use open_displays.")
        targets = {name: each._target for name, each in displays.items()}
        of_a_file = getattr(displays, "_displays", None)  # These bring their values.
        super().__init__(opening.serve_http(of_a_file or targets, address, token=token), member)
        self._url: Future[str] = Future()
        self._call(self._start)
        self.url = self._url.result()
        """The address of the live page."""

    def close(self) -> None:
        """Stop serving. The displays stay open. A second call does nothing."""
        if self._member.life.allows(Act.WAIT):
            with suppress(ClosedError):
                self._call(self._stop)

    async def _start(self) -> None:
        await self._member.admit()
        self._scope, self._ended = anyio.CancelScope(), anyio.Event()
        self._member.life.start(self._serve)
        await self._member.until(self._url.done)

    async def _serve(self) -> None:
        try:
            with self._scope:
                async with self._target as url:
                    self._url.set_result(url)
                    self._member.announce()
                    await anyio.sleep_forever()
        except Exception as error:
            if self._url.done():
                raise
            self._url.set_exception(error)
        finally:
            self._ended.set()

    async def _stop(self) -> None:
        self._scope.cancel()
        await self._ended.wait()


def serve_http(
    displays: BlockingDisplay | Mapping[str, BlockingDisplay],
    address: str = opening.USUAL_ADDRESS,
    *,
    token: str | None = None,
) -> BlockingServer:
    """As `lcmkit.serve_http`, but it serves at once. `with` is optional."""
    named = opening.by_name(displays, BlockingDisplay)
    return BlockingServer(displays if isinstance(displays, Mapping) else named, address, token)
