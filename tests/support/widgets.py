"""Widgets that misbehave."""

import threading
from dataclasses import dataclass

from lcmkit.widgets import Widget


@dataclass(frozen=True)
class Broken(Widget):
    after: float = 0

    def draw(self, canvas):
        if canvas.time >= self.after:
            raise FileNotFoundError("no such sensor")
        canvas.redraw_in(self.after - canvas.time)


class Stuck(Widget):
    """Blocks in `draw` until the `with` block ends. With `computes`, it spins there instead."""

    def __init__(self, *, computes=False):
        self.drawing, self.free, self._pause = threading.Event(), threading.Event(), 1 - computes

    def draw(self, canvas):
        self.thread = threading.current_thread()
        self.drawing.set()
        while not self.free.wait(self._pause):
            pass
        canvas.text("Drawn")

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.free.set()
        if self.drawing.is_set():
            self.thread.join()
