"""Open all the displays of a file, side by side."""

import os
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import asynccontextmanager
from pathlib import Path

from lcmkit._async_with import async_with_only
from lcmkit._display.config import DisplayConfig
from lcmkit._display.display import Display
from lcmkit._display.opening import launch
from lcmkit._errors import InputError, unknown
from lcmkit._libraries import explaining_imports
from lcmkit._threads import off_loop


@async_with_only
async def open_displays(
    path: str | os.PathLike[str], *, sim: bool = False
) -> AsyncIterator[Mapping[str, Display]]:
    """Check a TOML display file, and yield its displays by name while they connect.

    No display waits for another. A missing one is `LinkState.DOWN` and keeps trying, and its
    `show` raises `DeviceError` after its time-out.

    Args:
        path: The file. A script will do as well.
        sim: Emulate every link, instead of opening it.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a display file, not {path!r:.60}.")

    @explaining_imports()
    def read() -> dict[str, DisplayConfig]:
        from lcmkit._files.script import read_script

        return read_script(Path(path), sim=sim).configs

    async with launch_all(await off_loop(read)) as displays:
        yield displays


@asynccontextmanager
async def launch_all(configs: Mapping[str, DisplayConfig]) -> AsyncIterator[Mapping[str, Display]]:
    async with launch(configs.values(), patient=True) as displays:
        yield _Displays(dict(zip(configs, displays, strict=True)))


class _UnknownDisplayError(InputError, KeyError):
    __str__ = InputError.__str__  # a KeyError would put its message in quotes


class _Displays(Mapping[str, Display]):
    def __init__(self, displays: dict[str, Display]) -> None:
        self._displays = displays

    def __getitem__(self, name: str) -> Display:
        if name not in self._displays:
            raise _UnknownDisplayError(str(unknown("display", name, self._displays)))
        return self._displays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._displays)

    def __len__(self) -> int:
        return len(self._displays)

    def __repr__(self) -> str:
        return repr(self._displays)
