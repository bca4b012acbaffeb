"""What any thread may read from a display, async or blocking."""

from typing import TYPE_CHECKING

from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._errors import UnsupportedError
from lcmkit._modules import Module

if TYPE_CHECKING:
    from lcmkit._display.glass import Glass
    from lcmkit._display.traits import DisplayTraits
    from lcmkit.emulator import Emulator


class DisplayFacts:
    _keeper: Keeper

    def __repr__(self) -> str:
        return f"<Display {self._keeper.name}: {self.state.value}>"

    @property
    def module(self) -> Module:
        """The description of the module, with any overrides."""
        return self._keeper.config.module

    @property
    def size(self) -> tuple[int, int]:
        """Width and height after rotation: in cells on character glass, otherwise in pixels."""
        return self._keeper.painter.panel.size

    @property
    def traits(self) -> "DisplayTraits":
        """What this module and link can do."""
        from lcmkit._display.traits import find_traits

        return find_traits(self._keeper.config)

    @property
    def glass(self) -> "Glass":
        """What was last sent to the glass, as rows or a picture."""
        from lcmkit._display.glass import Glass

        return Glass(self._keeper)

    @property
    def emulated(self) -> bool:
        """Whether the link is emulated, so that `emulator` may be used."""
        return self._keeper.config.emulator is not None

    @property
    def emulator(self) -> "Emulator":
        """The emulator behind a `sim:` link."""
        if self._keeper.config.emulator is None:
            raise UnsupportedError(f"{self._keeper.name} is not emulated. Open it with sim:.")
        return self._keeper.config.emulator

    @property
    def state(self) -> LinkState:
        """Whether the link is connecting, up, down or closed."""
        return self._keeper.state

    @property
    def fault(self) -> Exception | None:
        """Why the link is down, while it is."""
        return self._keeper.fault

    @property
    def key_names(self) -> tuple[str, ...]:
        """The names of the keys that are wired: on the link, on the board, or by `keys=`."""
        return self._keeper.config.key_wiring().names
