import errno
import grp
import os
import resource
import termios
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import anyio
import pytest
import serial

from lcmkit_transports import TransportError, _locks, _thread_stream, _uart, open_serial
from tests.support.recorder import Recorder, nothing_left_behind, read_exactly, until
from tests.support.streams import over_pty

pytestmark = [pytest.mark.anyio, pytest.mark.serial]

CONFIGURING = "Cannot configure port, something went wrong. Original message: "  # serialwin32.py


@contextmanager
def bare_pty():
    master, slave = os.openpty()
    try:
        with nothing_left_behind():
            yield master, slave, os.ttyname(slave)
    finally:
        os.close(master)
        os.close(slave)


async def refusal(path, baud=9600):
    with nothing_left_behind(), pytest.raises(TransportError) as caught:
        await open_serial(str(path), baud)
    assert "\n" not in str(caught.value)
    return caught.value


async def test_the_line_is_8n1_at_the_baud_rate_with_no_flow_control():
    with bare_pty() as (_, slave, path):
        async with await open_serial(path, 19200):
            iflag, _, cflag, _, _, speed, _ = termios.tcgetattr(slave)
    assert speed == termios.B19200
    assert (
        cflag & (termios.CSIZE | termios.PARENB | termios.CSTOPB | termios.CRTSCTS) == termios.CS8
    )
    assert not iflag & (termios.IXON | termios.IXOFF)


async def test_an_app_with_many_open_files():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    with bare_pty() as (master, _, path), ExitStack() as files, anyio.fail_after(20):
        files.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 2048), limits[1]))
        for _ in range(1024):
            files.callback(os.close, os.dup(master))
        async with await open_serial(path, 9600) as stream:
            os.write(master, b"!")
            assert await stream.receive() == b"!"


async def test_a_missing_port(tmp_path):
    error = await refusal(tmp_path / "ttyUSB9")
    assert "ttyUSB9 does not exist" in str(error)
    assert isinstance(error.__cause__, serial.SerialException)


async def test_a_file_that_is_no_port_is_left_alone(tmp_path):
    (path := tmp_path / "notes").write_text("mine")
    assert "is not a serial port" in str(await refusal(path))
    assert path.read_text() == "mine"


async def test_a_url_is_pointed_to_tcp():
    assert "tcp:HOST:PORT" in str(await refusal("loop://"))


async def test_a_port_in_use(monkeypatch):
    monkeypatch.setattr(_locks, "TURN_SECONDS", 0.1)
    with bare_pty() as (_, _, path):
        async with await open_serial(path, 9600):
            with pytest.raises(TransportError, match="is in use"):
                await open_serial(path, 9600)


@pytest.mark.parametrize("baud", [-1, 2**40])
async def test_a_bad_baud_rate(baud):
    with bare_pty() as (_, _, path):
        assert f"cannot run at {baud} baud" in str(await refusal(path, baud))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((errno.EACCES, "could not open port"), "usermod -aG dialout"),
        (("could not open port 'COM3': FileNotFoundError(2, '', None, 2)",), "does not exist"),
        (("could not open port 'COM3': PermissionError(13, '', None, 5)",), "is in use"),
        ((CONFIGURING + "PermissionError(13, 'Gerät funktioniert nicht.', None, 31)",), "CH340"),
        ((CONFIGURING + "OSError(22, 'Incorrect.', None, 87)",), "cannot run at 9600 baud"),
        (
            ("""could not open port 'COM3': OSError(22, "It's late.", None, 121)""",),
            "Cannot open COM3: It's late (Windows error 121).",
        ),
    ],
)
async def test_refusals_of_the_system(monkeypatch, arguments, words):
    def refuse(port):
        raise serial.SerialException(*arguments)

    monkeypatch.setattr(serial.Serial, "open", refuse)
    monkeypatch.setattr(_locks, "TURN_SECONDS", 0.1)
    assert words in str(await refusal("COM3"))


@pytest.mark.parametrize(
    ("error", "path", "words"),
    [
        (OSError(errno.EINVAL, "Invalid argument"), "/dev/cu.absent", "cannot run at 9600 baud"),
        (
            serial.SerialException(CONFIGURING + "OSError(22, 'Incorrect.', None, 87)"),
            "notes.txt",
            "is not a serial port",
        ),
    ],
    ids=["macOS", "Windows"],
)
async def test_an_invalid_argument(monkeypatch, error, path, words):
    def refuse(port):
        raise error

    monkeypatch.setattr(serial.Serial, "open", refuse)
    assert words in str(await refusal(path))


