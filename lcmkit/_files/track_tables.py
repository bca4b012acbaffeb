"""The `tracks` of a script."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from lcmkit._display.config import DisplayConfig
from lcmkit._drawing import Box
from lcmkit._errors.checks import light_color
from lcmkit._files.node import Node
from lcmkit._files.schedules import read_level
from lcmkit._files.templates import Template, TemplateReader
from lcmkit._files.timeline import Cue, Scene, Track
from lcmkit._panels.panel import Settings
from lcmkit.widgets import Widget
from lcmkit_protocols import Light, LightTraits

MAX_TRACKS = 256
MAX_SCENES = 10_000
MAX_REPEAT = 1_000_000
MAX_EEPROM_WRITES = 100
SECONDS = (0.01, 100_000_000)


def read_tracks(
    node: Node, configs: dict[str, DisplayConfig], reader: TemplateReader
) -> list[Track]:
    tracks: list[Track] = []
    for table in node.items(MAX_TRACKS):
        table.check_keys(["display", "scenes"], ["region", "repeat"])
        config = table["display"].choice("display", configs)
        scenes = table["scenes"].items(MAX_SCENES)
        if not scenes:
            raise table["scenes"].error("The track has no scene. Add one.")
        if len(scenes) + sum(len(track.scenes) for track in tracks) > MAX_SCENES:
            raise table["scenes"].error(f"A file holds {MAX_SCENES:,} scenes at most.")
        whole = Box(0, 0, *config.panel.size)
        read = partial(reader.read_show, whole="region" not in table)
        track = Track(
            config.name,
            _read_region(table["region"], whole) if "region" in table else whole,
            tuple(_read_scene(scene, config, read) for scene in scenes),
            _read_repeat(table["repeat"]) if "repeat" in table else 1,
        )
        _check_neighbours(table, track, tracks)
        _check_wear(table, track, config.panel.lighting.light_traits)
        tracks.append(track)
    return tracks


def _read_repeat(node: Node) -> float:
    if node.value == math.inf or (type(node.value) is int and 1 <= node.value <= MAX_REPEAT):
        return float(node.value)
    raise node.refusal(f"a whole number from 1 to {MAX_REPEAT:,}, or inf to play for ever")


def _read_region(node: Node, whole: Box) -> Box:
    if not isinstance(node.value, list) or len(node.value) != 4:
        raise node.refusal("[x, y, width, height]")
    box = Box(*(part.of(int) for part in node.items(4)))
    if not box.fits(whole.width, whole.height):
        raise node.refusal(f"[x, y, width, height] within {whole.width}x{whole.height}")
    return box


def _read_scene(
    table: Node, config: DisplayConfig, read_widget: Callable[[Node], Widget | Template]
) -> Scene:
    table.check_keys(["seconds"], ["show", "backlight", "backlight_color"])
    scene = Scene(table["seconds"].between(*SECONDS))
    for key, read in (("backlight", read_level), ("backlight_color", _read_color)):
        if key in table:
            scene = scene._replace(**{key: read(table[key])})  # type: ignore[arg-type]
            with table[key].blamed():
                config.panel.check(Settings(light=Cue().then(scene).light))
    return scene._replace(show=read_widget(table["show"])) if "show" in table else scene


def _read_color(node: Node) -> tuple[int, ...]:
    with node.blamed():
        return light_color(node.value)


def _check_neighbours(table: Node, track: Track, earlier: list[Track]) -> None:
    own = track.cues[-1]
    for index, other in enumerate(earlier):
        if other.display != track.display:
            continue
        if own.widget and other.cues[-1].widget and other.region == track.region:
            raise table.error(
                f"This track would hide tracks[{index}], which shows on {track.display} too. "
                "Give it a region, or join their scenes in one track."
            )
        if own.light and other.cues[-1].light:
            raise table.error(
                f"tracks[{index}] sets the backlight of {track.display} too. Leave that to one."
            )


def _check_wear(table: Node, track: Track, traits: LightTraits) -> None:
    """A cell of EEPROM lasts about 100,000 writes, which a blinking light spends in a day."""
    count = len(track.scenes)
    lights = [cue.light for cue in track.cues]
    first, later = lights[:count], lights[count:]
    writes: float = _stored_changes(first, traits)
    if each_pass := _stored_changes(later, traits, looped=True):
        writes += each_pass * (track.repeat - 1)
    if writes > MAX_EEPROM_WRITES:
        free = "" if traits.switch_stored else " Switching it on and off is free."
        raise table.error(
            f"The board of {track.display} stores its backlight in EEPROM, which wears out, and "
            f"this track would change it over {MAX_EEPROM_WRITES} times. Set it once.{free}"
        )


def _stored_changes(lights: list[Light | None], traits: LightTraits, looped: bool = False) -> int:
    if not (traits.level_stored or traits.switch_stored):
        return 0
    stored = [light for light in lights if light and (light.level or traits.switch_stored)]
    return sum(old != new for old, new in pairwise(stored + stored[:1] * looped))
