"""The HTTP server, on stand-in I2C buses. It has a process of its own, and so have its clients."""

import json
import os
import sys
from statistics import median
from time import monotonic

import anyio
from anyio.streams.buffered import BufferedByteReceiveStream

import lcmkit
from benchmarks import crowd, stand_ins
from benchmarks.report import each, figure, ms, table
from benchmarks.setups import TEXT_I2C
from benchmarks.timing import BACKENDS

DISPLAYS, VIEWERS = 50, 20


def serve(report):
    seconds = 1 if report.quick else 6
    runs = [json.loads(stand_ins.python("-m", __name__, name, seconds)) for name in BACKENDS]

    def cell(form, *keys):
        return each(form, [run[keys[0]][keys[1]] for run in runs])

    rows = []
    for title, key in ("kept open", "kept"), ("new each time", "new"):
        added = [run["delay"][key] - run["delay"]["show"] for run in runs]
        figures = [cell(ms, "delay", "show"), cell(ms, "delay", key), each(ms, added)]
        rows.append([title, *figures])
    table("From request to glass", ["Connection", "`show`", "Request", "Added"], rows)

    forms = {
        "answered": figure,
        "p99": ms,
        "viewers": str,
        "cpu": _percent,
        "memory": lambda size: f"{figure(size / 1e6)} MB",
    }
    loads = {"1x": "1 request a second each, 20 viewers", "10x": "10 a second each, 200 viewers"}
    rows = [
        [title, *(cell(forms[key], load, key) for key in forms)] for load, title in loads.items()
    ]
    header = ["Load", "Answers/s", "Request, p99", "Viewers let in", "CPU", "Memory"]
    table(f"{DISPLAYS} displays, served", header, rows)

    row = [f"{DISPLAYS} displays, {VIEWERS} viewers", cell(_percent, "rest", "cpu")]
    table("The server at rest", ["Load", "CPU"], [row])
    for run in runs:
        report.fail("The server", run["1x"]["faults"] + run["10x"]["faults"])


def _percent(share):
    return f"{figure(100 * share)}%"


async def _clients(url, *arguments):
    """What `serve_clients` found, with the server's CPU time while they were at work."""
    words = [sys.executable, "-m", "benchmarks.serve_clients", url, *map(str, arguments)]
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    async with await anyio.open_process(words, env=environment, stderr=None) as process:
        lines = BufferedByteReceiveStream(process.stdout)
        await lines.receive_until(b"\n", 100)  # they are ready
        began, before = monotonic(), stand_ins.cpu_seconds()
        found = json.loads(await lines.receive_until(b"\n", 100_000))
        cpu = (stand_ins.cpu_seconds() - before) / (monotonic() - began)
        return found | {"cpu": cpu, "memory": crowd._memory()}


async def _measure(seconds):
    async with (
        crowd.opened(TEXT_I2C, DISPLAYS) as displays,
        lcmkit.serve_http({str(n): lcd for n, lcd in enumerate(displays)}, "0") as url,
    ):
        times = []
        for count in range(100):
            began = monotonic()
            await displays[0].show(f"Count {count % 10}")
            times.append(monotonic() - began)
        return {
            "delay": await _clients(url, "delay") | {"show": median(times)},
            "rest": await _clients(url, "load", DISPLAYS, VIEWERS, 0, 2 * seconds),
            "1x": await _clients(url, "load", DISPLAYS, VIEWERS, 1, seconds),
            "10x": await _clients(url, "load", DISPLAYS, 10 * VIEWERS, 10, seconds),
        }


if __name__ == "__main__":
    print(json.dumps(anyio.run(_measure, float(sys.argv[2]), backend=sys.argv[1])))
