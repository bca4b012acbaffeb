"""smbus2 on i2c-dev: two plain adapters, and the SMBus-only i2c-stub."""

import pytest

import lcmkit
from tests.rigs.kernel.bench import RIG, show
from tests.rigs.kernel.guest import kernel
from tests.rigs.kernel.replay import replay

pytestmark = [*RIG, pytest.mark.i2c]

PLAIN, SHORT_MESSAGES, STUB = 1, 2, 0
# I2C_FUNC_SMBUS_*, from linux/i2c.h
BYTES_AND_WORDS, I2C_BLOCKS = 0x007F0000, 0x0C000000
ROWS = [
    "Twenty columns, full",
    "of text, so that the",
    "writes are long ones",
    "0123456789ABCDEFGHIJ",
]
BOARDS = pytest.mark.parametrize(("board", "address"), [("pcf8574", 0x27), ("mcp23008", 0x20)])


def longest_write(bench, backend, bus, board, address):
    """Fill the glass, and check it."""
    link = f"i2c:{bus}?board={board}&clock=400000"
    bench.use(backend, "20x4", link, show("\n".join(ROWS)))
    events = bench.events()
    assert replay(events, "20x4", link).rows == ROWS
    writes = [event for event in events if event.kind == "i2c"]
    assert {write.values for write in writes} == {(bus, address)}
    return max(len(write.data) for write in writes)


@BOARDS
def test_a_plain_adapter(bench, anyio_backend, board, address):
    assert longest_write(bench, anyio_backend, PLAIN, board, address) > 60


@BOARDS
def test_an_adapter_that_refuses_long_messages(bench, board, address):
    assert longest_write(bench, "asyncio", SHORT_MESSAGES, board, address) <= 60


@BOARDS
def test_an_smbus_host(bench, anyio_backend, board, address):
    bench.call(kernel.set_parameters, "i2c_stub", functionality=BYTES_AND_WORDS | I2C_BLOCKS)
    assert longest_write(bench, anyio_backend, STUB, board, address) in (32, 33)


@BOARDS
def test_an_smbus_host_without_block_writes(bench, board, address):
    bench.call(kernel.set_parameters, "i2c_stub", functionality=BYTES_AND_WORDS)
    assert longest_write(bench, "trio", STUB, board, address) in (2, 3)


def test_a_silent_address(bench, anyio_backend):
    with pytest.raises(lcmkit.DeviceError) as caught:
        bench.use(anyio_backend, "16x2", "i2c:1?addr=0x3f")
    assert str(caught.value) == (
        "Nothing answers at 0x3f on /dev/i2c-1. "
        "Check the wiring and power, or try addr=0x27 or addr=0x20."
    )


@pytest.mark.parametrize("bus", [PLAIN, STUB], ids=["plain", "smbus"])
def test_an_address_that_a_kernel_driver_holds_is_left_alone(bench, bus):
    bench.call(kernel.bind_i2c_driver, bus, 0x21)
    with pytest.raises(lcmkit.DeviceError, match=f"^A kernel driver holds 0x21 on /dev/i2c-{bus}"):
        bench.use("asyncio", "16x2", f"i2c:{bus}?addr=0x21")
    assert [event.kind for event in bench.events()] == ["base"]


def test_a_missing_bus(bench):
    with pytest.raises(lcmkit.DeviceError, match=r"^/dev/i2c-9 does not exist\. Enable I2C"):
        bench.use("asyncio", "16x2", "i2c:9")
