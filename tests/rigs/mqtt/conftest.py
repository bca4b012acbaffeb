from pathlib import Path

import pytest

from tests.rigs.mqtt.servers import FILE
from tests.support.mosquitto import Mosquitto


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.toml").write_text(FILE)


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as mosquitto:
        yield mosquitto
