"""`lcmkit serve`"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import anyio

from lcmkit._cli.command import Argument, Option, command
from lcmkit._cli.live import as_a_service, attending, telling
from lcmkit._cli.options import HTTP, SIM
from lcmkit._cli.output import printable
from lcmkit._cli.runner import run
from lcmkit._display.config import make_config
from lcmkit._display.resolving import emulated
from lcmkit._errors import InputError
from lcmkit._live.opening import launch_all
from lcmkit._modules import MODULES, find_module

if TYPE_CHECKING:
    from lcmkit._files.script import Script
    from lcmkit._files.serve_tables import ServeSettings
    from lcmkit._live.watching import WatchedFile
    from lcmkit._serve.server import FrontEnd


@command(
    Argument("file", "FILE|MODULE", "A display file, or one module.", type=Path),
    Argument("link", "[LINK]", "That module's link. The display is named lcd.", required=False),
    SIM,
    HTTP,
    Option("--token-file", "FILE", "Require the token in this file of HTTP clients.", type=Path),
    Option("--mqtt", "URL", "Join the broker at mqtt://HOST:PORT/PREFIX."),
    Option("--lcdproc", "HOST:PORT", "Take LCDproc's clients at this address."),
    example="serve 20x4 i2c:\nserve 20x4 i2c: --mqtt mqtt://localhost",
)
def serve(
    file: Path,
    link: str | None,
    sim: bool,
    http: str | None,
    token_file: Path | None,
    mqtt: str | None,
    lcdproc: str | None,
) -> None:
    """Let other programs write to displays, by HTTP, MQTT or LCDproc."""
    from lcmkit._files.serve_tables import ServeSettings
    from lcmkit._live.watching import WatchedFile
    from lcmkit._serve.served import check_name
    from lcmkit._serve.server import make_front_ends

    watched = WatchedFile(file, partial(_read, link=link, sim=sim))
    script = watched.script
    for name in script.configs:
        check_name(name)
    settings = _with_flags(script.serve or ServeSettings(), http, token_file, mqtt, lcdproc)
    with telling(), as_a_service():
        front_ends = make_front_ends(settings)
        run(lambda: _serve(script, front_ends, settings, None if link else watched))


def _read(file: Path, link: str | None, sim: bool) -> "Script":
    from lcmkit._files.script import Script, read_script

    if link is None:
        if not file.exists() and str(file).lower() in map(str.lower, MODULES):
            raise InputError(f"Give the link too, as in: lcmkit serve {file} sim:")
        return read_script(file, sim=sim, check_only=True)
    if file.suffix.lower() == ".toml":
        raise InputError(f"A display file has its own links. Leave {link!r:.200} out.")
    module = find_module(str(file))
    config = make_config(module, emulated(link, module) if sim else link, name="lcd")
    return Script({"lcd": config})


def _with_flags(
    settings: "ServeSettings",
    http: str | None,
    token_file: Path | None,
    mqtt: str | None,
    lcdproc: str | None,
) -> "ServeSettings":
    """A flag replaces one key of the file, and the others stay."""
    from lcmkit._files import serve_tables as tables

    if mqtt is not None:
        broker = tables.parse_broker(mqtt)
        in_file = settings.mqtt or tables.MqttSettings(broker)
        settings = replace(settings, mqtt=replace(in_file, broker=broker))
    if lcdproc is not None:
        from lcmkit._files.addresses import parse_address
        from lcmkit._files.lcdproc_tables import LCDPROC_PORT, LcdprocSettings

        address = parse_address(lcdproc, LCDPROC_PORT)
        changed = replace(settings.lcdproc or LcdprocSettings(), address=address)
        settings = replace(settings, lcdproc=changed)
    if http is not None or token_file:
        web = settings.http_on(http)
        settings = replace(settings, http=replace(web, token_file=token_file or web.token_file))
    return settings


async def _serve(
    script: "Script",
    front_ends: "list[FrontEnd]",
    settings: "ServeSettings",
    file: "WatchedFile | None",
) -> None:
    from lcmkit._serve.server import serving

    async with (
        launch_all(lambda: script, settings.mqtt) as displays,
        serving(displays, front_ends, settings.message_seconds, displays._values) as urls,
        attending(displays, file),
    ):
        for url in urls:
            print(printable(f"Serving on {url}"), flush=True)
        await anyio.sleep_forever()
