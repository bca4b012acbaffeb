"""`lcmkit monitor`"""

import json
import re
from pathlib import Path
from typing import Annotated

import typer

from lcmkit._cli.live import as_a_service
from lcmkit._cli.options import Http, LinkText, ModuleName, Rotate
from lcmkit._cli.play import Seconds, check_seconds, run_script
from lcmkit._display.traits import find_traits
from lcmkit._errors import InputError
from lcmkit._modules import find_module

_NAME = Path("monitor.toml")
_SCREENS = Path(__file__).with_name("monitor.txt")
_DISPLAY = "[displays.monitor]\n"

Keys = Annotated[list[str] | None, typer.Option(metavar="LINK", help="Keys that turn the pages.")]
Night = Annotated[
    str | None, typer.Option(metavar="22:00-7:00", help="When to turn the light down.")
]
NightLevel = Annotated[float, typer.Option(metavar="LEVEL", help="The light at night, 0 to 1.")]
Idle = Annotated[float | None, typer.Option(metavar="N", help="Go dark this long after a key.")]
Print = Annotated[bool, typer.Option("--print", help="Print its file, to edit and play.")]


def monitor(
    context: typer.Context,
    module: ModuleName,
    link: LinkText,
    rotate: Rotate = 0,
    keys: Keys = None,
    night: Night = None,
    night_level: NightLevel = 0,
    idle: Idle = None,
    seconds: Seconds = None,
    http: Http = None,
    print_file: Print = False,
) -> None:
    """Show this computer: its address, CPU, memory, disk and temperature."""
    from lcmkit._files.script import read_script

    check_seconds(seconds)
    options = {
        "module": _quoted(module),
        "link": _quoted(link),
        "rotate": rotate or None,
        "keys": f"[{', '.join(map(_quoted, keys))}]" if keys else None,
        "pixel_shift": "true" if find_module(module).controller.lit_dots else None,
        "backlight": night and _schedule(night, night_level),
        "backlight_timeout": idle,
    }
    lines = "".join(f"{key} = {value}\n" for key, value in options.items() if value is not None)
    try:
        text = file_for(lines)
        script = read_script(_NAME, seconds=seconds, text=text)
    except InputError as error:  # The user has seen no file, so a line of it would tell nothing.
        raise type(error)(re.sub(r"^monitor\.toml, line \d+, \S+: ", "", str(error))) from None
    if print_file:
        print(text, end="")
        return
    with as_a_service():
        run_script(context, script, http)


def file_for(options: str) -> str:
    """The file, with these lines in its display's table, and the screen that suits that display."""
    from lcmkit._files.script import read_script

    whole = _SCREENS.read_text("utf-8").replace(_DISPLAY, _DISPLAY + options)
    head, *screens = re.split(r"(?m)^# For (\d+) lines? or more\.\n", whole)
    [config] = read_script(_NAME, text=head).configs.values()
    lines = find_traits(config).rows
    pairs = zip(screens[::2], screens[1::2], strict=True)
    return head + next(screen for least, screen in pairs if int(least) <= lines).rstrip() + "\n"


def _quoted(text: str) -> str:
    """As TOML has it, which differs from JSON only beyond 16 bits."""
    return re.sub(r"[^ -~]", lambda c: f"\\U{ord(c[0]):08x}", json.dumps(text, ensure_ascii=False))


def _schedule(night: str, level: float) -> str:
    times = re.fullmatch(r"(\d\d?:\d\d)-(\d\d?:\d\d)", night)
    if not times or times[1].zfill(5) == times[2].zfill(5):
        raise InputError(f"--night takes two times, as in 22:00-7:00, not {night!r:.60}.")
    return f'{{ "{times[1]}" = {level:g}, "{times[2]}" = 1 }}'
