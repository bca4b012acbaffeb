"""Home Assistant's own MQTT integration, run by `test_home_assistant.py` in a Python of its own.

Arguments: the broker's port, and a folder. Each line of input is a JSON list of a function below
and its arguments, and is answered by a line of JSON. Nothing is set up that reaches a network.
"""

import asyncio
import json
import logging
import socket
import sys
from base64 import b64encode
from pathlib import Path

from homeassistant import auth, bootstrap, config_entries, core, loader
from homeassistant.components.network import util as network
from homeassistant.helpers import device_registry
from homeassistant.setup import async_setup_component

ABOUT_ITSELF = ("async_forward_entry_setup", "falling back to zlib", "may be inaccurate")
logged = []


class Collector(logging.Handler):
    def emit(self, record):
        if not any(words in record.getMessage() for words in ABOUT_ITSELF):
            logged.append(f"{record.name}: {record.getMessage()}")


async def start(port, folder):
    network.async_get_source_ip = lambda target: "127.0.0.1"  # it would point a socket at the world
    hass = core.HomeAssistant(folder)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await loader.async_get_custom_components(hass)
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    with socket.create_server(("127.0.0.1", 0)) as spare:
        http = {"server_host": ["127.0.0.1"], "server_port": spare.getsockname()[1]}
    assert await async_setup_component(hass, "http", {"http": http})
    await hass.async_start()
    flows = hass.config_entries.flow
    flow = await flows.async_init("mqtt", context={"source": "user"})
    result = await flows.async_configure(flow["flow_id"], {"broker": "127.0.0.1", "port": port})
    assert result["type"] == "create_entry", result
    return hass


async def states(hass):
    return {
        each.entity_id: {**each.attributes, "state": each.state} for each in hass.states.async_all()
    }


async def devices(hass):
    return {each.name: each.model for each in device_registry.async_get(hass).devices.values()}


async def call(hass, service, entity, data):
    await hass.services.async_call(*service.split("."), {"entity_id": entity, **data}, True)


async def image(hass, entity):
    return b64encode(await hass.data["image"].get_entity(entity).async_image() or b"").decode()


async def log(hass):
    return logged


async def main(port, folder):
    hass = await start(int(port), folder)
    while line := await asyncio.to_thread(sys.stdin.readline):
        name, *arguments = json.loads(line)
        print(json.dumps(await globals()[name](hass, *arguments), default=str), flush=True)
    await hass.async_stop(force=True)


if __name__ == "__main__":
    logging.basicConfig(level=logging.WARNING, handlers=[Collector()])
    Path(sys.argv[2], "configuration.yaml").touch()
    asyncio.run(main(*sys.argv[1:]))
