"""Readings, against files as sensors and people write them, and against the system's own tools."""

import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from lcmkit._files.value_files import ValueFile
from lcmkit._values import system
from lcmkit._values.definition import FileSource, NoReadingError

# In the form of Linux's Documentation/w1/slaves/w1_therm.rst.
ONE_WIRE = "{0} : crc=57 {1}\n{0} t={2}\n"


def read_value_file(source, whole):
    return ValueFile(source, whole=whole).read()


def read(data, **options):
    Path("v").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_value_file(FileSource(Path("v"), **options), whole=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_as_it_is_really_saved(encoding):
    assert read("\r\n 21.5\r\nmore\r\n".encode(encoding)) == "21.5"


def test_one_wire():
    assert read(ONE_WIRE.format("72 01 4b 46 7f ff 0e 10 57", "YES", 23125)) == "23125"
    assert read(ONE_WIRE.format("50 05 4b 46 7f ff 10 10 bd", "YES", 85000)) == "85000"
    for scratchpad, check in [
        ("72 01 4b 46 7f ff 0e 10 57", "NO"),
        ("50 05 4b 46 7f ff 0c 10 1c", "YES"),
        ("00 00 00 00 00 00 00 00 00", "YES"),
    ]:
        with pytest.raises(NoReadingError, match="no measurement"):
            read(ONE_WIRE.format(scratchpad, check, 0))


def test_half_of_a_one_wire_file_is_no_reading():
    with pytest.raises(NoReadingError, match="no measurement"):
        read("72 01 4b 46 7f ff 0e 10 57 : crc=57 YES")


def test_a_file_that_is_endless_old_or_in_a_code_page_is_no_reading():
    with pytest.raises(NoReadingError, match="over 64 KiB"):
        read_value_file(FileSource(Path("/dev/zero")), whole=False)
    with pytest.raises(NoReadingError, match="Save it as UTF-8"):
        read("21°".encode("cp1252"))
    assert read("5", max_age=60) == "5"
    os.utime("v", (0, time.time() - 61))
    with pytest.raises(NoReadingError, match="has not been written"):
        read_value_file(FileSource(Path("v"), 60), whole=False)
    assert read_value_file(FileSource(Path("/proc/uptime"), 1e-9), whole=False)


def test_a_star_finds_a_sensor_whose_number_changes(tmp_path):
    (folder := tmp_path / "a[1]" / "hwmon3").mkdir(parents=True)
    (folder / "temp1_input").write_text("48000\n")
    assert read_value_file(FileSource(tmp_path / "a[1]/hwmon*/temp1_input"), whole=False) == "48000"


def reading(name, which=None):
    read = system.READINGS[name].begin(which)
    with suppress(system.TooEarlyError):
        return read()
    return read()


def run(*words):
    return subprocess.run(words, capture_output=True, text=True).stdout


def test_the_disk_is_as_df_says():
    size, used, free, percent = run("df", "-B1", "--output=size,used,avail,pcent", "/").split()[-4:]
    assert reading("disk_total") == int(size)
    assert reading("disk_used", "/") == pytest.approx(int(used), abs=int(size) / 200)
    assert reading("disk_free") == pytest.approx(int(free), abs=int(size) / 200)
    assert reading("disk") == pytest.approx(int(percent[:-1]) - 0.5, abs=1)  # df rounds up


def test_memory_load_and_uptime_are_as_proc_says():
    facts = {line.split(":")[0]: int(line.split()[1]) << 10 for line in open("/proc/meminfo")}  # noqa: SIM115
    used = facts["MemTotal"] - facts["MemAvailable"]
    assert reading("memory_total") == facts["MemTotal"]
    assert reading("memory_used") == pytest.approx(used, abs=facts["MemTotal"] / 20)
    assert reading("memory") == pytest.approx(100 * used / facts["MemTotal"], abs=5)
    assert reading("load") == pytest.approx(
        float(Path("/proc/loadavg").read_text().split()[0]), abs=1
    )
    assert reading("uptime") == pytest.approx(
        float(Path("/proc/uptime").read_text().split()[0]), abs=5
    )
    assert reading("hostname") == run("uname", "-n").strip().split(".")[0]


def test_cpu_is_the_busy_share_of_proc_stat(tmp_path, monkeypatch):
    """user, nice, system, idle, iowait, irq, softirq, steal, guest, guest_nice, as in proc(5)."""
    lines = iter(["100 0 100 800 0 0 0 0 50 0", "130 0 110 840 20 0 0 0 80 0"])
    real = psutil.cpu_times

    def cpu_times():
        (tmp_path / "stat").write_text(f"cpu  {next(lines)}\n")
        return real()

    monkeypatch.setattr(psutil, "PROCFS_PATH", str(tmp_path))
    monkeypatch.setattr(psutil, "cpu_times", cpu_times)
    assert reading("cpu") == 40


def test_a_rate_is_bytes_over_measured_time_and_never_negative(monkeypatch):
    counts, times = iter([1000, 3000, 10, 510]), iter([0, 4, 5, 6])
    monkeypatch.setattr(system, "time", SimpleNamespace(monotonic=lambda: next(times)))
    monkeypatch.setattr(
        psutil, "net_io_counters", lambda **_: {"eth0": SimpleNamespace(bytes_recv=next(counts))}
    )
    rate = system.READINGS["received"].begin("eth0")
    with pytest.raises(system.TooEarlyError):
        rate()
    assert rate() == 500
    with pytest.raises(NoReadingError, match="started again"):
        rate()
    assert rate() == 500


@pytest.mark.parametrize(
    ("chips", "wanted", "expected"),
    [
        ({"acpitz": [("", 16.8)], "k10temp": [("Tctl", 63), ("Tdie", 43)]}, None, 43),
        (
            {"nvme": [("Composite", 35)], "coretemp": [("Core 0", 50), ("Package id 0", 52)]},
            None,
            52,
        ),
        ({"rp1_adc": [("", 30)], "cpu_thermal": [("", 48.31)]}, None, 48.3),
        ({"nvme": [("Composite", 35), ("Sensor 1", 36)], "cpu_thermal": [("", 48)]}, "NVMe", 35),
        ({"nvme": [("Composite", 35), ("Sensor 1", 36)]}, "nvme/Sensor 1", 36),
        ({"acpitz": [("", 16.8)]}, None, "Set sensor to one of: acpitz"),
        ({}, None, "no temperature sensor"),
    ],
)
def test_the_sensor_is_chosen_by_name(monkeypatch, chips, wanted, expected):
    found = {
        chip: [SimpleNamespace(label=a, current=b) for a, b in own] for chip, own in chips.items()
    }
    monkeypatch.setattr(psutil, "sensors_temperatures", lambda: found)
    if isinstance(expected, str):
        with pytest.raises(NoReadingError, match=expected):
            reading("temperature", wanted)
    else:
        assert reading("temperature", wanted) == expected


def test_a_file_that_is_being_written_gets_a_second_look():
    Path("v").touch()
    file = ValueFile(FileSource(Path("v")), whole=False)
    with pytest.raises(system.TooEarlyError):
        file.read()
    assert file.read() == ""
