"""The clients for `serve`. Arguments: the URL, and a function below with its own.

They speak bare HTTP, so that little of a figure is theirs. Each has a loopback address to itself,
as if it were another computer.
"""

import asyncio
import itertools
import json
import sys
from statistics import median
from time import monotonic
from urllib.parse import urlsplit

URL = urlsplit(sys.argv[1])
_addresses = (f"127.0.{1 + number // 250}.{1 + number % 250}" for number in itertools.count())


async def _connect():
    return await asyncio.open_connection(URL.hostname, URL.port, local_addr=(next(_addresses), 0))


async def _ask(connection, request, body=""):
    reader, writer = connection
    head = f"{request} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    writer.write((head + body).encode())
    return int((await reader.readuntil(b"\r\n\r\n")).split()[1])


async def delay():
    print("ready", flush=True)
    kept, times = await _connect(), {"kept": [], "new": []}
    for count, kind in enumerate([*times] * 100):
        began = monotonic()
        connection = kept if kind == "kept" else await _connect()
        assert await _ask(connection, "PUT /displays/0", f"Count {count % 10}") == 204
        times[kind].append(monotonic() - began)
        if connection is not kept:
            connection[1].close()
    return {kind: median(each) for kind, each in times.items()}


async def load(displays, viewers, rate, seconds):
    displays, times, faults, seen = int(displays), [], [], []
    last = f"Last of {rate:g}"

    async def view():
        reader, _ = connection = await _connect()
        if await _ask(connection, "GET /events") == 200:
            seen.append(own := set())
            while line := await reader.readline():
                if last.encode() in line:
                    own.add(json.loads(line[5:])["name"])

    async def write(display):
        connection = await _connect()
        for count in range(1, round(rate * seconds) + 1):
            await asyncio.sleep(start + (count - 1 + display / displays) / rate - monotonic())
            began, text = monotonic(), f"Count {count}" if count < round(rate * seconds) else last
            if (status := await _ask(connection, f"PUT /displays/{display}", text)) != 204:
                return faults.append(f"display {display} answered {status}")
            times.append(monotonic() - began)
        return None

    watching = [asyncio.create_task(view()) for _ in range(int(viewers))]
    await asyncio.sleep(1)
    print("ready", flush=True)
    start = monotonic()
    await asyncio.gather(asyncio.sleep(seconds), *map(write, range(displays * (rate > 0))))
    answered = len(times) / (monotonic() - start)
    for _ in range(500 * (rate > 0)):
        if all(len(own) == displays for own in seen):
            break
        await asyncio.sleep(0.01)
    if rate and not (seen and all(len(own) == displays for own in seen)):
        faults.append("a viewer missed a display's last text")
    for task in watching:
        task.cancel()
    p99 = sorted(times)[int(0.99 * len(times))] if times else None
    return {"answered": answered, "p99": p99, "viewers": len(seen), "faults": faults}


print(json.dumps(asyncio.run(globals()[sys.argv[2]](*map(float, sys.argv[3:])))), flush=True)
