"""What each route does. `openapi.py` describes them."""

from collections.abc import Awaitable, Callable
from importlib.resources import files

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route, Router
from starlette.types import ASGIApp, Receive, Scope, Send

from lcmkit._errors import InputError, unknown
from lcmkit._files.json_nodes import parse_json
from lcmkit._serve.http.bodies import Bodies
from lcmkit._serve.http.feed import Feed, describe_display
from lcmkit._serve.http.openapi import describe_api
from lcmkit._serve.lights import SWITCH, read_light
from lcmkit._serve.served import Served, ServedDisplay, as_png
from lcmkit_transports.runtime import off_loop

PAGE_FILES = {
    "/": ("index.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/page.js": ("page.js", "text/javascript"),
    "/glass.js": ("glass.js", "text/javascript"),
}
"""They hold nothing of any display's, so they need no token."""


def make_app(displays: Served, feed: Feed) -> ASGIApp:
    """Its errors are left to the gate."""
    routes = _Routes(displays)
    router = Router(
        [
            *(Route(path, _page_file(*file)) for path, file in PAGE_FILES.items()),
            Route("/openapi.json", JSONResponse(describe_api()), methods=["GET"]),
            Route("/events", feed, methods=["GET"]),
            Route("/displays", routes.list_displays),
            Route("/values", routes.list_values),
            Route("/values/{name}", routes.set_value, methods=["PUT"]),
            routes.on_display("PUT", "", routes.show),
            routes.on_display("DELETE", "", routes.clear),
            routes.on_display("PUT", "/rows/{row}", routes.set_row),
            routes.on_display("POST", "/message", routes.show_message),
            routes.on_display("PUT", "/backlight", routes.set_backlight),
            routes.on_display("POST", "/keys/{key}", routes.press_key),
            routes.on_display("GET", "/text", routes.read_text),
            routes.on_display("GET", "/glass.png", routes.read_picture),
        ],
        redirect_slashes=False,
        default=_not_found,
    )

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        try:  # with an "app" in its scope, the router raises its refusals
            await router({**scope, "app": router}, receive, send)
        except HTTPException as error:
            if error.status_code == 405 and error.headers:
                method = min(error.headers["Allow"].split(", "))
                error.detail = f"This takes {method}, as in: curl -X {method}"
            raise

    return app


class _Routes:
    def __init__(self, displays: Served) -> None:
        self._displays = displays
        self._bodies = Bodies()
        self._drawing = anyio.Lock()

    def on_display(
        self,
        method: str,
        path: str,
        act: Callable[[ServedDisplay, Request], Awaitable[Response | None]],
    ) -> Route:
        async def endpoint(request: Request) -> Response:
            name = request.path_params["name"]
            if name not in self._displays:
                raise HTTPException(404, str(unknown("display", name, self._displays)))
            return await act(self._displays[name], request) or Response(status_code=204)

        return Route(f"/displays/{{name}}{path}", endpoint, methods=[method])

    async def list_displays(self, request: Request) -> Response:
        displays = self._displays.values()
        return JSONResponse([describe_display(each, each.display.glass) for each in displays])

    async def show(self, served: ServedDisplay, request: Request) -> None:
        await served.show(await self._bodies.content(request))

    async def clear(self, served: ServedDisplay, request: Request) -> None:
        await served.clear()

    async def list_values(self, request: Request) -> Response:
        values = self._displays.file_values
        ages = {name: values.age(name) for name in values.definitions}
        return JSONResponse(
            {
                name: {"value": values.get(name), "age": age and round(age, 3)}
                for name, age in ages.items()
            }
        )

    async def set_value(self, request: Request) -> Response:
        values, name = self._displays.file_values, request.path_params["name"]
        try:
            values.get(name)
        except InputError as error:
            raise HTTPException(404, str(error)) from None
        value: object = await self._bodies.text(request, json=True)
        if value and "json" in request.headers.get("content-type", "").lower():
            value = parse_json(str(value)).value
            if isinstance(value, dict) and not values.definitions[name].key:
                value = value.get("value", value)  # as GET gives it
        values.set_from_outside(name, value)
        return Response(status_code=204)

    async def set_row(self, served: ServedDisplay, request: Request) -> None:
        row = served.find_row(request.path_params["row"])
        await served.set_row(row, await self._bodies.text(request, json=False))

    async def show_message(self, served: ServedDisplay, request: Request) -> None:
        typed = _parameter(request, "seconds")
        try:
            seconds = None if typed is None else float(typed)
        except ValueError:
            raise InputError(f"seconds must be a number, not {typed!r:.60}.") from None
        await served.show_message(await self._bodies.content(request), seconds)

    async def set_backlight(self, served: ServedDisplay, request: Request) -> None:
        text = await self._bodies.text(request, json=True)
        await served.set_backlight(*read_light(text, served.lit_level))

    async def press_key(self, served: ServedDisplay, request: Request) -> None:
        hold = _parameter(request, "hold") or "false"
        if hold.lower() not in SWITCH:
            raise InputError(f"hold must be true or false, not {hold!r:.60}.")
        await served.press_key(request.path_params["key"], hold=bool(SWITCH[hold.lower()]))

    async def read_text(self, served: ServedDisplay, request: Request) -> Response:
        if served.traits.kind != "character":
            raise InputError(f"{served.name} shows dots, not characters. Get glass.png instead.")
        return PlainTextResponse("".join(f"{row}\n" for row in served.glass_if_up().rows))

    async def read_picture(self, served: ServedDisplay, request: Request) -> Response:
        async with self._drawing:
            glass = served.glass_if_up()
            return Response(await off_loop(lambda: as_png(glass.image())), media_type="image/png")


def _parameter(request: Request, name: str) -> str | None:
    """The route's one parameter. A misspelt one must not pass in silence."""
    for other in request.query_params.keys() - {name}:
        raise unknown("parameter", other, [name])
    return request.query_params.get(name)


def _page_file(name: str, kind: str) -> Callable[[Request], Awaitable[Response]]:
    data = (files(__package__) / "page" / name).read_bytes()

    async def endpoint(request: Request) -> Response:
        return Response(data, media_type=kind)

    return endpoint


async def _not_found(scope: Scope, receive: Receive, send: Send) -> None:
    raise HTTPException(404, "There is no such route. /openapi.json lists them.")
