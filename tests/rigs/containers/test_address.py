"""The address and the traffic, in a network of our own that comes up after lcmkit does."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.rig

PROGRAM = """
import json, subprocess, time
import lcmkit.blocking

def ip(words):
    return subprocess.check_output(["ip", *words.split()], text=True)

def wait_for(name, wanted):
    deadline = time.monotonic() + 20
    while displays.get_value(name) != wanted:
        assert time.monotonic() < deadline, (name, displays.get_value(name), wanted)
        time.sleep(0.05)

with lcmkit.blocking.open_displays("d.toml") as displays:
    time.sleep(0.3)
    assert displays["lcd"].emulator.shows("--")
    ip("link set lo up")
    ip("addr add 172.17.0.1/16 dev lo")
    ip("addr add 192.168.178.123/24 dev lo")
    ip("route add default dev lo src 192.168.178.123")
    wait_for("address", json.loads(ip("-j route get 192.0.2.1"))[0]["prefsrc"])
    wait_for("sent", 0)
    assert displays["lcd"].emulator.shows("192.168.178.123")
    ip("route del default")
    wait_for("address", None)
"""
FILE = """version = 1
values.address = { system = "address", every = 0.1 }
values.sent = { system = "sent", every = 0.1 }
displays.lcd = { module = "16x2", show = "{address}" }
"""


def test_the_address_is_the_default_routes_as_ip_says_and_goes_with_it(tmp_path):
    (tmp_path / "d.toml").write_text(FILE)
    subprocess.run(["unshare", "--net", sys.executable, "-c", PROGRAM], cwd=tmp_path, check=True)