@pytest.mark.parametrize(
    ("group", "mode", "words"),
    [
        ("tty", 0o620, "The login console holds"),
        ("tty", 0o600, "The login console holds"),  # someone is logged in
        ("tty", 0o660, "Join the group"),
        ("dialout", 0o620, "Join the group"),
    ],
)
async def test_a_port_with_a_login_console(monkeypatch, tmp_path, group, mode, words):
    def refuse(port):
        raise serial.SerialException(errno.EACCES, "could not open port")

    (tmp_path / "ttyS0").touch()
    (tmp_path / "ttyS0").chmod(mode)
    (tmp_path / "serial0").symlink_to("ttyS0")
    monkeypatch.setattr(grp, "getgrgid", lambda _: SimpleNamespace(gr_name=group))
    monkeypatch.setattr(serial.Serial, "open", refuse)
    assert words in str(await refusal(tmp_path / "serial0"))


@pytest.mark.parametrize("is_uart", [True, False])
async def test_root_is_warned_of_the_login_console(monkeypatch, tmp_path, caplog, is_uart):
    monkeypatch.setattr(grp, "getgrgid", lambda _: SimpleNamespace(gr_name="tty"))
    with bare_pty() as (_, _, path):
        os.chmod(path, 0o620)
        if is_uart:
            (uart := tmp_path / "ttyS0").symlink_to(path)
            monkeypatch.setattr(Path, "resolve", lambda _: uart)
        await (await open_serial(path, 9600)).aclose()
    assert ("The login console holds" in caplog.text) == is_uart


async def test_send_returns_only_when_the_system_has_every_byte():
    data = bytearray(bytes(range(256)) * 400)  # more than a pty holds
    board = Recorder()
    async with over_pty(board.connect) as far, await open_serial(str(far.path), 115200) as stream:
        await stream.send(data)
        await far.drain()
        assert board.received == data


async def test_a_port_that_takes_nothing_times_out(monkeypatch):
    monkeypatch.setattr(_uart, "_STALL_SECONDS", 0.05)
    with bare_pty() as (_, slave, path):
        async with await open_serial(path, 4_000_000) as stream:
            termios.tcflow(slave, termios.TCOOFF)
            with pytest.raises(TransportError, match="takes no more data"):
                await stream.send(b"stuck")


async def test_closing_gives_up_a_stuck_send(monkeypatch):
    monkeypatch.setattr(_thread_stream, "_LAST_BURST_SECONDS", 0.05)
    with bare_pty() as (_, slave, path), anyio.fail_after(60) as scope:
        async with await open_serial(path, 300) as stream:  # whose own time-out is minutes away
            termios.tcflow(slave, termios.TCOOFF)
            with anyio.move_on_after(0.05) as sending:
                await stream.send(b"stuck")
    assert sending.cancelled_caught
    assert not scope.cancel_called


@pytest.mark.parametrize(("queue", "ending"), [([9, 6, 3], "drain"), ([9] * 10_000, "discard")])
async def test_closing_waits_for_the_wire_but_not_for_ever(monkeypatch, queue, ending):
    """A pty has no output queue, so the system's answers are made up."""
    left, calls = list(queue), []
    monkeypatch.setattr(_uart, "_DRAIN_MARGIN_SECONDS", 20 if ending == "drain" else 0.02)
    monkeypatch.setattr(serial.Serial, "out_waiting", property(lambda _: left and left.pop()))
    monkeypatch.setattr(_uart.Uart, "_wire_time", lambda _, count: 0.001)
    monkeypatch.setattr(termios, "tcdrain", lambda _: calls.append(("drain", not left)))
    with bare_pty() as (_, _, path):
        async with await open_serial(path, 9600):
            monkeypatch.setattr(termios, "tcflush", lambda *_: calls.append(("discard", True)))
    assert calls == [(ending, True)]


@pytest.mark.parametrize("call", ["tcsetattr", "tcdrain"])
async def test_a_slow_open_or_close_holds_up_neither_the_app_nor_other_ports(monkeypatch, call):
    entered, proceed = threading.Event(), threading.Event()
    real = getattr(termios, call)

    def slow(*arguments):
        entered.set()
        assert proceed.wait(20)
        real(*arguments)

    async def open_and_close(path):
        await (await open_serial(path, 9600)).aclose()

    with bare_pty() as (master, _, other_path), bare_pty() as (_, _, path):
        async with await open_serial(other_path, 9600) as other, anyio.create_task_group() as tasks:
            monkeypatch.setattr(termios, call, slow)
            tasks.start_soon(open_and_close, path)
            await until(entered.is_set)
            os.write(master, b"alive")
            with anyio.fail_after(10):
                assert await read_exactly(other, 5) == b"alive"
            proceed.set()


async def test_unplugging_during_a_send_logs_nothing(caplog):
    async def unplug(far):
        await anyio.sleep(0.02)
        await far.drop()

    async with (
        over_pty(Recorder().connect) as far,
        await open_serial(str(far.path), 9600) as stream,
        anyio.create_task_group() as tasks,
    ):
        far.collect = lambda: None
        tasks.start_soon(unplug, far)
        with pytest.raises(TransportError, match="went away") as caught:
            await stream.send(bytes(200_000))
    assert isinstance(caught.value.__cause__, serial.SerialException)
    assert not [record for record in caplog.records if record.levelname != "DEBUG"]
