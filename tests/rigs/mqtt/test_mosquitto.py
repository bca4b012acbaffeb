"""The real command, beside Debian's mosquitto and its clients."""

import json
import re
import subprocess
from pathlib import Path

import anyio
import pytest

import lcmkit
from lcmkit._files.serve_tables import MqttSettings, ServeSettings, parse_broker
from lcmkit._serve.server import make_front_ends, serving
from tests.rigs.mqtt.servers import FILE, PASSWORD, middle_of, serve, stop, wait_online
from tests.support.mosquitto import Mosquitto, heard
from tests.support.serving import ask, command, eventually, picture

pytestmark = pytest.mark.rig


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_every_topic(broker, backend):
    with serve(broker.start(), "--backend", backend) as server:
        wait_online(broker)
        for topic, payload, wanted in [
            ("show", '{"bar": 1}\nПривет', '{"bar": 1}\nПривет'),
            ("rows/0", "Row", "Row\nПривет"),
            ("message", "Ding", "Ding"),
            ("message", "", "Row\nПривет"),
            ("widget", '{"column": ["a", "b"]}', "a\nb"),
            ("show", "", ""),
        ]:
            broker.publish(f"lcd/door/{topic}", payload)
            eventually(server.door, wanted)
        broker.publish("lcd/panel/image", picture("red"))
        eventually(lambda: middle_of(broker.retained("lcd/panel/glass")), (255, 0, 0))
        broker.publish("lcd/door/backlight/set", '{"level": 0.2, "color": "blue"}')
        light = {"state": "ON", "color_mode": "rgb", "brightness": 51}
        light["color"] = {"r": 0, "g": 0, "b": 255}
        eventually(lambda: json.loads(broker.retained("lcd/door/backlight")), light)
        ask("PUT", f"{server.url}/displays/door/rows/1", content="By HTTP")
        eventually(lambda: json.loads(broker.retained("lcd/door/text")), ["", "By HTTP"])

        listener = broker.listen("lcd/door/key", 3)
        ask("POST", f"{server.url}/displays/door/keys/up")
        wanted = [{"name": "up", "kind": kind} for kind in ("press", "click", "release")]
        assert [*map(json.loads, heard(listener))] == wanted
        assert broker.retained("lcd/door/key") == b""

        for topic, payload, words in [
            ("widget", '{"picture": "d.toml"}', "can name no file"),
            ("image", "\x1b[2J", "not a picture"),
            ("show", b"\xff" * 9, "not UTF-8"),
            ("show", "x" * 100_000, "64 KiB"),
            ("rows/9", "x", "rows 0 to 1"),
            ("backlight/set", "\x1b[2J\nforged", "no backlight"),
        ]:
            listener = broker.listen("lcd/door/error")
            broker.publish(f"lcd/door/{topic}", payload)
            assert words in heard(listener)[0]
        assert server.door() == "\nBy HTTP"
        log = stop(server)
        assert [line[:7] for line in log.splitlines()] == ["lcmkit:"] * 7
        assert "\x1b" not in log
        assert broker.retained("lcd/status") == b"offline"


def test_the_newest_retained_content_comes_back_but_no_message(broker):
    broker.start()
    for topic, payload in {"show": "Old\ntext", "rows/1": "row", "message": "Ding"}.items():
        broker.publish(f"lcd/door/{topic}", payload, "-r")
    broker.publish("lcd/door/backlight/set", "off", "-r")
    shown = "Old\nrow"
    for changes, wanted in [
        ({"widget": '"Widget"', "show": "New\ntext", "rows/0": "Top"}, "Top\ntext"),
        ({}, "Top\ntext"),
    ]:
        with serve(broker) as server:
            eventually(
                lambda: ask("GET", f"{server.url}/displays").json()[0]["backlight"]["level"], 0
            )
            wait_online(broker)
            assert server.door() == shown
            for topic, payload in changes.items():
                broker.publish(f"lcd/door/{topic}", payload, "-r")
            eventually(lambda: json.loads(broker.retained("lcd/door/text")), wanted.split("\n"))
            shown = wanted
        eventually(lambda: broker.retained("lcd/status"), b"offline")  # the will, as it was killed
    broker.publish("lcd/door/widget", '"While away"', "-r")
    with serve(broker) as server:
        eventually(lambda: ask("GET", f"{server.url}/displays").json()[0]["backlight"]["level"], 0)
        assert server.door() == "While away"


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_a_late_or_killed_broker_is_joined_and_a_frozen_one_delays_no_stop(broker, backend):
    with serve(broker, "--backend", backend) as server:
        for text in "Late", "Killed":
            assert ask("PUT", f"{server.url}/displays/door", content=text).status_code == 204
            wait_online(broker.start())
            assert json.loads(broker.retained("lcd/door/text")) == [text, ""]
            broker.publish("lcd/door/rows/1", "heard")
            eventually(server.door, f"{text}\nheard")
            broker.kill() if text == "Late" else broker.freeze()
        assert stop(server).count("Joined") == 2


