"""The real transports, with pipes in place of the kernel's queues. The kernel rig has the rest."""

import fcntl
import math
import os
import signal
import struct
import time
from contextlib import aclosing
from types import SimpleNamespace

import anyio
import gpiod
import pytest
from gpiod import _ext
from gpiod.line import Value

from lcmkit import DeviceError, open_keys
from lcmkit._cli import main
from lcmkit._keys.detents import DetentCheck
from lcmkit_transports.inputs import _evdev, open_evdev
from tests.support.kernel import GpioChip, refuse
from tests.support.keys import clicks
from tests.support.recorder import nothing_left_behind

pytestmark = pytest.mark.anyio


@pytest.fixture(params=["asyncio", "trio"])
def anyio_backend(request):
    return request.param  # real time, since threads and the kernel's stamps take part


async def take(keys, count):
    return [" ".join(await keys.get(10)) for _ in range(count)]


class InputChip(GpioChip):
    """Beneath gpiod's Python layer. `edge` takes logical levels, as the kernel reports them."""

    def __init__(self):
        self.users, self.active = {}, set()

    def request_lines(self, config, consumer, event_buffer_size):
        self.config, self.offsets = config, list(config)
        self.users.update(dict.fromkeys(config, consumer))
        self.fd, self._writer = os.pipe()
        return self

    def edge(self, line, active, *, lost=False):
        (self.active.add if active else self.active.discard)(line)
        kind = _ext.EDGE_EVENT_TYPE_RISING if active else _ext.EDGE_EVENT_TYPE_FALLING
        if not lost:
            os.write(self._writer, struct.pack("qqq", kind, time.monotonic_ns(), line))

    def read_edge_events(self, most):
        records = struct.iter_unpack("qqq", os.read(self.fd, 64 * 24))
        return [gpiod.EdgeEvent(*record, 0, 0) for record in records]

    def get_values(self, offsets, values):
        values[:] = [Value(offset in self.active) for offset in offsets]

    def release(self):
        self.users.clear()
        os.close(self.fd)
        os.close(self._writer)


@pytest.fixture
def chip(kernel):
    kernel._add(chip := InputChip())
    return chip


@pytest.mark.gpio
async def test_a_lost_edge_does_not_leave_a_button_down(chip):
    with nothing_left_behind():
        async with open_keys(f"gpio:{chip.path}?up=5&hold=0.1") as keys:
            assert (chip.config[5].bias, chip.config[5].active_low) == (_ext.BIAS_PULL_UP, True)
            chip.edge(5, True)
            assert await take(keys, 2) == ["up press", "up hold"]
            chip.edge(5, False, lost=True)
            while (key := await keys.get(10)).kind == "repeat":
                pass
            assert key == ("up", "release")
    assert chip.users == {}


@pytest.mark.gpio
@pytest.mark.timeout(30)
async def test_more_edges_than_the_kernel_keeps_while_the_loop_is_held_up(chip):
    async with open_keys(f"gpio:{chip.path}?encoder=17,27") as keys:
        for _ in range(800):  # a pipe holds 2,730 of these, so only a thread's reading ends it
            for line, active in (17, True), (27, True), (17, False), (27, False):
                chip.edge(line, active)
        assert await take(keys, 2400) == clicks("cw") * 800


@pytest.mark.gpio
async def test_a_line_that_is_taken_or_missing(chip):
    chip.users[5] = "button@5"
    for line, words in (5, "Line 5 .* in use by 'button@5'"), (99, "no line 99"):
        with nothing_left_behind(), pytest.raises(DeviceError, match=words):
            async with open_keys(f"gpio:{chip.path}?up={line}"):
                pass


