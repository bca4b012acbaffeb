"""The real Home Assistant finds the displays by itself, and works them."""

import json
import os
import subprocess
from base64 import b64decode
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.mosquitto import Mosquitto
from tests.support.serving import ask, command, eventually, text_on

pytestmark = [pytest.mark.rig, pytest.mark.timeout(200)]
FILE = """version = 1
serve.message_seconds = 1
displays.door = { module = "grove-lcd-rgb", keys = "gpio:?up=5&enter=6" }
displays.shed = { module = "16x2", link = "i2c:" }
displays.desk = { module = "16x2" }
displays."Küche 1" = { module = "ssd1306-128x32" }
"""


@contextmanager
def home_assistant(port, folder):
    """Yields a function that asks `judge.py` something."""
    python, judge = os.environ["LCMKIT_HOME_ASSISTANT_PYTHON"], Path(__file__).with_name("judge.py")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([python, "-I", judge, str(port), folder], **pipes) as process:

        def hass(*words):
            print(json.dumps(words), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        try:
            yield hass
        finally:
            process.kill()


def test_home_assistant(tmp_path):
    (file := tmp_path / "d.toml").write_text(FILE, "utf-8")

    def expect(entity, seconds=15, **wanted):
        def read():
            state = hass("states").get(entity, {})
            return {key: state.get(key) for key in wanted}

        eventually(read, wanted, seconds)

    def light(name):
        return {each["name"]: each["backlight"] for each in ask("GET", displays).json()}[name]

    with Mosquitto(tmp_path) as broker, home_assistant(broker.start().port, tmp_path) as hass:
        serve = "serve", file, "--sim", "--http", 0, "--mqtt", broker.url
        with command(*serve) as server:
            displays = f"{server.url}/displays"
            expect("text.kuche_1_row_3", 90, state="")
            expect("light.desk_backlight", state="on", supported_color_modes=["brightness"])
            assert hass("devices").keys() == {"door", "shed", "desk", "Küche 1"}
            assert {entity for entity in hass("states") if ".door_" in entity} == {
                *("text.door_row_0", "text.door_row_1", "notify.door_message", "image.door_glass"),
                *("light.door_backlight", "event.door_key_up", "event.door_key_enter"),
            }
            hass("call", "light.turn_on", "light.kuche_1_backlight", {"brightness": 51})
            eventually(lambda: light("Küche 1")["level"], 0.2)

            for text in "Привет 21°", "", "{{ 1 + 1 }} 007":
                hass("call", "text.set_value", "text.door_row_1", {"value": text})
                eventually(lambda: text_on(server, "door").lstrip("\n"), text)
                expect("text.door_row_1", state=text)
            for text in "007", "None", "x" * 300:
                ask("PUT", f"{displays}/door/rows/0", content=text)
                expect("text.door_row_0", state=text[:255])
            hass("call", "notify.send_message", "notify.shed_message", {"message": "Ding"})
            eventually(lambda: text_on(server, "shed"), "Ding")

            wish = {"brightness": 51, "rgb_color": [255, 0, 9]}
            hass("call", "light.turn_on", "light.door_backlight", wish)
            expect("light.door_backlight", state="on", **wish)
            assert (light("door")["level"], light("door")["color"]) == (0.2, [255, 0, 9])
            hass("call", "light.turn_off", "light.door_backlight", {"transition": 2})
            expect("light.door_backlight", state="off")
            hass("call", "light.turn_on", "light.door_backlight", {})
            expect("light.door_backlight", state="on", **wish)
            ask("PUT", f"{displays}/shed/backlight", content="off")
            expect("light.shed_backlight", state="off", supported_color_modes=["onoff"])

            ask("POST", f"{displays}/door/keys/enter?hold=true")
            expect("event.door_key_enter", event_type="hold")
            ask("POST", f"{displays}/door/keys/enter")
            expect("event.door_key_enter", event_type="click")
            expect("event.door_key_up", state="unknown")

            glass = ask("GET", f"{displays}/door/glass.png").content
            eventually(lambda: b64decode(hass("image", "image.door_glass")) == glass)

        expect("text.door_row_1", state="unavailable")
        entities = hass("states").keys()
        with command(*serve) as server:
            expect("text.door_row_1", state="{{ 1 + 1 }} 007")
            eventually(lambda: text_on(server, "door"), "\n{{ 1 + 1 }} 007")
            assert hass("states").keys() == entities
            (other := tmp_path / "other.toml").write_text(
                'version = 1\ndisplays.loft.module = "20x4"'
            )
            with command("serve", other, "--mqtt", broker.url):
                expect("text.loft_row_3", state="")
            expect("text.loft_row_0", state="unavailable")
            expect("text.door_row_1", state="{{ 1 + 1 }} 007")
            other.write_text(other.read_text().replace("20x4", "16x2"))
            for _ in range(2):
                with command("serve", other, "--mqtt", broker.url):
                    expect("text.loft_row_0", state="")
                    rows = {"text.loft_row_0", "text.loft_row_1"}
                    eventually(lambda: {e for e in hass("states") if "loft_row" in e}, rows)
                expect("text.loft_row_0", state="unavailable")
        assert hass("log") == []
