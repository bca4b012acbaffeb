"""Shop backpacks, after their firmware and manuals. They share nothing with the dialects."""

from lcmkit.emulator._backpacks.adafruit import Adafruit
from lcmkit.emulator._backpacks.backpack import Backpack
from lcmkit.emulator._backpacks.los_panel import LosPanel
from lcmkit.emulator._backpacks.matrix_orbital import MatrixOrbital
from lcmkit.emulator._backpacks.newhaven import Newhaven
from lcmkit.emulator._backpacks.openlcd import OpenLcd
from lcmkit.emulator._backpacks.serlcd import SerLcd

__all__ = ["BOARDS"]

BOARDS: dict[str, type[Backpack]] = {
    "matrix-orbital": MatrixOrbital,
    "adafruit": Adafruit,
    "openlcd": OpenLcd,
    "serlcd": SerLcd,
    "newhaven": Newhaven,
    "los-panel": LosPanel,
}
