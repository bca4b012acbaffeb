import pytest

from tests.programs.conftest import backpack  # noqa: F401


@pytest.fixture
def endless_closing(monkeypatch):
    """For a test that must end without the help of the deadline."""
    monkeypatch.setattr("lcmkit._runtime.life.CLOSING_SECONDS", 3600)


@pytest.fixture(params=["asyncio", "trio"])
def anyio_backend(request):
    """The loops differ most in how they end, so here trio runs on every Python."""
    return request.param
