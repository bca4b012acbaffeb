"""Debian's LCDd, with its text driver as the glass and a Matrix Orbital's keypad on a pty."""

import os
import select
import socket
import subprocess
import threading
import time
import tty
from contextlib import ExitStack, contextmanager, suppress

from tests.rigs.lcdd.test_lcdd import find_lcdd, free_port

KEYPAD = {"Up": "A", "Down": "B", "Left": "C", "Right": "D", "Enter": "E", "Escape": "F", "F1": "G"}
CONFIG = """\
[server]
DriverPath={folder}/
Driver=text
Driver=MtxOrb
Bind=127.0.0.1
Port={port}
User=root
ReportToSyslog=no
ReportLevel=0
FrameInterval=4000
ServerScreen=blank
AutoRotate={rotate}
[menu]
MenuKey=Escape
EnterKey=Enter
UpKey=Up
DownKey=Down
LeftKey=Left
RightKey=Right
[text]
Size={size}
[MtxOrb]
Device={keypad}
Size={size}
Type=lkd
"""
PATIENCE = 20


class Lcdd:
    def __init__(self, size, port, glass, keypad):
        self.size, self.port, self._glass, self._keypad = size, port, glass, keypad
        self.pictures = [None]
        """The rows that it drew at each tick, counted from 1."""
        self._drawn = threading.Condition()
        self._peers = {}
        for job, pty in (self._read_glass, glass), (self._discard, keypad):
            threading.Thread(target=job, args=[os.dup(pty)], daemon=True).start()

    def watch(self, ticks):
        """The next pictures, by tick. Those that may be on their way already are passed over."""
        with self._drawn:
            self._drawn.wait_for(lambda: not select.select([self._glass], [], [], 0)[0], PATIENCE)
            first = len(self.pictures) + 3
            assert self._drawn.wait_for(lambda: len(self.pictures) >= first + ticks, PATIENCE)
            return dict(enumerate(self.pictures[first : first + ticks], first))

    def press(self, key):
        os.write(self._keypad, KEYPAD[key].encode())
        time.sleep(0.08)  # it reads keys 32 times a second

    def send(self, peer, lines):
        """All that the peer hears, up to the refusal of a word that is sent as a marker."""
        if peer not in self._peers:
            with socket.create_connection(("127.0.0.1", self.port), PATIENCE) as client:
                self._peers[peer] = client.makefile("rwb")
        stream, heard = self._peers[peer], []
        stream.write("".join(f"{line}\n" for line in [*lines, "marker"]).encode("latin-1"))
        stream.flush()
        while (line := stream.readline()) != b'huh? Invalid command "marker"\n':
            assert line, f"LCDd has hung up after {lines}"
            heard.append(line.decode("latin-1")[:-1])
        return heard

    def close(self):
        for stream in self._peers.values():
            stream.close()

    def _read_glass(self, pty):
        width, unread = self.size[0] + 3, ""
        box = width * (self.size[1] + 2)  # each picture has a border
        with suppress(OSError), open(pty, "rb", buffering=0) as glass:
            while select.select([glass], [], []):
                with self._drawn:
                    unread += glass.read(4096).decode("latin-1")
                    while len(unread) >= box:
                        rows = range(width, box - width, width)
                        self.pictures.append([unread[at + 1 : at + width - 2] for at in rows])
                        unread = unread[box:]
                    self._drawn.notify_all()

    def _discard(self, pty):
        with suppress(OSError), open(pty, "rb", buffering=0) as output:
            while output.read(4096):
                pass


@contextmanager
def running_lcdd(size, folder, *, rotate=False):
    program, drivers = find_lcdd("text")
    with ExitStack() as stack:
        (glass, glass_end), (keypad, keypad_end) = os.openpty(), os.openpty()
        for pty in glass, glass_end, keypad, keypad_end:
            stack.callback(os.close, pty)
            tty.setraw(pty)
        port, config = free_port(), folder / "LCDd.conf"
        settings = {"size": "{}x{}".format(*size), "rotate": "yes" if rotate else "no"}
        text = CONFIG.format(folder=drivers, port=port, keypad=os.ttyname(keypad_end), **settings)
        config.write_text(text + "".join(f"KeyMap_{c}={key}\n" for key, c in KEYPAD.items()))
        process = subprocess.Popen(
            [program, "-f", "-c", config], stdout=glass_end, stderr=subprocess.DEVNULL
        )
        stack.callback(process.wait)
        stack.callback(process.kill)
        lcdd = Lcdd(size, port, glass, keypad)
        stack.callback(lcdd.close)
        lcdd.watch(1)
        yield lcdd
