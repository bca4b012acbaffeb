"""Blocking calls beside log handlers, callbacks and each other."""

import gc
import itertools
import logging
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import ModuleType

import anyio
import pytest

from lcmkit import DeviceError, InputError, LinkState, blocking, open_display
from lcmkit.emulator import Emulator, Fault
from lcmkit.menu import Submenu, Value
from lcmkit.widgets import Widget
from tests.support.faulty import Faulty
from tests.support.recorder import eventually, nothing_left_behind, until
from tests.support.widgets import Broken

pytestmark = pytest.mark.usefixtures("endless_closing")


@contextmanager
def logging_to(lcd):
    """Yields the app's logger. Each record is shown, and then noted."""

    class OnTheGlass(logging.Handler):
        def emit(self, record):
            lcd.show(record.getMessage()[-16:])
            logger.threads.add(threading.current_thread())
            logger.shown.append(record.getMessage())

    logger, handler = logging.getLogger("app"), OnTheGlass(logging.WARNING)
    logger.shown, logger.threads = [], set()
    logging.root.addHandler(handler)
    try:
        yield logger
    finally:
        logging.root.removeHandler(handler)


def log_through_a_fault(lcd, glass):
    with logging_to(lcd) as logger:
        glass.inject(Fault.BUS_ERROR)
        logger.warning("Boiler low")
        eventually(lambda: len(logger.shown) == 2)
    assert "link down" in "".join(set(logger.shown) - {"Boiler low"})


def log_a_letter_that_no_font_has(lcd, glass):
    from lcmkit._drawing.fonts.chain import advise

    advise.cache_clear()
    with logging_to(lcd) as logger:
        lcd.show(f"{next(_LETTERS):c}")
        eventually(lambda: logger.shown)


_LETTERS = iter(range(0x4E00, 0x5000))
CASES = [("16x2", log_through_a_fault), ("ssd1306-128x64", log_a_letter_that_no_font_has)]


@pytest.mark.parametrize(("module", "scenario"), CASES)
def test_a_log_handler_may_use_a_blocking_display(module, scenario):
    with nothing_left_behind(), blocking.open_display(module, "sim:i2c:") as lcd:
        scenario(lcd, lcd.emulator)


@pytest.mark.anyio
@pytest.mark.parametrize(("module", "scenario"), CASES)
async def test_a_log_handler_may_use_an_async_display(module, scenario):
    async with open_display(module, "sim:i2c:") as lcd:
        await anyio.to_thread.run_sync(scenario, lcd.blocking, lcd.emulator)


@pytest.mark.anyio
async def test_a_handler_hears_on_the_programs_own_loop_what_is_logged_there():
    async with open_display("16x2", "sim:i2c:") as lcd:
        with logging_to(lcd.blocking) as logger:
            lcd.emulator.inject(Fault.BUS_ERROR)
            await lcd.show("Fault")
            logger.warning("Boiler low")
            await until(lambda: lcd.emulator.shows("Boiler low"))
    assert (len(logger.shown), logger.threads) == (2, {threading.current_thread()})


def test_a_handler_may_take_a_lock_that_a_caller_holds():
    with blocking.open_display("16x2", "sim:i2c:") as lcd, logging_to(lcd) as logger:
        with logging.root.handlers[-1].lock:
            lcd.emulator.inject(Fault.BUS_ERROR)
            lcd.show("Through a fault")
        eventually(lambda: logger.shown)


@pytest.mark.slow
def test_ctrl_c_at_any_line_of_a_call_leaves_a_display_that_closes():
    def interrupt(frame, event, argument):
        if event == "line" and next(lines) == last[0]:
            raise KeyboardInterrupt
        return interrupt

    last = [0]
    for last[0] in itertools.count():
        with nothing_left_behind(), blocking.open_display("16x2") as lcd:
            lines, tracer = itertools.count(), sys.gettrace()
            sys.settrace(interrupt)
            try:
                lcd.show("Hello")
                break
            except KeyboardInterrupt:
                pass
            finally:
                sys.settrace(tracer)
    assert last[0] > 20


def test_on_error_may_use_a_blocking_display():
    with nothing_left_behind(), blocking.open_display("16x2") as lcd:
        lcd.show(Broken(after=0.02), on_error=lambda error: lcd.show("Sensor failed"))
        eventually(lambda: lcd.emulator.text == "Sensor failed\n")
        lcd.show("Carries on")


