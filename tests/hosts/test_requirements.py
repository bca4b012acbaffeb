"""What pip would install on other systems."""

import tomllib

import pytest
from hatchling.metadata.core import ProjectMetadata
from hatchling.plugin.manager import PluginManager
from packaging.requirements import Requirement


@pytest.fixture
def required(pytestconfig):
    project = tomllib.loads((pytestconfig.rootpath / "pyproject.toml").read_text("utf-8"))[
        "project"
    ]
    extras = project["optional-dependencies"]
    lines = [*project["dependencies"], *extras["gpio"], *extras["ble"]]
    return {each.name: each for each in map(Requirement, lines)}


def test_only_windows_gets_time_zones_from_a_package(required):
    systems = ["win32", "linux", "darwin"]
    marker = required["tzdata"].marker
    assert [name for name in systems if marker.evaluate({"sys_platform": name})] == ["win32"]


@pytest.mark.parametrize(
    ("name", "version", "admitted"),
    [
        ("pillow", "11.1.0", True),  # Debian 13
        ("gpiod", "2.2.0", True),  # the bindings in Debian 13's libgpiod 2.2.1
        ("bleak", "3.0.2", True),  # Home Assistant
        ("smbus2", "0.6.0", False),
        ("smbus2", "0.6.1", True),
    ],
)
def test_the_bounds(required, name, version, admitted):
    assert (version in required[name].specifier) == admitted


def test_a_pi_zero_needs_no_rust(required):
    assert not required["unicode-segmentation-rs"].marker.evaluate({"platform_machine": "armv6l"})


@pytest.mark.parametrize(
    ("machine", "kernel", "shapes"),
    [
        ("armv6l", "6.12.25+rpt-rpi-v6", False),
        ("armv7l", "6.12.25+rpt-rpi-v7", False),
        ("aarch64", "6.12.25+rpt-rpi-v8", False),  # a Pi 4 or 5, whose system may have 32 bits
        ("aarch64", "6.12.25+rpt-rpi-2712", True),
        ("aarch64", "6.8.0-1010-raspi", True),
        ("x86_64", "6.1.0-37-amd64", True),
    ],
)
def test_all_has_the_shaper_only_where_it_has_wheels(pytestconfig, machine, kernel, shapes):
    system = {"platform_machine": machine, "platform_release": kernel}
    extras = ProjectMetadata(str(pytestconfig.rootpath), PluginManager()).core.optional_dependencies
    wanted = {
        f"{each.name}{each.specifier}"
        for each in map(Requirement, extras["all"])
        if not each.marker or each.marker.evaluate(system)
    }
    text = {f"{each.name}{each.specifier}" for each in map(Requirement, extras["text"])}
    assert wanted & text == (text if shapes else set())
