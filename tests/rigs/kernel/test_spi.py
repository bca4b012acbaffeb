"""python-periphery on spidev, with D/C and reset on gpio-sim."""

import pytest

import lcmkit
from tests.rigs.kernel.bench import RIG, bit_chart, show
from tests.rigs.kernel.guest import kernel
from tests.rigs.kernel.replay import options, replay

pytestmark = [*RIG, pytest.mark.spi]

WIRES = {"rs": 25, "reset": 6, "backlight": 40}
BUFSIZ = 4096


@pytest.mark.parametrize(
    ("backend", "more", "mode", "hertz"),
    [("asyncio", "", 0, 32_000_000), ("trio", "&mode=3&clock=20000000", 3, 20_000_000)],
)
def test_a_frame_longer_than_the_kernels_buffer(bench, backend, more, mode, hertz):
    link = f"spi:?{options(WIRES)}{more}"
    picture = bit_chart(135, 240)
    bench.use(backend, "st7789-135x240", link, show(picture))
    events = bench.events()
    glass = replay(events, "st7789-135x240", link, WIRES)
    assert glass.pixels().tobytes() == picture.tobytes()
    assert glass.backlight == 1
    transfers = [event for event in events if event.kind == "spi"]
    assert {transfer.values for transfer in transfers} == {(mode, hertz, 8)}
    assert max(len(transfer.data) for transfer in transfers) == BUFSIZ


def test_spidev_takes_each_part_of_a_writev_as_a_write(bench):
    parts = [b"a" * BUFSIZ, b"b" * BUFSIZ, b"c" * 10]
    too_long = b"d" * (BUFSIZ + 1)
    assert bench.call(kernel.writev, "/dev/spidev0.0", [*parts, too_long]) == 2 * BUFSIZ + 10
    assert [bytes(event.data) for event in bench.events() if event.kind == "spi"] == parts
    with pytest.raises(OSError, match="Message too long"):
        bench.call(kernel.writev, "/dev/spidev0.0", [too_long])


def test_a_missing_device(bench):
    with pytest.raises(lcmkit.DeviceError, match=r"^/dev/spidev0\.1 does not exist\. Enable SPI"):
        bench.use("asyncio", "st7789-135x240", "spi:/dev/spidev0.1?dc=25")
