"""Two displays on one bus and one D/C line, above a kernel that gives each line to one request."""

import os
import struct
import time
from types import SimpleNamespace

import anyio
import pytest

from lcmkit import DeviceError, open_display
from lcmkit._display import claims
from lcmkit.emulator import Emulator
from tests.support.kernel import SPI_MESSAGE, GpioChip, Spidev
from tests.support.pictures import same, scribble
from tests.support.recorder import nothing_left_behind

pytestmark = [pytest.mark.anyio, pytest.mark.spi]


class Header(GpioChip):
    """Lines that go to several modules, each wired as its own link says."""

    def __init__(self, kernel, wired):
        self.users, self.levels, self._requests, self._wired = {}, {}, kernel._requests, wired

    def request_lines(self, config, consumer, event_buffer_size):
        self.users.update(dict.fromkeys(config, consumer))

        def ioctl(request, argument):
            bits, _ = struct.unpack("QQ", argument)
            self.drive({line: bits >> bit & 1 for bit, line in enumerate(config)})

        def release():
            self.users = {line: user for line, user in self.users.items() if line not in config}
            os.close(self._requests.pop(request.fd).fd)

        fd = os.open(self.path, os.O_RDWR)
        request = SimpleNamespace(fd=fd, ioctl=ioctl, release=release, offsets=[*config])
        request.chip_name = self.chip_name
        self._requests[fd] = request
        self.drive({line: settings.output_value for line, settings in config.items()})
        return request

    def drive(self, levels):
        self.levels |= levels
        for glass, lines in self._wired:
            circuit = glass._hardware.circuit
            known = (
                self.levels.get(n, circuit.pins.idle >> bit & 1) for bit, n in enumerate(lines)
            )
            circuit.clock.catch_up()
            circuit.drive(sum(level << bit for bit, level in enumerate(known)))


class Wires(Spidev):
    """Every message reaches all of `glasses`, and takes long enough for another thread to run."""

    def __init__(self, glasses):
        self.settings, self.clocks, self._glasses = {}, set(), glasses

    def ioctl(self, request, argument, mutate=True):
        if request != SPI_MESSAGE:
            return super().ioctl(request, argument)
        time.sleep(0.0003)
        for glass in self._glasses:
            if glass._circuit.is_selected:
                self.clocks.add((glass.module.name, self.settings["clock"]))
            glass._hardware.clock_out(argument.tx_buf)
        return None


def wire(kernel, links, lines):
    glasses = [Emulator(name, link) for name, link in links.items()]
    for glass in glasses:
        glass._clock.source = time.perf_counter
    header = Header(kernel, [*zip(glasses, lines, strict=True)])
    return glasses, header, kernel._add(header)


async def draw(glass, link, seed):
    async with open_display(glass.module, link) as lcd:
        for step in range(5):
            await lcd.show(picture := scribble(lcd.module, lcd.size, seed + step))
    assert same(glass.pixels(), picture)
    assert glass.violations == []


@pytest.mark.parametrize("own_selects", [True, False])
async def test_two_displays_share_the_bus_and_dc(kernel, own_selects):
    queries = ["dc=9&cs=5&reset=7", "dc=9&cs=6"] if own_selects else ["dc=9&reset=7", "dc=9"]
    lines = [(9, 5, 7), (9, 6)] if own_selects else [(9, 7), (9,)]
    names = "ssd1306-128x64", "sh1106-128x64"
    links = {name: f"spi:?{query}" for name, query in zip(names, queries, strict=True)}
    glasses, header, chip = wire(kernel, links, lines)
    wires = [Wires(glasses)] * 2 if own_selects else [Wires([glass]) for glass in glasses]
    paths = [kernel._add(wires[0])] * 2 if own_selects else [*map(kernel._add, wires)]
    with nothing_left_behind():
        async with anyio.create_task_group() as tasks:
            for seed, (glass, path, query) in enumerate(zip(glasses, paths, queries, strict=True)):
                tasks.start_soon(draw, glass, f"spi:{path}?{query}&chip={chip}", 10 * seed)
    assert header.users == {}
    assert wires[0].clocks | wires[1].clocks == {(names[0], 10_000_000), (names[1], 4_000_000)}


@pytest.mark.parametrize(
    ("second", "taken"),
    [("dc=9", "spi:"), ("dc=9&cs=5", "line 5"), ("dc=8&cs=6&reset=9", "line 9")],
)
async def test_what_cannot_be_shared_is_refused(kernel, monkeypatch, second, taken):
    monkeypatch.setattr(claims, "TURN_SECONDS", 0)
    glasses, _, chip = wire(kernel, {"ssd1306-128x64": "spi:?dc=9&cs=5"}, [(9, 5)])
    link = f"spi:{kernel._add(Wires(glasses))}?chip={chip}"
    async with open_display("ssd1306-128x64", f"{link}&dc=9&cs=5"):
        with pytest.raises(DeviceError, match=f"has {taken}.* open already"):
            async with open_display("ssd1306-128x64", f"{link}&{second}"):
                pytest.fail("it opened")


async def test_a_select_that_is_active_high_is_asked_of_the_kernel(kernel):
    glass = Emulator("st7920-128x64", "spi:")
    link = kernel.attach(glass)
    glass._hardware.rest(0)
    async with open_display(glass.module, link):
        assert kernel.device(link).settings["mode"] == 0x04  # SPI_CS_HIGH in linux/spi/spi.h
