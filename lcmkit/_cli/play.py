"""`lcmkit play` and `lcmkit demo`"""

from contextlib import AsyncExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.exceptions import Exit

from lcmkit._cli.command import Argument, Option, command
from lcmkit._cli.live import attending, tell_of_fault, telling
from lcmkit._cli.options import HTTP, SECONDS, SIM
from lcmkit._cli.output import printable
from lcmkit._cli.runner import run
from lcmkit._cli.view import watching
from lcmkit._display.keeper import LinkState
from lcmkit._errors import InputError
from lcmkit._errors.checks import check_writable
from lcmkit._live.opening import launch_all

if TYPE_CHECKING:
    from lcmkit._cli.play_wall import Wall
    from lcmkit._files.script import Script
    from lcmkit._live.watching import WatchedFile
    from lcmkit._serve.server import FrontEnd

DEMO = Path(__file__).parent.parent / "_files" / "demo" / "demo.toml"

_RECORD = Option("--record", "FILE.gif", "Render it on the emulator, into a GIF.", type=Path)


@command(SECONDS, _RECORD, HTTP, example="demo --seconds 10")
def demo(**options: Any) -> None:
    """Drive Powertip's five modules at once, on the emulator."""
    click.get_current_context().invoke(play, file=DEMO, sim=True, check=False, **options)


@command(
    Argument("file", "FILE", "A script or a display file, in TOML.", type=Path),
    SIM,
    Option("--check", "", "Only check the file for mistakes.", default=False),
    SECONDS,
    _RECORD,
    HTTP,
    example="play screen.toml --sim",
)
def play(
    file: Path, sim: bool, check: bool, seconds: float | None, record: Path | None, http: str | None
) -> None:
    """Show a file's live readings, or play its scenes."""
    from lcmkit._files.script import read_script
    from lcmkit._live.watching import WatchedFile

    check_seconds(seconds)
    if http is not None and (record or check):
        raise InputError("--http shows a script as it plays. Leave --record and --check out.")
    if record:
        check_writable(record)
        if record.suffix.lower() != ".gif":
            raise InputError(f"--record writes a GIF. End the name in .gif, unlike {record}.")

    def read(path: Path) -> "Script":
        emulate = sim or bool(record)
        script = read_script(path, sim=emulate, seconds=seconds, check_only=check, strict=check)
        if not (check or script.tracks or script.shows):
            raise InputError(
                f"{path} has nothing to play. Add [[tracks]] with scenes, or a display's show."
            )
        return script

    script = (watched := WatchedFile(file, read)).script
    if check:
        print(printable(f"{file} is valid: {_summary(script)}."))
    elif record:
        from lcmkit._cli.record import record_script

        record_script(script, record)
    else:
        run_script(script, http, watched)


def check_seconds(seconds: float | None) -> None:
    if seconds is not None and not seconds > 0:
        raise InputError(f"--seconds must be above 0, not {seconds:g}.")


def run_script(script: "Script", http: str | None, file: "WatchedFile | None" = None) -> None:
    page = None if http is None else _page(script, http)
    with telling():
        run(lambda: _perform(script, page, file))


def _page(script: "Script", address: str) -> "FrontEnd":
    from lcmkit._files.serve_tables import ServeSettings
    from lcmkit._serve.server import make_http

    return make_http((script.serve or ServeSettings()).http_on(address))


def _summary(script: "Script") -> str:
    counts = {
        "display": len(script.configs),
        "value": len(script.values),
        "track": len(script.tracks),
    }
    words = [f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count]
    length = "endless" if script.seconds == float("inf") else f"{script.seconds:g} s"
    return ", ".join([*words, length] if script.tracks else words)


async def _perform(
    script: "Script", page: "FrontEnd | None" = None, file: "WatchedFile | None" = None
) -> None:
    """Each fault is told as it happens. One that lasts to the end sets the exit status."""
    from lcmkit._live.playing import play_script

    async with launch_all(lambda: script) as displays, AsyncExitStack() as stack:
        if page:
            from lcmkit._serve.server import serving

            served = serving(displays, [page], values=displays._values)
            [url] = await stack.enter_async_context(served)
            print(f"Serving on {url}", flush=True)
        else:
            await stack.enter_async_context(watching(_wall(script)))
        told = await stack.enter_async_context(attending(displays, file))
        await play_script(displays._running)
        down = [name for name, display in displays.items() if display.state is LinkState.DOWN]
        for name in down:
            tell_of_fault(name, displays[name], told)
    if down:
        raise Exit(1)


def _wall(script: "Script") -> "Wall | None":
    emulators = {
        name: config.emulator for name, config in script.configs.items() if config.emulator
    }
    if not emulators:
        return None
    from lcmkit._cli.play_wall import Wall

    return Wall(emulators)
