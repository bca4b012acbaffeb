"""The commands of shop backpacks, each of which stands in for controller and framing."""

from lcmkit_protocols.backpacks.adafruit import Adafruit
from lcmkit_protocols.backpacks.dialect import Dialect
from lcmkit_protocols.backpacks.los_panel import LosPanel
from lcmkit_protocols.backpacks.matrix_orbital import MatrixOrbital
from lcmkit_protocols.backpacks.newhaven import Newhaven
from lcmkit_protocols.backpacks.openlcd import OpenLcd
from lcmkit_protocols.backpacks.serlcd import SerLcd

__all__ = ["DIALECTS", "Dialect"]

DIALECTS: dict[str, type[Dialect]] = {
    dialect.name: dialect
    for dialect in (MatrixOrbital, Adafruit, OpenLcd, SerLcd, Newhaven, LosPanel)
}
