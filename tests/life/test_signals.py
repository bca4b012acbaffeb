"""Whole programs that end by a signal, or in a child process."""

import signal
import time

import pytest

from tests.programs.conftest import process, program
from tests.support.bus_journal import replay

SLOW_BUS = """
import sys, time, anyio, lcmkit, lcmkit.blocking
from tests.support.bus_journal import Journal

journal, options = Journal(sys.argv[1], 0.02), eval(sys.argv[3])

async def main():
    async with lcmkit.open_display("16x2", journal.link, **options) as lcd:
        print("up", flush=True)
        while True:
            await lcd.show(str(time.time()))

if sys.argv[2] == "blocking":
    lcd = lcmkit.blocking.open_display("16x2", journal.link, **options)
    print("up", flush=True)
    while True:
        lcd.show(str(time.time()))
anyio.run(main, backend=sys.argv[2])
"""
KINDS = ["asyncio", "trio", "blocking"]


@pytest.mark.i2c
@pytest.mark.parametrize("kind", KINDS)
def test_a_second_sigterm_does_not_lose_the_last_text(kind, tmp_path):
    with process("-c", SLOW_BUS, tmp_path / "log", kind, "{'exit_text': 'Stopped'}") as app:
        assert app.stdout.readline() == "up\n"
        while app.poll() is None:
            app.terminate()
            time.sleep(0.003)
        assert (app.returncode, app.stderr.read()) == (-signal.SIGTERM, "")
    *_, (_, glass) = replay(tmp_path / "log")
    assert glass.text == "Stopped\n"


@pytest.mark.i2c
@pytest.mark.parametrize("kind", KINDS)
def test_sigterm_cuts_no_burst_short(kind, tmp_path):
    with process("-c", SLOW_BUS, log := tmp_path / "log", kind, "{}") as app:
        assert app.stdout.readline() == "up\n"
        while not log.read_text().endswith("begin\n"):
            time.sleep(0.001)
        app.terminate()
        assert app.wait(30) == -signal.SIGTERM
    assert log.read_text().count("begin") == log.read_text().count("wrote")


@pytest.mark.i2c
def test_more_ctrl_c_does_not_tear_it(tmp_path):
    with process(
        "-c", SLOW_BUS, log := tmp_path / "log", "blocking", "{'exit_text': 'Stop'}"
    ) as app:
        assert app.stdout.readline() == "up\n"
        app.send_signal(signal.SIGINT)
        while app.stderr.readline() != "KeyboardInterrupt\n":
            pass
        bursts = log.read_text().count("begin")
        while app.poll() is None and log.read_text().count("begin") == bursts:
            time.sleep(0.001)
        app.send_signal(signal.SIGINT)
        app.wait(30)
    *_, (_, glass) = replay(log)
    assert glass.text == "Stop\n"


STUCK_LOOP = """
import sys, time, anyio, lcmkit

async def main():
    async with lcmkit.open_display("16x2", LINK):
        print("up", flush=True)
        time.sleep(60)

lcmkit._runtime.life.CLOSING_SECONDS = 3600
anyio.run(main)
"""


@pytest.mark.serial
def test_with_no_last_picture_a_signal_does_not_wait_for_the_event_loop(backpack):
    with program(STUCK_LOOP, backpack) as app:
        assert app.stdout.readline() == "up\n"
        app.terminate()
        assert app.wait(30) == -signal.SIGTERM


STUCK_WIDGET = """
import threading, lcmkit.blocking
from lcmkit.widgets import Widget

class Stuck(Widget):
    def draw(self, canvas):
        print("drawing", flush=True)
        threading.Event().wait()

lcmkit._runtime.life.CLOSING_SECONDS = 3600
lcmkit.blocking.open_display("16x2", LINK, exit_text="Стоп").show(Stuck())
"""


@pytest.mark.serial
def test_ctrl_c_ends_a_program_whose_widget_is_blocked(backpack):
    with program(STUCK_WIDGET, backpack) as app:
        assert app.stdout.readline() == "drawing\n"
        app.send_signal(signal.SIGINT)
        assert app.communicate(timeout=30)[1].endswith("KeyboardInterrupt\n")
    assert backpack.glass().shows("Стоп")


WORKER = """
import multiprocessing, threading, time, lcmkit.blocking

def work():
    lcd = lcmkit.blocking.open_display("16x2", LINK, exit_text="Stopped")
    threading.Thread(target=lambda: (time.sleep(0.1), lcd.show("Late"), print("shown"))).start()

(child := multiprocessing.get_context("fork").Process(target=work)).start()
child.join()
"""


@pytest.mark.serial
def test_a_forked_worker_leaves_its_last_text_after_its_threads_have_ended(backpack):
    with program(WORKER, backpack) as app:
        assert app.communicate(timeout=30) == ("shown\n", "")
    assert backpack.glass().text == "Stopped\n"


FORK = """
import os, signal, warnings, lcmkit.blocking
warnings.filterwarnings("ignore", ".*multi-threaded")
lcd = lcmkit.blocking.open_display("16x2", exit_text="Stopped")
print(signal.getsignal(signal.SIGTERM) is signal.SIG_DFL, flush=True)
if os.fork():
    os.wait()
else:
    print(signal.getsignal(signal.SIGTERM) is signal.SIG_DFL)
"""


def test_a_forked_child_has_the_usual_handler():
    with process("-c", FORK) as app:
        assert app.communicate(timeout=30) == ("False\nTrue\n", "")
