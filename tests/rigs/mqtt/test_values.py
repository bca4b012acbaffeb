"""Values from a real broker."""

import time
from pathlib import Path

import pytest

from tests.rigs.mqtt.servers import serve
from tests.support.serving import eventually

pytestmark = pytest.mark.rig
FILE = """version = 1
values.plain = { mqtt = "garden/rain" }
values.keyed = { mqtt = "garden/sensor", key = "temperature" }
displays.door = { module = "16x2", show = "{plain} {keyed:.1f}" }
"""


def test_values_follow_a_broker_that_comes_late_and_goes(broker):
    Path("d.toml").write_text(FILE)
    with serve(broker) as server:
        eventually(server.door, "-- --")
        broker.start().publish("garden/rain", "dry", "-r")
        broker.publish("garden/sensor", '{"temperature": 21.54}', "-r")
        eventually(server.door, "dry 21.5", 20)
        broker.publish("garden/rain", "wet")
        Path("d.toml").write_text(FILE.replace("{plain}", "{plain}!"))
        eventually(server.door, "wet! 21.5")
        time.sleep(1)  # for the retained message that must not count
        assert server.door() == "wet! 21.5"
        Path("d.toml").write_text(FILE)
        broker.publish("lcd/door/show", "Theirs", "-r")
        eventually(server.door, "Theirs", 20)
        time.sleep(2.5)  # for the save
        broker.publish("garden/sensor", b"\xff\xfe{")
        broker.publish("lcd/door/show", "", "-r")
        eventually(server.door, "wet --")
        broker.kill()
        eventually(server.door, "-- --")
