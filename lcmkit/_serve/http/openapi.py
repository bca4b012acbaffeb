"""The routes, described for OpenAPI's tools."""

from typing import Any

from lcmkit._files.serve_tables import MESSAGE_SPAN
from lcmkit._files.widget_tables import WIDGETS
from lcmkit._version import __version__

_STRING, _BOOLEAN, _WHOLE = {"type": "string"}, {"type": "boolean"}, {"type": "integer"}
_LEVEL = {"type": "number", "minimum": 0, "maximum": 1}
_RGB = {"type": "array", "items": _WHOLE, "minItems": 3, "maxItems": 3}
_TEXT = {"text/plain": {"schema": _STRING}}
_WIDGET = {
    "type": ["object", "string"],
    "description": f"One of {', '.join(sorted(WIDGETS))}, with its options.",
    "examples": [{"column": [{"marquee": "Hello"}, {"bar": 0.4}]}],
}
_CONTENT = {
    **_TEXT,
    "application/json": {"schema": _WIDGET},
    "image/*": {},
    "multipart/form-data": {},
}
_LIGHT = {"type": "object", "properties": {"level": _LEVEL, "color": {"oneOf": [_STRING, _RGB]}}}
_BACKLIGHT = {
    "level": _LEVEL,
    "color": {**_RGB, "type": ["array", "null"]},
    "can_dim": _BOOLEAN,
    "can_color": _BOOLEAN,
}
_DISPLAY = {
    "name": _STRING,
    "module": _STRING,
    "kind": {"enum": ["character", "mono", "color"]},
    "size": {"type": "array", "items": _WHOLE},
    "rows": _WHOLE,
    "state": {"enum": ["connecting", "up", "down", "closed"]},
    "fault": {"type": ["string", "null"]},
    "emulated": _BOOLEAN,
    "backlight": {"type": ["object", "null"], "properties": _BACKLIGHT},
    "keys": {"type": "array", "items": _STRING},
}
_VALUE = {"value": {"type": ["number", "string", "null"]}, "age": {"type": ["number", "null"]}}
_REFUSAL = (
    "400 is a mistake, 401 a wrong token, 403 a wrong Host or Origin, 404 an unknown display, "
    "413 too large, 429 too often, and 503 a display that is down, which keeps the content."
)


def describe_api() -> dict[str, Any]:
    name, key = _parameter("name", "path", _STRING), _parameter("key", "path", _STRING)
    row = _parameter("row", "path", {**_WHOLE, "minimum": 0})
    low, high = MESSAGE_SPAN
    seconds = _parameter("seconds", "query", {"type": "number", "minimum": low, "maximum": high})
    hold = _parameter("hold", "query", _BOOLEAN)
    light = {**_TEXT, "application/json": {"schema": _LIGHT}}
    listing = {"type": "array", "items": {"type": "object", "properties": _DISPLAY}}
    values = {"type": "object", "additionalProperties": {"type": "object", "properties": _VALUE}}
    one = "/displays/{name}"
    paths = {
        "/displays": _get("list_displays", {"application/json": {"schema": listing}}),
        "/events": _get("watch_the_glass", {"text/event-stream": {}}),
        one: _change("put", "show", _CONTENT, name) | _change("delete", "clear", None, name),
        f"{one}/rows/{{row}}": _change("put", "set_row", _TEXT, name, row),
        f"{one}/message": _change("post", "show_message", _CONTENT, name, seconds),
        f"{one}/backlight": _change("put", "set_backlight", light, name),
        f"{one}/keys/{{key}}": _change("post", "press_key", None, name, key, hold),
        f"{one}/text": _get("read_text", _TEXT, name),
        f"{one}/glass.png": _get("read_picture", {"image/png": {}}, name),
        "/values": _get("list_values", {"application/json": {"schema": values}}),
        "/values/{name}": _change("put", "set_value", {**_TEXT, "application/json": {}}, name),
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "lcmkit", "version": __version__},
        "paths": paths,
        "components": {"securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
        "security": [{"token": []}, {}],
    }


def _parameter(name: str, place: str, schema: object) -> object:
    return {"name": name, "in": place, "required": place == "path", "schema": schema}


def _get(name: str, content: object, *parameters: object) -> object:
    answers = {"200": {"description": "As it is now.", "content": content}}
    return {"get": _operation(name, answers, parameters)}


def _change(method: str, name: str, content: object, *parameters: object) -> dict[str, Any]:
    body = {"requestBody": {"content": content}} if content else {}
    return {method: _operation(name, {"204": {"description": "It is done."}}, parameters) | body}


def _operation(name: str, answers: dict[str, Any], parameters: object) -> dict[str, Any]:
    return {
        "operationId": name,
        "summary": name.replace("_", " ").capitalize(),
        "parameters": parameters,
        "responses": {**answers, "default": {"description": _REFUSAL, "content": _TEXT}},
    }
