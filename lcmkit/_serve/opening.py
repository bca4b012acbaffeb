"""An app's own displays on the live page."""

from collections.abc import Mapping
from contextlib import AbstractAsyncContextManager
from typing import Any, TypeVar

from lcmkit._display.display import Display
from lcmkit._errors import InputError
from lcmkit._files.addresses import parse_address
from lcmkit._files.serve_tables import HTTP_PORT, HttpSettings
from lcmkit._runtime.blocks import Block
from lcmkit._serve.server import make_http, serving
from lcmkit_transports.runtime import off_loop

T = TypeVar("T")
USUAL_ADDRESS = str(HttpSettings.address)


def serve_http(
    displays: Display | Mapping[str, Display],
    address: str = USUAL_ADDRESS,
    *,
    token: str | None = None,
) -> AbstractAsyncContextManager[str]:
    """Serve the live page and the HTTP routes while the block runs, and yield the page's URL.

    Args:
        displays: Open displays by name. One by itself is named "lcd".
        address: `HOST:PORT`. Port 0 is any free one.
        token: What clients must send. The default is `LCMKIT_TOKEN` from the environment. Any
            address but loopback needs one.
    """

    async def enter(block: Block[str]) -> str:
        named = by_name(displays, Display)
        if not isinstance(address, str) or not isinstance(token, str | None):
            raise InputError(f"The address is a str such as {USUAL_ADDRESS!r}, and so is a token.")
        settings = HttpSettings(parse_address(address, HTTP_PORT))
        http = await off_loop(lambda: make_http(settings, token))
        [url] = await block.stack.enter_async_context(
            serving(named, [http], values=getattr(displays, "_values", None))
        )
        return url

    return Block("serve_http", enter)


def by_name(displays: object, kind: type[T]) -> dict[str, T]:
    named: dict[str, Any]
    named = dict(displays) if isinstance(displays, Mapping) else {"lcd": displays}
    fits = (name and isinstance(name, str) and isinstance(lcd, kind) for name, lcd in named.items())
    if not named or not all(fits):
        raise InputError(
            f"Give a {kind.__name__}, or a dict of them by name, not {displays!r:.60}."
        )
    return named
