"""Many servers on one broker. Availability is worked out as Home Assistant does it."""

import json
import os
import random
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from paho.mqtt.client import CallbackAPIVersion, Client

from tests.rigs.mqtt.servers import serve, stop, wait_online
from tests.support.mosquitto import heard
from tests.support.serving import command, eventually, text_on

pytestmark = [pytest.mark.rig, pytest.mark.timeout(400)]
SERVERS, DISPLAYS, BLOWS = 20, 5, 24


@contextmanager
def watching(broker):
    """Yields a client whose `newest` has the last message of each topic, through restarts."""
    client = Client(CallbackAPIVersion.VERSION2)
    client.newest = {}
    client.reconnect_delay_set(0.1, 0.1)
    client.on_connect = lambda *_: client.subscribe("#")
    client.on_message = lambda _, __, message: client.newest.update(
        {message.topic: message.payload}
    )
    client.connect("127.0.0.1", broker.port)
    client.loop_start()
    try:
        yield client
    finally:
        client.disconnect()
        client.loop_stop()


def devices(watcher):
    configs = (json.loads(text) for topic, text in [*watcher.newest.items()] if "/config" in topic)
    return {config["device"]["name"]: config["availability"] for config in configs}


def available(watcher):
    return {
        name
        for name, needs in devices(watcher).items()
        if all(watcher.newest.get(need["topic"]) == b"online" for need in needs)
    }


def test_a_will_that_comes_after_the_next_start_is_put_right(broker):
    with watching(broker.start()) as watcher, serve(broker) as old:
        wait_online(broker)
        with serve(broker) as new:
            for server in old, new:
                assert "Joined" in server.stderr.readline()
                assert "serves lcd/door too" in server.stderr.readline()
            wills = broker.listen("lcd/status", 3)
            old.kill()
            assert heard(wills) == ["online", "offline", "online"]
            eventually(lambda: available(watcher), {"door", "panel"})
            stop(new)
        eventually(lambda: (available(watcher), watcher.newest["lcd/status"]), (set(), b"offline"))


def test_twenty_servers_through_kills_and_restarts(broker):
    def names(number):
        return [f"s{number}d{each}" for each in range(DISPLAYS)]

    def start(number):
        words = "serve", f"{number}.toml", "--http", 0, "--mqtt", broker.url
        running[number] = stack.enter_context(command(*words))

    def end(number):
        server = running.pop(number)
        server.kill() if rng.random() < 0.7 else server.terminate()
        server.wait()

    def write(name):
        texts[name] = f"{name} {rng.randrange(1000)}"
        broker.publish(f"lcd/{name}/show", texts[name], "-r")

    rng, running, texts = random.Random(os.environ.get("LCMKIT_SEED", "0")), {}, {}
    with ExitStack() as stack, watching(broker.start()) as watcher:
        for number in range(SERVERS):
            tables = (f'displays.{name}.module = "16x2"\n' for name in names(number))
            Path(f"{number}.toml").write_text("version = 1\n" + "".join(tables))
            start(number)
            for name in names(number):
                write(name)
        for blow in range(BLOWS):
            time.sleep(rng.random() / 2)
            number = rng.randrange(SERVERS)
            if blow % 8 == 3:  # it loses all that it held, and the house sends its texts again
                broker.kill()
                watcher.newest = {
                    topic: text for topic, text in [*watcher.newest.items()] if "/config" in topic
                }
                time.sleep(rng.random())
                broker.start()
                for name in texts:
                    write(name)
            elif number in running:
                end(number)
            if number not in running and rng.random() < 0.6:
                start(number)
            write(rng.choice(names(number)))
        assert 0 < len(running) < SERVERS
        alive = {name: server for number, server in running.items() for name in names(number)}
        eventually(lambda: available(watcher), {*alive}, 60)
        for name, server in alive.items():
            eventually(lambda name=name, server=server: text_on(server, name), texts[name])
        assert (len(devices(watcher)), watcher.newest["lcd/status"]) == (len(texts), b"online")
