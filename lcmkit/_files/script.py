"""Read and check a whole file. A display file is a script with no tracks."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from lcmkit._display.config import DisplayConfig
from lcmkit._files.display_tables import read_displays
from lcmkit._files.root import read_root
from lcmkit._files.timeline import Track
from lcmkit._files.track_tables import SECONDS, read_tracks
from lcmkit._files.widget_tables import WidgetReader, read_glyphs

if TYPE_CHECKING:
    from lcmkit._files.serve_tables import ServeSettings


@dataclass(frozen=True)
class Script:
    """Ready to be played, once."""

    configs: dict[str, DisplayConfig]
    tracks: list[Track]
    seconds: float
    serve: "ServeSettings | None"


def read_script(
    path: Path, *, sim: bool = False, seconds: float | None = None, check_only: bool = False
) -> Script:
    """Touches no device, but loads fonts and pictures. `seconds` replaces the file's own.

    With `check_only`, each picture is dropped once it is checked, so the script is not for playing.
    """
    root = read_root(path)
    stated = root["seconds"].between(*SECONDS) if "seconds" in root else None
    configs = read_displays(root["displays"], sim=sim)
    reader = WidgetReader(
        read_glyphs(root["glyphs"]) if "glyphs" in root else {}, check_only=check_only
    )
    tracks = read_tracks(root["tracks"], configs, reader) if "tracks" in root else []
    longest = max((track.seconds for track in tracks), default=0)
    serve = None
    if "serve" in root:
        from lcmkit._files.serve_tables import read_serve

        serve = read_serve(root["serve"], configs)
    return Script(configs, tracks, min(seconds or stated or longest, longest), serve)
