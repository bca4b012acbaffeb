"""Open all the displays of a file, side by side."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractAsyncContextManager
from pathlib import Path
from typing import TYPE_CHECKING

from lcmkit._display.display import Display
from lcmkit._display.opening import launch
from lcmkit._errors import InputError, unknown
from lcmkit._loading.libraries import explaining_imports
from lcmkit._runtime.blocks import Block
from lcmkit_transports.runtime import off_loop

if TYPE_CHECKING:
    from lcmkit._files.script import Script
    from lcmkit._files.serve_tables import MqttSettings
    from lcmkit._live.running import Running


def open_displays(
    path: str | os.PathLike[str], *, sim: bool = False
) -> "AbstractAsyncContextManager[Displays]":
    """Check a TOML display file, and yield its displays by name while they connect.

    No display waits for another. A missing one is `LinkState.DOWN` and keeps trying, and its
    `show` raises `DeviceError` after its time-out. The file's values and screens are kept up.

    Args:
        path: The file. A script will do as well.
        sim: Emulate every link, instead of opening it.
    """

    @explaining_imports()
    def read() -> "Script":
        from lcmkit._files.script import read_script

        if not isinstance(path, str | os.PathLike):
            raise InputError(f"Give the path of a display file, not {path!r:.60}.")
        return read_script(Path(path), sim=sim, check_only=True)

    return launch_all(read)


def launch_all(
    read: "Callable[[], Script]", mqtt: "MqttSettings | None" = None
) -> "Block[Displays]":
    def prepare() -> "tuple[Script, type[Running]]":
        from lcmkit._live.running import Running

        return read(), Running

    async def enter(block: Block[Displays]) -> Displays:
        script, begin = await off_loop(prepare)
        displays = await launch(block, script.configs.values(), patient=True)
        running = begin(script, dict(zip(script.configs, displays, strict=True)), mqtt)
        displays[0]._keeper.life.keep(running.run)
        return Displays(running)

    return Block("open_displays", enter)


class _UnknownDisplayError(InputError, KeyError):
    __str__ = InputError.__str__  # a KeyError would put its message in quotes


class Displays(Mapping[str, Display]):
    """The displays of a file by name, made by `open_displays`."""

    def __init__(self, running: "Running") -> None:
        self._running, self._displays = running, running.displays
        self._values = running.values

    def set_value(self, name: str, value: str | float | None) -> None:
        """Set a value that has no source of its own, from any thread. None makes it missing."""
        self._values.set_from_outside(name, value)

    def get_value(self, name: str) -> str | float | None:
        """Any of the file's values: a number if it is one, and None while it is missing."""
        return self._values.get(name)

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
