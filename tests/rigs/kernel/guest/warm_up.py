"""Run on the host: imports what the guest will, so that its bytecode is ready."""

import pkgutil
from importlib import import_module

PACKAGES = ("lcmkit", "lcmkit_protocols", "lcmkit_transports", "tests.rigs.kernel.guest")
LOADED_LATE = (
    "anyio._backends._asyncio",
    "anyio._backends._trio",
    "bleak.backends.bluezdbus.scanner",
    "gpiod",
    "periphery",
    "serial.tools.list_ports",
    "smbus2",
)

if __name__ == "__main__":
    for name in LOADED_LATE:
        import_module(name)
    for package in PACKAGES:
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            if not module.name.endswith(("__main__", "_micropython.agent")):  # a board runs that
                import_module(module.name)
