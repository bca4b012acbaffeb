import os
import signal

import pytest
from hypothesis import HealthCheck, settings

# No test's picture may depend on this machine's fonts. Subprocesses inherit this too.
os.environ["LCMKIT_FONT_PATH"] = ""

if hasattr(signal, "SIGHUP"):  # Under nohup, the programs that tests hang up on would not hear.
    signal.signal(signal.SIGHUP, signal.SIG_DFL)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=["asyncio", pytest.param("trio", marks=pytest.mark.slow)])
def anyio_backend(request):
    return request.param


@pytest.fixture
def kernel(tmp_path):
    from tests.support.kernel import Kernel

    with Kernel(tmp_path) as kernel:
        yield kernel
