"""Open all the displays of a file, side by side."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractAsyncContextManager
from pathlib import Path

from lcmkit._display.config import DisplayConfig
from lcmkit._display.display import Display
from lcmkit._display.opening import launch
from lcmkit._errors import InputError, unknown
from lcmkit._loading.libraries import explaining_imports
from lcmkit._runtime.blocks import Block
from lcmkit_transports.runtime import off_loop


def open_displays(
    path: str | os.PathLike[str], *, sim: bool = False
) -> AbstractAsyncContextManager[Mapping[str, Display]]:
    """Check a TOML display file, and yield its displays by name while they connect.

    No display waits for another. A missing one is `LinkState.DOWN` and keeps trying, and its
    `show` raises `DeviceError` after its time-out.

    Args:
        path: The file. A script will do as well.
        sim: Emulate every link, instead of opening it.
    """

    @explaining_imports()
    def read() -> dict[str, DisplayConfig]:
        from lcmkit._files.script import read_script

        if not isinstance(path, str | os.PathLike):
            raise InputError(f"Give the path of a display file, not {path!r:.60}.")
        return read_script(Path(path), sim=sim).configs

    return launch_all(read)


def launch_all(read: Callable[[], Mapping[str, DisplayConfig]]) -> Block[Mapping[str, Display]]:
    async def enter(block: Block[Mapping[str, Display]]) -> Mapping[str, Display]:
        configs = await off_loop(read)
        displays = await launch(block, configs.values(), patient=True)
        return _Displays(dict(zip(configs, displays, strict=True)))

    return Block("open_displays", enter)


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
