"""Fixtures with an emulated display. lcmkit itself is imported only by a test that uses one."""

from __future__ import annotations  # pytest 6 lacks some of these types

import inspect
import sys
from collections.abc import AsyncIterator, Iterator
from types import ModuleType
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import pytest

if TYPE_CHECKING:
    from lcmkit import Display
    from lcmkit.emulator import Emulator

__all__ = ["lcd", "lcd_emulator"]

_LOOP_SCOPES = ("function", "class", "module", "package", "session")
_emulators: WeakKeyDictionary[pytest.Item, Emulator] = WeakKeyDictionary()


def pytest_configure(config: pytest.Config) -> None:
    marker = 'lcmkit(module="16x2", link="", **options): what the lcd fixtures emulate'
    config.addinivalue_line("markers", marker)
    if pytest_asyncio := sys.modules.get("pytest_asyncio"):  # it runs only fixtures of its own
        plugin = ModuleType(f"{__name__}.asyncio")
        has_scopes = "loop_scope" in inspect.signature(pytest_asyncio.fixture).parameters
        for scope in _LOOP_SCOPES:
            options = {"loop_scope": scope} if has_scopes else {}
            fixture = pytest_asyncio.fixture(_lcd_for_asyncio(), **options)
            vars(plugin)[f"_lcd_for_{scope}_loop"] = fixture
        config.pluginmanager.register(plugin)


@pytest.fixture
def lcd_emulator(request: pytest.FixtureRequest) -> Emulator:
    """An `Emulator`, to give an app as its link. A broken timing rule fails the test."""
    from lcmkit.emulator import Emulator

    module, link, _ = _arguments(request)
    emulator = _emulators[request.node] = Emulator(module, link)
    return emulator


@pytest.fixture
def lcd(request: pytest.FixtureRequest, lcd_emulator: Emulator) -> Iterator[Any]:
    """An open display on `lcd_emulator`: async in an async test, and blocking in a plain one."""
    if inspect.iscoroutinefunction(inspect.unwrap(request.function)):
        by_anyio = "anyio_backend" in request.fixturenames
        owner = "anyio" if by_anyio else f"{_loop_scope(request)}_loop"
        yield request.getfixturevalue(f"_lcd_for_{owner}")
        return
    from lcmkit.blocking import open_display

    with open_display(lcd_emulator.module, lcd_emulator, **_arguments(request)[2]) as display:
        yield display


@pytest.fixture
async def _lcd_for_anyio(
    request: pytest.FixtureRequest, lcd_emulator: Emulator
) -> AsyncIterator[Display]:
    async with _opening(request, lcd_emulator) as display:
        yield display


def _lcd_for_asyncio() -> Any:
    """A new function each time, since pytest-asyncio notes the loop's scope on it."""

    async def display(
        request: pytest.FixtureRequest, lcd_emulator: Emulator
    ) -> AsyncIterator[Display]:
        async with _opening(request, lcd_emulator) as display:
            yield display

    return display


def _loop_scope(request: pytest.FixtureRequest) -> str:
    """Of the event loop on which pytest-asyncio runs this test."""
    marker = request.node.get_closest_marker("asyncio")
    if scope := marker and (marker.kwargs.get("loop_scope") or marker.kwargs.get("scope")):
        return str(scope)
    try:
        return request.config.getini("asyncio_default_test_loop_scope") or "function"
    except ValueError:  # an older one has no such setting
        return "function"


# Plain hooks, since every suite loads this file, and a wrapper would stop pluggy 1.0.
@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    emulator = _emulators.get(item)
    if emulator and emulator.violations:
        rules = "\n".join(emulator.violations[:5])
        pytest.fail(f"The emulated module saw a rule broken:\n{rules}", pytrace=False)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo[None]) -> None:
    if call.when == "call" and call.excinfo and item in _emulators:
        item.add_report_section("call", "glass", _drawn(_emulators[item]))


def _arguments(request: pytest.FixtureRequest) -> tuple[Any, str, dict[str, Any]]:
    def split(module: Any = "16x2", link: str = "", **options: Any) -> tuple[Any, str, Any]:
        return module, link, options

    marker = request.node.get_closest_marker("lcmkit")
    return split(*marker.args, **marker.kwargs) if marker else split()


def _opening(request: pytest.FixtureRequest, emulator: Emulator) -> Any:
    from lcmkit import open_display

    return open_display(emulator.module, emulator, **_arguments(request)[2])


def _drawn(emulator: Emulator) -> str:
    from rich.console import Console

    console = Console(color_system=None, width=170)
    with console.capture() as capture:
        console.print(emulator)
    return capture.get()
