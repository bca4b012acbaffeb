"""Widgets that misbehave."""

from dataclasses import dataclass

from lcmkit.widgets import Widget


@dataclass(frozen=True)
class Broken(Widget):
    after: float = 0

    def draw(self, canvas):
        if canvas.time >= self.after:
            raise FileNotFoundError("no such sensor")
        canvas.redraw_in(self.after - canvas.time)
