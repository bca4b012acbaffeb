"""Read and check a whole file. A display file is a script with no tracks."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lcmkit._display.config import DisplayConfig
from lcmkit._files.display_tables import read_displays
from lcmkit._files.root import read_root
from lcmkit._files.schedules import Schedule, read_schedule
from lcmkit._files.templates import Template, TemplateReader
from lcmkit._files.timeline import Track
from lcmkit._files.track_tables import SECONDS, read_tracks
from lcmkit._files.value_tables import read_values
from lcmkit._files.widget_tables import read_glyphs
from lcmkit._values.definition import Definition
from lcmkit.widgets import Widget

if TYPE_CHECKING:
    from lcmkit._files.serve_tables import ServeSettings


@dataclass(frozen=True)
class Script:
    """Ready to be played, once."""

    configs: dict[str, DisplayConfig]
    tracks: list[Track] = field(default_factory=list)
    seconds: float = 0
    serve: "ServeSettings | None" = None
    values: dict[str, Definition] = field(default_factory=dict)
    shows: dict[str, Widget | Template] = field(default_factory=dict)
    """The screens that displays rest on."""
    lights: dict[str, Schedule] = field(default_factory=dict)
    limit: float = math.inf
    """The seconds after which it stops, whatever its tracks are."""
    settings: object = None
    """All that the file says and only a restart can take up."""


def read_script(
    path: Path,
    *,
    sim: bool = False,
    seconds: float | None = None,
    check_only: bool = False,
    strict: bool = False,
    text: str | None = None,
) -> Script:
    """Touches no device, but loads fonts and pictures. `seconds` replaces the file's own.

    With `check_only`, the pictures of tracks are dropped once they are checked. With `strict`,
    braces that look like a value must name one. `text` stands for what the file holds.
    """
    root = read_root(path, text)
    stated = root["seconds"].between(*SECONDS) if "seconds" in root else None
    configs = read_displays(root["displays"], sim=sim)
    tables = root["displays"].named(len(configs))
    glyphs = read_glyphs(root["glyphs"]) if "glyphs" in root else {}
    values = read_values(root["values"], glyphs) if "values" in root else {}
    reader = TemplateReader(glyphs, values, strict=strict)
    shows = {
        name: reader.read_show(table["show"], whole=True)
        for name, table in tables.items()
        if "show" in table
    }
    if check_only:
        reader = TemplateReader(glyphs, values, check_only=True, strict=strict)
    tracks = read_tracks(root["tracks"], configs, reader) if "tracks" in root else []
    longest = math.inf if shows else max((track.seconds for track in tracks), default=0)
    serve = None
    if "serve" in root:
        from lcmkit._files.serve_tables import read_serve

        serve = read_serve(root["serve"], configs)
    lights = {
        name: schedule
        for name, table in tables.items()
        if (schedule := read_schedule(table, configs[name]))
    }
    settings = [{**table.value, "show": name} for name, table in tables.items()], serve
    limit = seconds or stated or math.inf
    return Script(
        configs, tracks, min(limit, longest), serve, values, shows, lights, limit, settings
    )
