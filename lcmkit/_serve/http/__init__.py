"""The HTTP front end: routes for programs, and a live page for people."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from lcmkit._files.serve_tables import HttpSettings
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.http.connections import serve_connections
from lcmkit._serve.http.feed import Feed
from lcmkit._serve.http.gate import Gate
from lcmkit._serve.http.routes import make_app
from lcmkit._serve.listening import listening
from lcmkit._serve.served import Served

_SAFE_TOKEN = 16
_logger = get_logger("lcmkit.serve")


@dataclass(frozen=True)
class HttpFrontEnd:
    settings: HttpSettings
    token: str | None = field(repr=False)

    @asynccontextmanager
    async def __call__(self, displays: Served) -> AsyncIterator[str]:
        if self.token and len(self.token) < _SAFE_TOKEN:
            _logger.warning("A token of under %d characters can be guessed.", _SAFE_TOKEN)
        feed = Feed(displays)
        app = Gate(make_app(displays, feed), self.settings, self.token)
        async with (
            listening(self.settings.address) as (listener, address),
            background_tasks() as tasks,
        ):
            tasks.start_soon(feed.run)
            tasks.start_soon(serve_connections, listener, app)
            yield f"http://{address}"