@pytest.mark.gpio
def test_the_command_says_what_to_set_for_a_knob_with_half_steps(chip, capsys, monkeypatch):
    def turn_and_then_stop(check, position):
        if not position:
            chip.edge(17, True)
            chip.edge(27, True)
        if advice := rests_at(check, position):
            signal.raise_signal(signal.SIGINT)
        return advice

    rests_at = DetentCheck.rests_at
    monkeypatch.setattr(DetentCheck, "rests_at", turn_and_then_stop)
    assert main(["keys", f"gpio:{chip.path}?encoder=17,27", "--seconds", "20"]) == 130
    assert "set changes=2 in the link" in capsys.readouterr().err


@pytest.fixture
def remote(tmp_path, monkeypatch):
    """An input device. Records and requests are those of linux/input.h."""

    def ioctl(fd, request, argument):
        if os.fstat(fd).st_ino != path.stat().st_ino:
            raise refuse(25)
        assert request in (0x400445A0, 0x80604518)
        return sum(1 << code for code in device.down).to_bytes(96, "little")

    def send(*events):
        stamp = divmod(time.monotonic_ns() // 1000, 1_000_000)
        os.write(writer, b"".join(struct.pack("llHHi", *stamp, *event) for event in events))

    os.mkfifo(path := tmp_path / "event7")
    writer = os.open(path, os.O_RDWR)
    monkeypatch.setattr(fcntl, "ioctl", ioctl)
    yield (device := SimpleNamespace(link=f"evdev:{path}", down=set(), send=send))
    os.close(writer)


async def test_an_input_devices_keys_and_knob(remote):
    async with open_keys(f"{remote.link}?mute=113,114&hold=60") as keys:
        remote.send((1, 28, 1), (0, 0, 0), (1, 28, 2), (1, 28, 0), (2, 0, -2), (2, 1, 5))
        remote.send((4, 4, 77), (1, 114, 1), (1, 114, 0), (1, 116, 1), (1, 116, 0), (2, 7, 1))
        assert await take(keys, 18) == clicks("enter", "ccw", "ccw", "mute", "key116", "cw")


async def test_after_lost_events_the_device_is_asked_what_is_down(remote):
    async with open_keys(f"{remote.link}?hold=60") as keys:
        remote.send((1, 103, 1), (0, 0, 0))
        assert await take(keys, 1) == ["up press"]
        remote.down = {108}
        remote.send((0, 3, 0), (1, 1, 1), (0, 0, 0))
        assert await take(keys, 3) == ["up click", "up release", "down press"]


async def test_a_resynchronisation_between_two_calls_is_reported_though_it_has_no_change(remote):
    async with aclosing(await open_evdev(remote.link.removeprefix("evdev:"))) as device:
        remote.down = {108}
        remote.send((0, 3, 0), (0, 0, 0))
        await anyio.sleep(0.05)
        with anyio.fail_after(3):
            assert (await device.receive(math.inf))[:2] == ([], {108})


async def test_a_wrong_input_device_lists_the_right_ones(remote, tmp_path, monkeypatch):
    for number, name in enumerate(["rotary@11", "Twin", "Twin"]):
        await (folder := anyio.Path(tmp_path, f"sys/event{number}/device")).mkdir(parents=True)
        await (folder / "name").write_text(f"{name}\n")
    monkeypatch.setattr(_evdev, "_NAMES", f"{tmp_path}/sys/event*/device/name")
    for device, words in [
        ("rotary", r"There are: 'rotary@11' \(/dev/input/event0\)"),
        ("twin", "event1 and /dev/input/event2 are each named"),
        (folder / "name", "is no input device"),
    ]:
        with pytest.raises(DeviceError, match=words):
            async with open_keys(f"evdev:{device}"):
                pass


async def test_events_that_are_older_than_the_answer_leave_no_key_down(remote):
    """The kernel answers with the present state, and discards the release that was waiting."""
    async with aclosing(await open_evdev(remote.link.removeprefix("evdev:"))) as device:
        remote.send((0, 3, 0), (0, 0, 0), (1, 103, 1), (0, 0, 0))
        report = await device.receive(10)
        assert ([change[:2] for change in report.changes], report.active) == ([(103, 1)], set())
