"""LCDproc's server and lcmkit hear the same key in the bytes of an emulated keypad."""

import os
import socket
from contextlib import suppress

import pytest

from lcmkit_protocols.keys import LosPanelKeypad, MatrixOrbitalKeypad
from tests.rigs.lcdd import test_lcdd

pytestmark = pytest.mark.rig

MATRIX = "".join(f"\nKeyMatrix_{x}_{y}=r{y}c{x}" for x in "1234" for y in "1234")
LETTERS = "".join(f"\nKeyMap_{letter}={letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXY")


@pytest.mark.parametrize(
    ("board", "keypad", "settings"),
    [
        ("los-panel", LosPanelKeypad, f"\nKeypad=yes{MATRIX}"),
        ("matrix-orbital", MatrixOrbitalKeypad, LETTERS),
    ],
    ids=["los-panel", "matrix-orbital"],
)
def test_every_key(board, keypad, settings, tmp_path, monkeypatch):
    def has_said(words):
        with suppress(BlockingIOError):
            said.extend(session.client.recv(4096, socket.MSG_DONTWAIT))
        return words.encode() in said

    driver, options = test_lcdd.DRIVERS[board]
    monkeypatch.setitem(test_lcdd.DRIVERS, board, (driver, options + settings))
    said = bytearray()
    with test_lcdd.lcdd(board, "20x4", tmp_path) as session:
        session.say(*(f"client_add_key -exclusively {code}" for code in keypad.codes), "noop")
        session.until(lambda: has_said("noop complete"))
        for code in keypad.codes:
            session.glass._hardware.press(code)
            os.write(session._pty, report := session.glass._hardware.read())
            session.until(lambda code=code: has_said(f"key {code}\n"))
            assert keypad().feed(report) == [code]
