"""What serial, TCP and BLE streams all promise."""

import asyncio
import threading
import time
from contextlib import asynccontextmanager
from functools import partial

import anyio
import pytest

from lcmkit_transports import TransportError, open_ble, open_serial, open_tcp
from lcmkit_transports._inbox import CAPACITY, Inbox
from tests.support.recorder import Recorder, nothing_left_behind, read_exactly, until
from tests.support.streams import over_ble, over_pty, over_tcp

pytestmark = pytest.mark.anyio

KINDS = {
    "serial": (over_pty, lambda far: open_serial(str(far.path), 115200)),
    "tcp": (over_tcp, lambda far: open_tcp("127.0.0.1", far.port)),
    "ble": (over_ble, lambda far: open_ble(far.adapter.address)),
}
EVERY_BYTE = bytes(range(256))


@pytest.fixture(params=[pytest.param(kind, marks=getattr(pytest.mark, kind)) for kind in KINDS])
def link(request):
    far_end, opener = KINDS[request.param]

    @asynccontextmanager
    async def link():
        board = Recorder()
        with nothing_left_behind():
            async with far_end(board.connect) as far:
                yield board, far, partial(opener, far)

    return link


async def test_every_byte_value_passes_both_ways(link):
    async with link() as (board, far, connect), await connect() as stream:
        await stream.send(b"")
        await stream.send(EVERY_BYTE)
        await far.drain()
        assert board.received == EVERY_BYTE
        board.say(EVERY_BYTE)
        assert await stream.receive(1) == b"\0"
        assert await read_exactly(stream, 255) == EVERY_BYTE[1:]


async def test_what_was_sent_outlives_the_close(link):
    async with link() as (board, far, connect):
        async with await connect() as stream:
            board.say(b"a banner that nobody reads")
            await stream.send(EVERY_BYTE * 4)
        await far.drain()
        assert board.received == EVERY_BYTE * 4


async def test_a_drop_is_raised_and_the_same_target_opens_again(link):
    async with link() as (board, far, connect):
        async with await connect() as stream:
            await far.drop()
            with pytest.raises(TransportError, match=r"^[^\n]+\. Check [^\n]+$"):
                await stream.receive()
            with pytest.raises(TransportError), anyio.fail_after(20):
                while True:  # TCP learns of it from the first bytes that are turned away
                    await stream.send(b"lost")
        await far.restore()
        async with await connect() as stream:
            await stream.send(b"back")
        await far.drain()
        assert board.received == b"back"


async def test_a_cancelled_receive_loses_nothing(link):
    async with link() as (board, _, connect), await connect() as stream:
        received = b""
        for value in range(20):
            board.say(bytes([value]))
            with anyio.move_on_after(value / 10_000):
                received += await stream.receive()
        assert received + await read_exactly(stream, 20 - len(received)) == EVERY_BYTE[:20]


async def test_a_cancelled_send_leaves_whole_or_not_at_all(link):
    async with link() as (board, far, connect):
        async with await connect() as stream:
            for value in range(10):
                with anyio.move_on_after(value / 10_000):
                    await stream.send(bytes([value]) * 100)
            await stream.send(b"\xff" * 100)
        await far.drain()
    firsts = board.received[::100]
    assert board.received == b"".join(bytes([value]) * 100 for value in sorted(set(firsts)))
    assert firsts[-1] == 0xFF


async def test_opening_can_be_cancelled_at_any_time(link):
    async with link() as (board, far, connect):
        for delay in (0, 0.0002, 0.0005, 0.001, 0.002, 0.004, 0.008, 0.016):
            with anyio.move_on_after(delay):
                await (await connect()).aclose()
        async with await connect() as stream:
            await stream.send(b"fine")
        await far.drain()
        assert board.received == b"fine"


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
async def test_repeated_task_cancel_leaves_nothing_behind(link, anyio_backend):
    async def use(connect):
        async with await connect() as stream:
            await stream.receive()

    async with link() as (_, _, connect):
        for delay in (0, 0.001, 0.05):
            task = asyncio.create_task(use(connect))
            await asyncio.sleep(delay)
            while task.cancel():  # noqa: ASYNC110
                await asyncio.sleep(0.0001)
            assert task.cancelled()


@pytest.mark.parametrize("dead", [False, True])
async def test_closing_works_in_a_cancelled_scope(link, dead):
    async with link() as (_, far, connect):
        stream = await connect()
        if dead:
            await far.drop()
        with anyio.CancelScope() as scope:
            scope.cancel()
            await stream.aclose()
        assert "lcmkit asyncio" not in [thread.name for thread in threading.enumerate()]
        await stream.aclose()
        with pytest.raises(anyio.ClosedResourceError):
            await stream.send(b"late")
        with pytest.raises(anyio.ClosedResourceError):
            await stream.receive()


async def test_closing_wakes_a_receiver(link):
    async def listen(stream):
        with pytest.raises((anyio.ClosedResourceError, TransportError)):
            await stream.receive()

    async with link() as (_, _, connect), anyio.create_task_group() as tasks:
        stream = await connect()
        tasks.start_soon(listen, stream)
        await anyio.sleep(0.01)
        await stream.aclose()


async def test_a_far_end_that_runs_late_keeps_the_senders_gaps(link):
    async with link() as (board, far, connect), await connect() as stream:
        for byte in (b"a", b"b", b"c"):
            await stream.send(byte)
            time.sleep(0.02)  # noqa: ASYNC251 (starves the far end, as load would)
        await far.drain()
    first, second, third = board.times
    assert min(second - first, third - second) >= 0.02


@pytest.mark.serial
@pytest.mark.ble
async def test_devices_share_one_thread_until_the_last_closes():
    def count():
        return [thread.name for thread in threading.enumerate()].count("lcmkit asyncio")

    wired, wireless = Recorder(), Recorder()
    async with over_pty(wired.connect) as pty, over_ble(wireless.connect) as air:
        first = await open_serial(str(pty.path), 9600)
        async with await open_ble(air.adapter.address) as second:
            assert count() == 1
            await first.aclose()
            await second.send(b"still here")
            await until(lambda: wireless.received == b"still here")
        assert count() == 0


async def test_unread_input_is_bounded_and_comes_before_the_fault():
    inbox = Inbox()
    inbox.put(b"old" * CAPACITY)
    inbox.put(b"newest")
    inbox.fail("Gone.", cause := OSError())
    data = await inbox.take(10 * CAPACITY)
    assert (len(data), data[-6:]) == (CAPACITY, b"newest")
    with pytest.raises(TransportError, match="Gone") as caught:
        await inbox.take(1)
    assert caught.value.__cause__ is cause
