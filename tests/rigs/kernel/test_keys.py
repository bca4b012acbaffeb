"""Edge events from gpio-sim, and input devices from uinput."""

import pytest

from lcmkit import DeviceError
from tests.rigs.kernel.bench import RIG
from tests.rigs.kernel.guest import keys
from tests.support.keys import clicks

pytestmark = RIG


@pytest.mark.parametrize(
    ("backend", "option", "rest"), [("asyncio", "", True), ("trio", "&pull=down", False)]
)
def test_a_click_noise_and_a_hold_are_told_apart_by_the_kernels_stamps(
    guest, backend, option, rest
):
    heard = guest.call(keys.run, backend, keys.buttons, option, rest)
    assert heard == [*clicks("enter"), "enter press", "enter hold", "enter release"]


def test_a_fast_bouncing_knob_loses_no_step_while_the_app_is_busy(guest, anyio_backend):
    turns = [1] * 100 + [-1, 1] * 10 + [-1] * 30  # 1,800 edges, where the kernel keeps 1,024
    heard, rate = guest.call(keys.run, anyio_backend, keys.knob, turns)
    print(f"{rate:.0f} detents a second")
    assert heard == clicks(*("cw" if way > 0 else "ccw" for way in turns))


def test_nothing_runs_at_rest(guest):
    assert guest.call(keys.run, "asyncio", keys.at_rest) <= 2  # the test's own sleep


def test_a_line_that_is_taken(guest):
    with pytest.raises(DeviceError, match="Line 13 of /dev/gpiochip1 is in use by 'doorbell'"):
        guest.call(keys.run, "trio", keys.taken)


def test_a_boards_own_button(guest):
    assert guest.call(keys.run, "trio", keys.ready_made_board) == (("enter", "press"), False)


def test_an_input_device_that_comes_and_goes(guest):
    heard = guest.call(keys.run, "trio", keys.input_device)
    held = ["up press", "up hold", "up release"]
    assert heard == [*clicks("enter", "ccw", "ccw", "mute"), *held, *clicks("cw")]


def test_an_input_device_that_overflows_and_is_grabbed(guest):
    first, heard, overheard = guest.call(keys.run, "asyncio", keys.overflow_and_grab)
    assert (first, overheard) == (("up", "press"), b"")
    assert heard.count("cw click") < 500
    assert heard.count("up release") == 1
