"""The sketch keeps the same rules of the wire format as the emulated bridge."""

import pytest

from tests.bridge.test_board import *  # noqa: F403

pytestmark = pytest.mark.rig
