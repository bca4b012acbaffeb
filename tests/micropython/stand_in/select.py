"""The real `select`, with the keys' interrupts."""

import machine
import uselect

POLLIN = uselect.POLLIN


class poll:  # noqa: N801
    def __init__(self):
        self._real = uselect.poll()
        self.register = self._real.register

    def poll(self, timeout):
        machine.take_edges()
        return self._real.poll(timeout)
