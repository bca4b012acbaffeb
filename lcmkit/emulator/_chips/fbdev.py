"""The memory of a kernel's framebuffer, in 32 bits and with its rows padded."""

from random import Random

from PIL import Image

from lcmkit.emulator._chips.chip import ColorChip

_PADDING = 16


class EmulatedFbdev(ColorChip):
    def power_on(self) -> None:
        self.stride = 4 * self.module.width + _PADDING
        self.memory = bytearray(self.stride * self.module.height)
        self.blanked = False

    @property
    def is_on(self) -> bool:
        return not self.blanked

    def write(self, is_data: bool, value: int) -> None:
        """A stray write is the console's, at the top left."""
        self.memory[0] = value

    def scramble(self, random: Random) -> None:
        self.memory[:] = random.randbytes(len(self.memory))

    def pixels(self) -> bytes:
        shown = bytes(len(self.memory)) if self.blanked else bytes(self.memory)
        return Image.frombytes("RGB", self.module.size, shown, "raw", "BGRX", self.stride).tobytes()
