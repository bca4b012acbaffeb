"""`lcmkit monitor`"""

import json
import re
from pathlib import Path
from typing import Any

from lcmkit._cli import options
from lcmkit._cli.command import Option, command
from lcmkit._cli.live import as_a_service
from lcmkit._cli.play import check_seconds, run_script
from lcmkit._display.traits import find_traits
from lcmkit._errors import InputError
from lcmkit._modules import find_module

_NAME = Path("monitor.toml")
_SCREENS = Path(__file__).with_name("monitor.txt")
_DISPLAY = "[displays.monitor]\n"


@command(
    options.MODULE,
    options.LINK,
    Option("--keys", "LINK", "Turn the pages with these keys.", multiple=True),
    Option("--night", "22:00-7:00", "Turn the light down between these times."),
    Option("--night-level", "LEVEL", "Leave this much light then, up to 1.", type=float, default=0),
    Option("--idle", "N", "Go dark this many seconds after the last key.", type=float),
    options.SECONDS,
    options.HTTP,
    Option("--print print_file", "", "Print the screen's file, to edit and to play."),
    *options.SETTINGS,
    example="monitor ssd1306-128x64 i2c:\nmonitor 20x4 sim: --seconds 5",
)
def monitor(
    module: str,
    link: str,
    keys: tuple[str, ...],
    night: str | None,
    night_level: float,
    idle: float | None,
    seconds: float | None,
    http: str | None,
    print_file: bool,
    **settings: Any,
) -> None:
    """Show this computer's address, CPU, memory, disk and temperature."""
    from lcmkit._files.script import read_script

    check_seconds(seconds)
    if night_level and not night:
        raise InputError("--night-level is the light during --night. Give that too.")
    described = find_module(module)
    table = {
        "module": module,
        "link": link,
        **options.given(settings),
        "keys": keys or None,
        "pixel_shift": described.controller.lit_dots or None,
        "backlight": night and _schedule(night, night_level),
        "backlight_timeout": idle,
    }
    lines = "".join(f"{key} = {_toml(each)}\n" for key, each in table.items() if each is not None)
    try:
        text = file_for(lines)
        script = read_script(_NAME, seconds=seconds, text=text)
    except InputError as error:  # The user has seen no file, so a line of it would tell nothing.
        raise type(error)(re.sub(r"^monitor\.toml, line \d+, \S+: ", "", str(error))) from None
    if print_file:
        print(text, end="")
        return
    with as_a_service():
        run_script(script, http)


def file_for(lines: str) -> str:
    """The file, with these lines in its display's table, and the screen that suits that display."""
    from lcmkit._files.script import read_script

    whole = _SCREENS.read_text("utf-8").replace(_DISPLAY, _DISPLAY + lines)
    head, *screens = re.split(r"(?m)^# For (\d+) lines? or more\.\n", whole)
    [config] = read_script(_NAME, text=head).configs.values()
    rows = find_traits(config).rows
    pairs = zip(screens[::2], screens[1::2], strict=True)
    return head + next(screen for least, screen in pairs if int(least) <= rows).rstrip() + "\n"


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_toml(key)} = {each:g}' for key, each in value.items())} }}"
    if isinstance(value, float):
        return repr(value)
    # TOML differs from JSON only beyond 16 bits.
    return re.sub(r"[^ -~]", lambda c: f"\\U{ord(c[0]):08x}", json.dumps(value, ensure_ascii=False))


def _schedule(night: str, level: float) -> dict[str, float]:
    times = re.fullmatch(r"(\d\d?:\d\d)-(\d\d?:\d\d)", night)
    if not times or times[1].zfill(5) == times[2].zfill(5):
        raise InputError(f"--night takes two times, as in 22:00-7:00, not {night!r:.60}.")
    return {times[1]: level, times[2]: 1}
