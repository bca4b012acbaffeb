"""Shop backpacks, after their firmware and manuals. They share nothing with the dialects."""

from lcmkit.emulator._boards.backpacks.adafruit import EmulatedAdafruit
from lcmkit.emulator._boards.backpacks.backpack import EmulatedBackpack
from lcmkit.emulator._boards.backpacks.los_panel import EmulatedLosPanel
from lcmkit.emulator._boards.backpacks.matrix_orbital import EmulatedMatrixOrbital
from lcmkit.emulator._boards.backpacks.newhaven import EmulatedNewhaven
from lcmkit.emulator._boards.backpacks.openlcd import EmulatedOpenLcd
from lcmkit.emulator._boards.backpacks.serlcd import EmulatedSerLcd

__all__ = ["BOARDS"]

BOARDS: dict[str, type[EmulatedBackpack]] = {
    "matrix-orbital": EmulatedMatrixOrbital,
    "adafruit": EmulatedAdafruit,
    "openlcd": EmulatedOpenLcd,
    "serlcd": EmulatedSerLcd,
    "newhaven": EmulatedNewhaven,
    "los-panel": EmulatedLosPanel,
}
