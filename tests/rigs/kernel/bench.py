"""One test's view of the guest, and pictures to show on it."""

from operator import methodcaller

import pytest
from PIL import Image

from tests.rigs.kernel.guest import kernel, user
from tests.rigs.kernel.replay import parse_trace

RIG = [pytest.mark.rig, pytest.mark.timeout(900)]  # the first test waits for the build and the boot


class Bench:
    def __init__(self, guest):
        self.call = guest.call
        self.call(kernel.start_trace)

    def use(self, backend, module, link, *calls):
        return self.call(user.use_display, backend, module, link, *calls)

    def events(self):
        """All that the kernel has seen in this test."""
        return parse_trace(self.call(kernel.read_trace))


def show(content):
    return methodcaller("show", content)


def bit_chart(width, height):
    """A picture in which each of RGB565's 16 bits is alone in turn, with a white pixel between.

    Each colour is as the glass shows it, with its top bits repeated. The 17 make slanted stripes.
    """
    five, six = (8, 16, 33, 66, 132), (4, 8, 16, 32, 65, 130)
    colors = [
        *((0, 0, blue) for blue in five),
        *((0, green, 0) for green in six),
        *((red, 0, 0) for red in five),
        (255, 255, 255),
    ]
    picture = Image.new("RGB", (width, height))
    picture.putdata([colors[n % len(colors)] for n in range(width * height)])
    return picture
