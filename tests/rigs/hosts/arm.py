"""Debian 13's Python for 32-bit ARM, under qemu-user."""

import shlex
from contextlib import contextmanager

from tests.rigs.hosts.host import SOURCES, TEST_TOOLS, Host, install, requirements
from tests.rigs.packages import unpack_system

# These have no wheels for 32-bit ARM.
_FROM_DEBIAN = {"numpy": "python3-numpy", "pillow": "python3-pil", "gpiod": "python3-libgpiod"}


@contextmanager
def start(folder):
    root, site = folder / "root", folder / "site"
    root.mkdir()
    packages = ["python3", *_FROM_DEBIAN.values()]
    unpack_system(packages, root, release="trixie", architecture="armhf", state=folder / "apt")
    (root / "lib").symlink_to("usr/lib")

    needed = requirements("gpio", "ble", "trio", platform_machine="armv7l", python_version="3.13")
    wheels = [f"{name}{bounds}" for name, bounds in needed.items() if name not in _FROM_DEBIAN]
    # This machine's wheels will do: dbus-fast falls back to Python, and the rest is pure.
    install(site, *wheels, *TEST_TOOLS)
    yield Host(
        command=[_write_launcher(root, site)],
        environment={},
        identity="linux armv7l 32",
        requirements=needed,
        test_slice=["tests/protocols", "tests/transports", "-m", "not ble"],
    )


def _write_launcher(root, site):
    """A script that starts Python. It becomes `sys.executable`, so tests can start another."""
    libraries = root / "usr/lib/arm-linux-gnueabihf"
    variables = {
        "PYTHONHOME": root / "usr",
        "PYTHONPATH": ":".join(map(str, [*SOURCES, site])),
        # Only their install scripts would link BLAS and LAPACK into the usual folder.
        "LD_LIBRARY_PATH": f"{libraries}:{libraries}/blas:{libraries}/lapack",
    }
    launcher = root / "usr/bin/python"
    command = ["qemu-arm", "-L", root, "-0", launcher]
    for name, value in variables.items():
        command += ["-E", f"{name}={value}"]
    command.append(root / "usr/bin/python3")
    launcher.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
    launcher.chmod(0o755)
    return launcher
