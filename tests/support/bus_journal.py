"""An I2C bus for a process that may die at any moment. What it took is in a file, half by half."""

import errno
import fcntl
import os
import threading
import time

import smbus2.smbus2

from lcmkit.emulator import Emulator


class Journal:
    """Lines that any thread may add. Making one puts the stand-in beneath smbus2."""

    def __init__(self, path, seconds):
        self.link = f"i2c:{path}.bus"
        self.glitch = threading.Event()
        self._file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND | os.O_TRUNC)
        os.close(os.open(f"{path}.bus", os.O_CREAT))
        self._bus, self._seconds, self._write = os.stat(f"{path}.bus"), seconds, os.write
        os.write, fcntl.ioctl = self._transfer, lambda *arguments: 0
        smbus2.smbus2.ioctl = lambda fd, request, functions: setattr(functions, "value", 1)

    def note(self, *words):
        self._write(self._file, " ".join(map(str, words)).encode() + b"\n")

    def _transfer(self, fd, data):
        if not os.path.samestat(os.fstat(fd), self._bus):
            return self._write(fd, data)
        if self.glitch.is_set():
            self.glitch.clear()
            self.note("fault")
            raise OSError(errno.EIO, "Input/output error")
        self.note("begin")
        time.sleep(self._seconds)
        self.note("wrote", data.hex())
        return len(data)


def replay(path, module="16x2"):
    """Yield each line's words, and the glass as it then was."""
    glass = Emulator(module, "i2c:")
    with open(path) as lines:
        for words in map(str.split, lines):
            if words[0] == "wrote":
                glass._hardware.rest(0.1)
                glass._hardware.write(bytes.fromhex(words[1]))
            yield words, glass