def test_a_frozen_broker_holds_up_nothing_and_its_old_content_does_not_return(broker):
    broker.start().publish("lcd/door/show", "Retained", "-r")
    with serve(broker) as server:
        eventually(server.door, "Retained")
        broker.freeze()
        assert ask("PUT", f"{server.url}/displays/door", content="By HTTP").status_code == 204
        assert "Joined" in server.stderr.readline()
        assert "The connection was lost" in server.stderr.readline()
        broker.thaw()
        eventually(lambda: json.loads(broker.retained("lcd/door/text")), ["By HTTP", ""])
        broker.publish("lcd/door/rows/1", "heard")
        eventually(server.door, "By HTTP\nheard")
        assert broker.retained("lcd/status") == b"online"


def test_a_flood_skips_to_the_newest_and_takes_no_memory(broker):
    def memory():
        return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())[1])

    with serve(broker.start()) as server:
        wait_online(broker)
        before = memory()
        broker.publish("lcd/door/show", "".join(f"{n:<5000}\n" for n in range(8000)), "-l")
        eventually(lambda: broker.publish("lcd/door/show", "End") or server.door(), "End")
        assert memory() - before < 15_000  # kB, of the 40,000 that were sent


@pytest.mark.anyio
async def test_a_display_that_is_down_is_offline_and_keeps_its_content(broker):
    [front_end] = make_front_ends(ServeSettings(mqtt=MqttSettings(parse_broker(broker.url))))

    def wait_for_status(status):
        eventually(lambda: broker.retained("lcd/door/status"), status)

    broker.start()
    async with lcmkit.open_display("16x2") as lcd, serving({"door": lcd}, [front_end]):
        await anyio.to_thread.run_sync(wait_for_status, b"online")
        lcd.emulator.unplug()
        broker.publish("lcd/door/show", "Kept")
        await anyio.to_thread.run_sync(wait_for_status, b"offline")
        lcd.emulator.plug()
        await anyio.to_thread.run_sync(wait_for_status, b"online")
        assert lcd.emulator.shows("Kept")


def test_user_password_and_tls(tmp_path):
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1"
    names = "-subj /CN=broker -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out ca.pem"
    subprocess.run(["openssl", *request.split(), *names.split()], check=True, capture_output=True)
    subprocess.run(["mosquitto_passwd", "-b", "-c", "users", "me", PASSWORD], check=True)
    Path("password").write_text(f"{PASSWORD}\n")
    settings = "password_file users\ncertfile ca.pem\nkeyfile key.pem"
    login = "--cafile", "ca.pem", "-u", "me", "-P", PASSWORD
    with Mosquitto(tmp_path, settings, login) as broker:
        broker.start()
        trusting = 'ca_file = "ca.pem"\n'
        for user, keys, variable, said in [
            ("me@127.0.0.1", trusting + 'password_file = "password"', "", "Joined"),
            ("me@127.0.0.1", trusting, PASSWORD, "Joined"),
            ("me:s3cret%2Fpass%20word@127.0.0.1", trusting, "", "Joined"),
            ("me:s3cret@127.0.0.1", trusting, "", "Check the user and the password"),
            ("me@127.0.0.1", "", PASSWORD, "certificate is not trusted"),
            ("me@localhost", trusting, PASSWORD, "Hostname mismatch"),
        ]:
            url = f"mqtts://{user}:{broker.port}/lcd"
            Path("d.toml").write_text(f'{FILE}[serve.mqtt]\nurl = "{url}"\n{keys}')
            with command("serve", "d.toml", env={"LCMKIT_MQTT_PASSWORD": variable}) as server:
                first = server.stderr.readline()
                assert said in first
                if said == "Joined":
                    eventually(lambda: broker.retained("lcd/status"), b"online")
                assert "s3cret" not in server.url + first + stop(server)
