import pytest

from tests.rigs.kernel.bench import Bench
from tests.rigs.kernel.guest import bluetooth
from tests.rigs.kernel.machine import boot


@pytest.fixture(scope="session")
def guest(tmp_path_factory):
    with boot(tmp_path_factory.mktemp("guest")) as guest:
        yield guest


@pytest.fixture(scope="session")
def radio(guest):
    guest.call(bluetooth.start)


@pytest.fixture
def bench(guest):
    return Bench(guest)