@pytest.mark.anyio
async def test_so_may_one_that_another_thread_gave_to_an_async_display():
    def show():
        lcd.blocking.show(Broken(after=0.02), on_error=lambda _: lcd.blocking.show("Failed"))

    async with open_display("16x2") as lcd:
        await anyio.to_thread.run_sync(show)
        await until(lambda: lcd.emulator.text == "Failed\n")


@pytest.mark.parametrize(
    ("on_error", "raised"), [(None, FileNotFoundError), (lambda _: sys.exit(3), SystemExit)]
)
def test_a_late_error_is_logged_and_raised_by_the_next_call_and_by_close(on_error, raised, caplog):
    lcd = blocking.open_display("16x2", exit_text="Stopped")
    lcd.show(Broken(after=0.02), on_error=on_error)
    eventually(lambda: raised.__name__ in caplog.text)
    assert (lcd.emulator.text, lcd.state) == ("Stopped\n", LinkState.CLOSED)
    with pytest.raises(raised):
        lcd.show("late")
    with pytest.raises(raised):
        lcd.close()
    lcd.close()


def test_a_widget_that_calls_its_own_display_is_told_so():
    class Calling(Widget):
        def draw(self, canvas):
            lcd.show("from the drawing thread")

    with blocking.open_display("16x2") as lcd, pytest.raises(RuntimeError, match="from a widget"):
        lcd.show(Calling())


def test_a_menus_functions_may_take_a_lock_that_a_caller_holds():
    def read():
        asked.set()
        with lock:
            return "21"

    lock, asked = threading.Lock(), threading.Event()
    with blocking.open_display("16x2") as lcd, ThreadPoolExecutor(1) as pool:
        with lock:
            menu = pool.submit(lcd.run_menu, Submenu("", [Value("Heat", read)]), idle=0.05)
            asked.wait()
            lcd.show("Beneath")
        menu.result()
    assert lcd.emulator.text == "Beneath\n"


def test_a_second_threads_close_waits_for_the_first():
    async def aclose():
        closing.set()
        await anyio.sleep(0.2)
        closed.append(True)

    closing, closed = threading.Event(), []
    lcd = blocking.open_display("16x2", Faulty(Emulator("16x2", "i2c:"), aclose=aclose).link)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(lcd.close)
        closing.wait()
        lcd.close()
        assert closed == [True]


def test_nothing_keeps_a_display_that_was_closed():
    with blocking.open_display("16x2") as lcd:
        emulator = weakref.ref(lcd.emulator)
    del lcd
    gc.collect()
    assert emulator() is None


def test_a_listener_that_is_dropped_stops_listening():
    with blocking.open_display("16x2") as lcd, lcd.keys() as kept:
        for _ in range(20):
            assert lcd.keys().get(0) is None
        lcd.press_key("up")
        assert (kept.get(5), len(lcd._target._hub.listeners)) == (("up", "press"), 1)


def test_text_is_shown_while_another_thread_is_halfway_through_loading_pillow(monkeypatch):
    with blocking.open_display("16x2") as lcd:
        monkeypatch.setitem(sys.modules, "PIL.Image", ModuleType("PIL.Image"))
        lcd.show("Hello")
    assert lcd.emulator.text == "Hello\n"


@pytest.mark.i2c
@pytest.mark.parametrize("mistake", [{"rom": "0Z"}, {"rotate": 90}, {"trace": "/no/such/a.vcd"}])
def test_opening_again_with_a_mistake_leaves_the_first_display_working(kernel, mistake):
    link = kernel.attach(glass := Emulator("16x2", "i2c:"))
    with blocking.open_display("16x2", link) as lcd:
        with pytest.raises(InputError):
            blocking.open_display("16x2", link, **mistake)
        lcd.show("Still here")
    assert glass.text == "Still here\n"


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("module", "wiring"),
    [
        pytest.param("16x2", "i2c:", marks=pytest.mark.i2c),
        pytest.param("ssd1306-128x32", "i2c:", marks=pytest.mark.i2c),
        pytest.param("st7789-135x240", "spi:?dc=25", marks=pytest.mark.spi),
    ],
)
async def test_a_module_that_is_open_is_refused_to_a_second_display(
    kernel, monkeypatch, module, wiring
):
    monkeypatch.setattr("lcmkit._display.claims.TURN_SECONDS", 0.1)
    link = kernel.attach(glass := Emulator(module, wiring))
    async with open_display(module, link) as lcd:
        await lcd.show("First")
        before = glass.pixels()
        with pytest.raises(DeviceError, match="open already"):
            async with open_display(module, link):
                pytest.fail("it opened")
        assert glass.pixels() == before
    async with open_display(module, link):
        assert glass.pixels() != before
