import pytest

from lcmkit._links.dialects import DIALECTS
from tests.support.virtual_time import virtual_backend  # noqa: F401


@pytest.fixture(params=DIALECTS)
def board(request):
    return request.param
