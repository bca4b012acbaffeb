"""A pseudo-terminal with a simulated board at its far end."""

import os
import select
import threading
import time
import tty
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from random import Random

from tests.bridge.noise import Noise
from tests.rigs.avr.simulator import IDLE_SECONDS


class Cable:
    """Between the board's last answer and the host's next bytes, the module sees real time."""

    def __init__(self, board):
        self.board = board
        self.to_board, self.to_host = Noise(Random(1)), Noise(Random(2))
        self.reset_after = None
        """Reset the board once it has received this many more bytes."""
        self._far, self._near = os.openpty()
        tty.setraw(self._near)
        self.path = os.ttyname(self._near)
        self._stop = threading.Event()

    @contextmanager
    def running(self):
        with ThreadPoolExecutor(1) as pool:
            served = pool.submit(self._serve)
            try:
                yield self
            finally:
                self._stop.set()
                served.result()
                os.close(self._far)
                os.close(self._near)

    def _serve(self):
        board, waiting, quiet = self.board, deque(), 0.0
        lead = board.now - time.monotonic()
        while not self._stop.is_set():
            if self.reset_after == 0:
                self.reset_after, quiet = None, 0.0
                board.restart()
            idle = quiet > IDLE_SECONDS
            if not waiting and select.select([self._far], [], [], 0.005 * idle)[0]:
                waiting += self.to_board(os.read(self._far, 4096))
                if quiet > 0.001:
                    board.skip_to(time.monotonic() + lead)
            elif idle and not waiting:
                continue
            if waiting and self.reset_after:
                self.reset_after -= 1
            output, quiet = board.step(waiting.popleft() if waiting else -1)
            if output:
                lead = board.now - time.monotonic()
                os.write(self._far, self.to_host(output))
