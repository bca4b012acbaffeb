"""Decide who gets in, before any route runs, and turn each error into a status and a message."""

import math
import re
import socket
from hmac import compare_digest
from ipaddress import ip_address

import anyio
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lcmkit._errors import ClosedError, DeviceError, InputError
from lcmkit._files.serve_tables import HttpSettings
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.allowance import Allowance
from lcmkit._serve.errors import TooLargeError, TooOftenError, one_line, out_of_memory
from lcmkit._serve.http.routes import PAGE_FILES

REQUEST_BURST, REQUESTS_PER_SECOND = 500, 200
_REMEMBERED_CLIENTS = 1024
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_logger = get_logger("lcmkit.serve")


class Gate:
    def __init__(self, app: ASGIApp, settings: HttpSettings, token: str | None) -> None:
        self._app = app
        self._token = token
        self._is_local = settings.address.is_loopback
        self._names = {"localhost", settings.address.host, *settings.hosts}
        if not self._is_local:
            own = socket.gethostname().lower()
            self._names |= {own, f"{own.partition('.')[0]}.local"}
        self._clients: dict[str, Allowance] = {}
        self._complaints = Allowance(10, 1 / 60)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await send({"type": "websocket.close"})

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            if message["type"] == "http.response.start" or message.get("more_body"):
                return await send(message)
            async with background_tasks() as tasks:
                tasks.start_soon(_discard, receive)
                return await send(message)

        try:
            self._admit(scope)
            return await self._app(scope, receive, send_with_headers)
        except ClientDisconnect:
            return None
        except Exception as error:
            refusal = self._refusal(error)
        return await refusal(scope, receive, send_with_headers)

    def _admit(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "localhost").lower()  # every browser sends one
        if not self._is_ours(host):
            advice = "If it should be, list it under hosts in the file's [serve.http]."
            raise HTTPException(403, f"{host!r:.80} is not a name of this server. {advice}")
        origin = headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise HTTPException(
                403,
                f"Pages of other sites may not use this server: the Origin is {origin!r:.80}, and "
                f"the Host is {host!r:.80}. A proxy must pass Host on with its port. "
                "In nginx, write: proxy_set_header Host $http_host;",
            )
        self._count(scope["client"][0])
        if self._token and scope["path"] not in PAGE_FILES:
            scheme, _, given = headers.get("authorization", "").partition(" ")
            is_right = compare_digest(given.strip().encode(), self._token.encode())
            if scheme.lower() != "bearer" or not is_right:
                message = "The token is missing or wrong. Send: Authorization: Bearer TOKEN"
                raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})

    def _is_ours(self, host: str) -> bool:
        """Another site can point a name of its own at this computer, but has no say in a number."""
        name = re.sub(r":[0-9]*$", "", host).removesuffix(".")
        try:
            return name in self._names or ip_address(name.strip("[]")).is_loopback >= self._is_local
        except ValueError:
            return False

    def _count(self, client: str) -> None:
        allowance = self._clients.pop(client, None) or Allowance(REQUEST_BURST, REQUESTS_PER_SECOND)
        self._clients[client] = allowance
        if len(self._clients) > _REMEMBERED_CLIENTS:
            del self._clients[next(iter(self._clients))]
        if seconds := allowance.spend():
            message = f"A client may make {REQUESTS_PER_SECOND} requests a second. Slow down."
            raise TooOftenError(message, seconds)

    def _refusal(self, error: Exception) -> Response:
        match error:
            case HTTPException():
                return _plain(error.status_code, error.detail, dict(error.headers or {}))
            case TooOftenError():
                return _plain(429, error, {"Retry-After": str(math.ceil(error.seconds))})
            case TooLargeError():
                return _plain(413, error)
            case InputError():
                return _plain(400, error)
            case DeviceError() | ClosedError():
                return _plain(503, error)
            case MemoryError():
                return _plain(503, out_of_memory())
        if not self._complaints.spend():
            _logger.error("A request failed: %s", one_line(repr(error)))
        return _plain(500, "The server could not do that. Its log says why.")


def _plain(status: int, message: object, headers: dict[str, str] | None = None) -> Response:
    return PlainTextResponse(f"{one_line(message)}\n", status, headers)


async def _discard(receive: Receive) -> None:
    """anycorn cannot finish an answer while its queue is full of an unread body."""
    while (await receive())["type"] != "http.disconnect":
        await anyio.lowlevel.checkpoint()
