import pytest

from tests.bridge.bench import EmulatedBoard


@pytest.fixture
def make_board():
    return EmulatedBoard
