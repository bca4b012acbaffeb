"""Describe a display to Home Assistant, as one device."""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from lcmkit._serve.served import ServedDisplay
from lcmkit._version import __version__
from lcmkit_protocols import LightTraits

_LONGEST_CONFIG = 100_000
_KINDS = ["click", "hold", "repeat"]


def color_mode(light: LightTraits) -> str:
    return "rgb" if light.color else "brightness" if light.dim else "onoff"


def device_id(base: str) -> str:
    """`base` is the display's own topic."""
    return _plain(base)


def platforms_in(config: bytes) -> dict[str, str]:
    """Of each component that an earlier run announced. Nonsense is passed over."""
    with suppress(ValueError, TypeError, LookupError, AttributeError, RecursionError):
        components = json.loads(config[:_LONGEST_CONFIG])["components"]
        return {name: str(part["platform"]) for name, part in components.items()}
    return {}


def describe_device(
    served: ServedDisplay, base: str, status_topic: str, earlier: Mapping[str, str]
) -> str:
    """Home Assistant keeps an `earlier` component until it is named with only its platform."""
    parts = {
        **{f"row_{row}": _row(base, row) for row in range(served.traits.rows)},
        "message": {"platform": "notify", "name": "Message", "command_topic": f"{base}/message"},
        **({"backlight": _light(base, served.traits.light)} if served.traits.light.switch else {}),
        **{f"key_{_plain(name)}": _key(base, name) for name in served.key_names},
        "glass": {
            "platform": "image",
            "name": "Glass",
            "image_topic": f"{base}/glass",
            "content_type": "image/png",
        },
    }
    device = {
        "device": {
            "identifiers": [device_id(base)],
            "name": served.name,
            "model": served.display.module.name,
        },
        "origin": {"name": "lcmkit", "sw_version": __version__},
        "availability": [{"topic": status_topic}, {"topic": f"{base}/status"}],
        "availability_mode": "all",
        "components": {
            **{name: {"platform": platform} for name, platform in earlier.items()},
            **{name: {**parts[name], "unique_id": f"{device_id(base)}-{name}"} for name in parts},
        },
    }
    return json.dumps(device)


def _row(base: str, row: int) -> dict[str, Any]:
    return {
        "platform": "text",
        "name": f"Row {row}",
        "command_topic": f"{base}/rows/{row}",
        "retain": True,
        "state_topic": f"{base}/text",
        # A smaller display's text can arrive before this row is taken away.
        "value_template": f"{{{{ value_json[{row}] | default('') }}}}",
    }


def _light(base: str, light: LightTraits) -> dict[str, Any]:
    return {
        "platform": "light",
        "name": "Backlight",
        "schema": "json",
        "command_topic": f"{base}/backlight/set",
        "state_topic": f"{base}/backlight",
        "supported_color_modes": [color_mode(light)],
        "brightness": light.dim,  # or it would dim the colour in its place
        "flash": False,
        "transition": False,
    }


def _key(base: str, name: str) -> dict[str, Any]:
    """All keys share a topic, and Home Assistant passes over an empty event."""
    wanted = f"value_json.name == {json.dumps(name)} and value_json.kind in {_KINDS}"
    return {
        "platform": "event",
        "name": f"Key {name}",
        "device_class": "button",
        "state_topic": f"{base}/key",
        "event_types": _KINDS,
        "value_template": f"{{{{ {{'event_type': value_json.kind}} | to_json if {wanted} }}}}",
    }


def _plain(name: str) -> str:
    """Only letters, digits, _ and -, and different for different names."""
    digest = hashlib.sha256(name.encode()).hexdigest()[:8]
    return f"{re.sub(r'[^A-Za-z0-9_]', '_', name)}-{digest}"
