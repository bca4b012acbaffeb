"""Whole programs in processes of their own, on a serial port with an emulated backpack behind."""

import os
import pty
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

from lcmkit.emulator import Emulator


class Backpack:
    def __init__(self):
        self._near, self._far = pty.openpty()
        os.set_blocking(self._near, False)
        self.link = f"serial:{os.ttyname(self._far)}?backpack=matrix-orbital&boot=0&baud=115200"
        self._emulator = Emulator("16x2", self.link)

    def glass(self):
        """The emulator, once it has taken all that was sent."""
        hardware = self._emulator._hardware
        with suppress(BlockingIOError):
            while data := os.read(self._near, 16):
                hardware.rest(0.1)
                hardware.write(data)
        return self._emulator

    def close(self):
        os.close(self._near)
        os.close(self._far)


@pytest.fixture
def backpack():
    board = Backpack()
    yield board
    board.close()


@contextmanager
def process(*words):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, *words], text=True, **pipes) as app:
        try:
            yield app
        finally:
            app.kill()


def program(source, backpack):
    return process("-c", f"LINK = {backpack.link!r}\n{source}")
