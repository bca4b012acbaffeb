"""lcmkit with no async: the same calls, from any thread.

An event loop in a thread of its own keeps each display moving and right while the program sleeps.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

from lcmkit._display import opening
from lcmkit._live import opening as file_opening
from lcmkit._loading.lazy import lazy_names
from lcmkit.blocking._calls import Closing
from lcmkit.blocking._display import BlockingDisplay, BlockingRegion
from lcmkit.blocking._holder import blocking_opener

if TYPE_CHECKING:
    from lcmkit.blocking._keys import BlockingKeys, open_keys
    from lcmkit.blocking._server import BlockingServer, serve_http
else:
    __getattr__ = lazy_names(
        __name__, {"._keys": "BlockingKeys open_keys", "._server": "BlockingServer serve_http"}
    )

__all__ = [
    "BlockingDisplay",
    "BlockingDisplays",
    "BlockingKeys",
    "BlockingRegion",
    "BlockingServer",
    "open_display",
    "open_displays",
    "open_keys",
    "serve_http",
]


class BlockingDisplays(Mapping[str, BlockingDisplay], Closing):
    """The displays of a file, by name."""

    def __init__(self, displays: file_opening.Displays, close: Callable[[], None]) -> None:
        self._displays = displays
        self._close = close

    def __getitem__(self, name: str) -> BlockingDisplay:
        return self._displays[name].blocking

    def __iter__(self) -> Iterator[str]:
        return iter(self._displays)

    def __len__(self) -> int:
        return len(self._displays)

    def set_value(self, name: str, value: str | float | None) -> None:
        """Set a value that has no source of its own. None makes it missing."""
        self._displays.set_value(name, value)

    def get_value(self, name: str) -> str | float | None:
        """Any of the file's values: a number if it is one, and None while it is missing."""
        return self._displays.get_value(name)

    def close(self) -> None:
        """Close them all. Any later call waits for the first."""
        self._close()


open_display = blocking_opener(opening.open_display, BlockingDisplay)
open_displays = blocking_opener(file_opening.open_displays, BlockingDisplays)
