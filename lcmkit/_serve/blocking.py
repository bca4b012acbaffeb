"""`serve_http` with no async. It runs in the event loop of its displays."""

import threading
from collections.abc import Mapping
from concurrent.futures import Future
from typing import Self

import anyio

from lcmkit import InputError
from lcmkit._display.blocking import BlockingDisplay
from lcmkit._serve import opening
from lcmkit._threads import call_soon


class BlockingServer:
    """Made by `lcmkit.blocking.serve_http`. It ends with its displays at the latest."""

    def __init__(self, displays: Mapping[str, BlockingDisplay], address: str, token: str | None):
        first = next(iter(displays.values()))
        self._loop = first._owner.loop.native_token
        if any(each._owner.loop.native_token is not self._loop for each in displays.values()):
            raise InputError("Displays on one page must be opened together. Use open_displays.")
        opened: Future[str] = Future()

        async def serve() -> None:
            targets = {name: each._target for name, each in displays.items()}
            with anyio.CancelScope() as self._scope:
                async with opening.serve_http(targets, address, token=token) as url:
                    opened.set_result(url)
                    await anyio.sleep_forever()

        def hold() -> None:
            try:
                first._call(serve)
            except BaseException as error:  # such as its cancellation, when the displays close
                if not opened.done():
                    opened.set_exception(error)

        self._thread = threading.Thread(target=hold, name="lcmkit server", daemon=True)
        self._thread.start()
        self.url = opened.result()
        """The address of the live page."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop serving. The displays stay open. A second call does nothing."""
        if call_soon(self._loop, self._scope.cancel):
            self._thread.join()


def serve_http(
    displays: BlockingDisplay | Mapping[str, BlockingDisplay],
    address: str = opening.USUAL_ADDRESS,
    *,
    token: str | None = None,
) -> BlockingServer:
    """As `lcmkit.serve_http`, but it serves at once. `with` is optional."""
    return BlockingServer(opening.by_name(displays, BlockingDisplay), address, token)
