import pytest

from tests.support.virtual_time import virtual_backend  # noqa: F401


@pytest.fixture(autouse=True)
def no_errors_in_the_log(caplog):
    """A menu's widget is drawn with nobody waiting, so its exception would only be logged."""
    yield
    assert [r.getMessage() for r in caplog.get_records("call") if r.levelname == "ERROR"] == []
