"""A Mega that restarts while the host is talking, with the bootloader that Arduino ships."""

import subprocess

import pytest

from lcmkit._modules import find_module
from lcmkit_protocols import PinMap
from lcmkit_protocols import bridge as frames

pytestmark = pytest.mark.rig

BOOTLOADER = (
    "/usr/share/arduino/hardware/arduino/avr/bootloaders/stk500v2/stk500boot_v2_mega2560.hex"
)
ADDRESS = 0x3E000


@pytest.fixture
def board(make_board, tmp_path):
    board = make_board(find_module("16x2"), PinMap({"rs": 12, "e": 11}, (6, 7, 8, 9)), "mega")
    binary = tmp_path / "bootloader"
    subprocess.run(["avr-objcopy", "-Iihex", "-Obinary", BOOTLOADER, binary], check=True)
    board.burn_bootloader(binary.read_bytes(), ADDRESS)
    board.talk(b"")
    board.restart()
    return board


def answers(board, greeting):
    """Whether it does within two seconds, when greeted every 0.3 s."""
    reader, began = frames.ReplyReader(1), board.now
    while board.now < began + 2:
        output, until = board.talk(greeting), board.now + 0.3
        while board.now < until:
            output += board.step()[0]
        if any(isinstance(reply, frames.Greeting) for reply in reader.feed(output)):
            return True
    return False


def test_a_retried_hello_gets_past_the_bootloader(board):
    assert answers(board, frames.LEAVE_BOOTLOADER + frames.hello(1))


def test_plain_hellos_would_hold_it_there(board):
    assert not answers(board, frames.hello(1))
