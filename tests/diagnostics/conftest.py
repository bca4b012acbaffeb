import pytest

from lcmkit._cli import main


@pytest.fixture
def cli(capsys):
    """Run a command, and return its exit status, its output and its errors."""

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run
