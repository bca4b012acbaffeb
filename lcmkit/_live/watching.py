"""Take up a file each time that it is saved."""

from collections.abc import Callable
from contextlib import aclosing
from pathlib import Path
from stat import S_ISREG

import anyio

from lcmkit._errors import InputError
from lcmkit._files.script import Script
from lcmkit._live.running import Running
from lcmkit._runtime.logs import get_logger
from lcmkit_transports.runtime import Worker

_LOOKING_SECONDS, _SETTLING_SECONDS = 1.0, 0.2
_logger = get_logger("lcmkit.values")


class WatchedFile:
    """It is read when this is made, so that no save can fall between reading and watching."""

    def __init__(self, path: Path, read: Callable[[Path], Script]) -> None:
        self._path, self._read = path, read
        self._seen = self._stamp()
        self.script = read(path)

    async def follow(self, running: Running) -> None:
        async with aclosing(Worker("watching")) as worker:
            while True:
                await anyio.sleep(_LOOKING_SECONDS)
                if (stamp := await worker.run(self._stamp)) in (self._seen, None):
                    continue
                await anyio.sleep(_SETTLING_SECONDS)  # An editor may still be writing.
                if stamp != await worker.run(self._stamp):
                    continue
                self._seen = stamp
                try:
                    script = await worker.run(self._read, self._path)
                    for name in running.displays.keys() - script.configs.keys():
                        raise InputError(f"The display {name} is gone. That needs a restart.")
                except (InputError, MemoryError) as error:
                    _logger.warning("Nothing has changed. %s", error)
                else:
                    running.take_up(script)
                    _logger.info("Took up %s.", self._path)

    def _stamp(self) -> tuple[int, ...] | None:
        """None while it is gone, or if it is a pipe, which can be read only once."""
        try:
            status = self._path.stat()
        except (OSError, ValueError):
            return None
        return (
            (status.st_mtime_ns, status.st_size, status.st_ino) if S_ISREG(status.st_mode) else None
        )
