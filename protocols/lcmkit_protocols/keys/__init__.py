"""Key decoding: the levels of lines, and a keypad's bytes, become events.

Times are in seconds, on any one clock of the caller's.
"""

from lcmkit_protocols.keys._button import Button
from lcmkit_protocols.keys._encoder import Encoder
from lcmkit_protocols.keys._key import Key
from lcmkit_protocols.keys._keypads import LosPanelKeypad, MatrixOrbitalKeypad

__all__ = ["Button", "Encoder", "Key", "LosPanelKeypad", "MatrixOrbitalKeypad"]
