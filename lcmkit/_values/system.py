"""What this computer says of itself. Take each reading in a thread."""

import os
import shutil
import socket
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from lcmkit._values import forms
from lcmkit._values.definition import NoReadingError, TooEarlyError

Read = Callable[[], object]

_COUNTED_TWICE = ("guest", "interrupt", "dpc")
_NOWHERE = ("192.0.2.1", 9)
"""Reserved for examples. Connecting a UDP socket finds the route there, and sends nothing."""
_CPU_SENSORS = (
    "cpu_thermal", "cpu-thermal", "soc_thermal", "soc-thermal", "Package id 0", "Physical id 0",
    "Tdie", "Tctl", "k10temp", "coretemp", "x86_pkg_temp", "cpu0_thermal", "cpu0-thermal",
)  # fmt: skip
"""Best first. The first sensor in the list is often the board's, and Tctl may read 20° high."""


class Kind(NamedTuple):
    begin: Callable[[str | None], Read]
    """Given which disk, sensor or interface, it returns what takes each reading."""
    every: float
    option: str | None = None
    """The key that says which."""
    form: Callable[[float], str] | None = None
    needs_psutil: bool = True

    @property
    def may_hang(self) -> bool:
        """A mount or a sensor may, where the kernel's own counters cannot."""
        return self.option in ("path", "sensor")


def address() -> str:
    """The IPv4 address from which this computer reaches others, by its default route."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.connect(_NOWHERE)
        except OSError:
            raise NoReadingError("There is no default route.") from None
        return str(probe.getsockname()[0])


def _psutil() -> Any:
    import psutil

    return psutil


def _changes(sample: Callable[[], tuple[float, float]]) -> Callable[[], float]:
    """The ratio in which two counters have risen since the last call."""
    last: tuple[float, float] | None = None

    def read() -> float:
        nonlocal last
        before, last = last, None
        last = sample()
        if before is None:
            raise TooEarlyError
        part, whole = last[0] - before[0], last[1] - before[1]
        if part < 0 or whole <= 0:
            raise NoReadingError("Its counter has started again.")
        return part / whole

    return read


def _cpu(_: str | None) -> Read:
    """psutil's own `cpu_percent` keeps a baseline for each thread, and starts at 0."""

    def sample() -> tuple[float, float]:
        times = _psutil().cpu_times()._asdict()
        # Linux counts a guest's time as the user's too, and Windows these two as the system's.
        parts = {name: n for name, n in times.items() if not name.startswith(_COUNTED_TWICE)}
        busy = sum(n for name, n in parts.items() if name not in ("idle", "iowait"))
        return busy, sum(parts.values())

    share = _changes(sample)
    return lambda: round(100 * min(share(), 1), 1)


def _traffic(counter: str) -> Callable[[str | None], Read]:
    def begin(wanted: str | None) -> Read:
        meters: dict[str, Callable[[], float]] = {}

        def sample(name: str) -> tuple[float, float]:
            counters = _psutil().net_io_counters(pernic=True, nowrap=False)
            if name not in counters:
                raise NoReadingError(f"There is no {name}. There are: {', '.join(counters)}.")
            return getattr(counters[name], counter), time.monotonic()

        def read() -> float:
            name = wanted or _interface_of(address())
            if name not in meters:
                meters.clear()
                meters[name] = _changes(lambda: sample(name))
            return round(meters[name]())

        return read

    return begin


@lru_cache(maxsize=1)
def _interface_of(own: str) -> str:
    for name, addresses in _psutil().net_if_addrs().items():
        if any(each.address == own for each in addresses):
            return str(name).partition(":")[0]  # An alias, such as eth0:1, has no counters.
    raise NoReadingError(f"No interface has {own}.")


def _temperature(wanted: str | None) -> float:
    chips: dict[str, Any] = getattr(_psutil(), "sensors_temperatures", dict)()
    found: dict[str, float] = {}
    for chip, sensors in chips.items():
        for sensor in sensors:
            found.setdefault(f"{chip}/{sensor.label}".rstrip("/"), sensor.current)
    for name in [wanted] if wanted else _CPU_SENSORS:
        for known in found:
            if name.lower() in (known.lower(), *known.lower().split("/")):
                return round(float(found[known]), 1)
    if not found:
        raise NoReadingError("This computer has no temperature sensor.")
    raise NoReadingError(f"Set sensor to one of: {', '.join(found)}.")


def _disk_percent(path: str | None) -> float:
    """As `df` has it: the blocks that are kept for root count for neither side."""
    _, used, free = _disk(path)
    if not used + free:
        raise NoReadingError(f"{path} is not on a disk.")
    return round(100 * used / (used + free), 1)


def _disk(path: str | None) -> tuple[int, int, int]:
    return shutil.disk_usage(path or os.path.abspath(os.sep))


def _memory_used(_: str | None) -> int:
    memory = _psutil().virtual_memory()
    return int(memory.total - memory.available)


def _each_time(read: Callable[[str | None], object]) -> Callable[[str | None], Read]:
    return lambda which: lambda: read(which)


def _of_disk(read: Callable[[str | None], object], form: Callable[[float], str] | None) -> Kind:
    return Kind(_each_time(read), 30, "path", form, needs_psutil=False)


READINGS = {
    "hostname": Kind(
        _each_time(lambda _: socket.gethostname().split(".")[0]), 60, needs_psutil=False
    ),
    "address": Kind(_each_time(lambda _: address()), 5, needs_psutil=False),
    "cpu": Kind(_cpu, 2),
    "load": Kind(_each_time(lambda _: round(_psutil().getloadavg()[0], 2)), 10),
    "temperature": Kind(_each_time(_temperature), 10, "sensor"),
    "memory": Kind(_each_time(lambda _: _psutil().virtual_memory().percent), 10),
    "memory_used": Kind(_each_time(_memory_used), 10, form=forms.size),
    "memory_total": Kind(
        _each_time(lambda _: _psutil().virtual_memory().total), 60, form=forms.size
    ),
    "disk": _of_disk(_disk_percent, None),
    "disk_total": _of_disk(lambda path: _disk(path)[0], forms.size),
    "disk_used": _of_disk(lambda path: _disk(path)[1], forms.size),
    "disk_free": _of_disk(lambda path: _disk(path)[2], forms.size),
    "received": Kind(_traffic("bytes_recv"), 2, "interface", forms.rate),
    "sent": Kind(_traffic("bytes_sent"), 2, "interface", forms.rate),
    "uptime": Kind(
        _each_time(lambda _: time.time() - _psutil().boot_time()), 10, form=forms.duration
    ),
}
