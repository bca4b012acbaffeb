from contextlib import ExitStack, closing

import pytest

from tests.rigs.avr.simulator import MODELS, Simulator, compile_sketch, load_shim


@pytest.fixture(scope="session")
def binaries(tmp_path_factory):
    return {
        name: compile_sketch(model, tmp_path_factory.mktemp(name)) for name, model in MODELS.items()
    }


@pytest.fixture(scope="session")
def shim(tmp_path_factory):
    return load_shim(tmp_path_factory.mktemp("shim"))


@pytest.fixture
def make_board(shim, binaries):
    with ExitStack() as stack:

        def make(module, pins, model="mega"):
            board = Simulator(shim, MODELS[model], binaries[model], module, pins)
            return stack.enter_context(closing(board))

        yield make
