"""What real brokers hold, refuse and limit."""

import glob
import json
import os
import random
import socket
import subprocess
from pathlib import Path
from types import SimpleNamespace
from zlib import crc32

import pytest
from PIL import Image

from tests.rigs.mqtt.servers import FILE, PASSWORD, serve, stop, wait_online
from tests.support.mosquitto import Mosquitto, heard
from tests.support.serving import ask, command, eventually

pytestmark = pytest.mark.rig
AS_PYTHON_3_13 = """
import ssl

def strict(*arguments, make=ssl.create_default_context, **options):
    context = make(*arguments, **options)
    context.verify_flags |= ssl.VERIFY_X509_STRICT | ssl.VERIFY_X509_PARTIAL_CHAIN
    return context

ssl.create_default_context = strict
"""


def text_topic(broker):
    return json.loads(broker.retained("lcd/door/text"))


def test_a_refused_widget_hides_no_rows_at_a_restart(broker):
    with serve(broker.start()) as server:
        wait_online(broker)
        broker.publish("lcd/door/rows/0", "Good", "-r")
        errors = broker.listen("lcd/door/error")
        broker.publish("lcd/door/widget", '{"bra": 1}', "-r")
        assert heard(errors)
        eventually(lambda: b"rows/0" in broker.retained("lcd/door/order"))
        stop(server)
    # As 1.1.0 noted it, with the CRC-32 of each payload.
    for order in None, [["rows/0", crc32(b"Good")], ["widget", crc32(b'{"bra": 1}')]]:
        if order:
            broker.publish("lcd/door/order", json.dumps(order), "-r")
        with serve(broker) as server:
            eventually(server.door, "Good")


@pytest.mark.parametrize(
    ("options", "newer", "left"), [(["-r"], True, "Newer"), (["-r"], False, ""), ([], True, "")]
)
def test_an_empty_show_blanks_unless_it_deletes_what_is_already_covered(
    broker, options, newer, left
):
    with serve(broker.start()) as server:
        wait_online(broker)
        broker.publish("lcd/door/show", "Old", *options)
        eventually(lambda: text_topic(broker), ["Old", ""])
        if newer:
            ask("PUT", f"{server.url}/displays/door", content="Newer")
        broker.publish("lcd/door/show", "", *options)
        broker.publish("lcd/door/rows/1", "end")
        eventually(server.door, f"{left}\nend")


def test_the_text_topic_follows_changes_under_a_message(broker):
    with serve(broker.start()) as server:
        ask("POST", f"{server.url}/displays/door/message", content="Ding")
        wait_online(broker)
        for text in "One", "Two":
            ask("PUT", f"{server.url}/displays/door/rows/0", content=text)
            eventually(lambda: text_topic(broker), [text, ""])


def test_the_picture_shrinks_to_what_the_broker_takes(tmp_path):
    noise = Image.frombytes("RGB", (128, 160), random.Random(0).randbytes(128 * 160 * 3))
    noise.save("noise.png")
    with (
        Mosquitto(tmp_path, "allow_anonymous true\nmax_packet_size 30000") as broker,
        serve(broker.start()) as server,
    ):
        eventually(lambda: bool(broker.retained("lcd/panel/glass")))
        blank = broker.retained("lcd/panel/glass")
        ask("PUT", f"{server.url}/displays/panel", content=Path("noise.png").read_bytes())
        assert len(ask("GET", f"{server.url}/displays/panel/glass.png").content) > 30000
        eventually(lambda: broker.retained("lcd/panel/glass") != blank)
        assert stop(server).splitlines() == [f"lcmkit: Joined {broker.url}"]


def test_a_refused_subscription_is_told(tmp_path):
    rules = {"publishClientSend": True, "publishClientReceive": True, "subscribe": False}
    Path("rules.json").write_text(json.dumps({"defaultACLAccess": rules}))
    [plugin] = glob.glob("/usr/lib/*/mosquitto_dynamic_security.so")
    settings = f"allow_anonymous true\nplugin {plugin}\nplugin_opt_config_file rules.json"
    with Mosquitto(tmp_path, settings) as broker, serve(broker.start()) as server:
        assert "Joined" in server.stderr.readline()
        assert "does not let us read lcd/" in server.stderr.readline()


@pytest.mark.parametrize(
    ("answer", "words"),
    [("20 02 00 03", "too many clients"), ("20 02 00 04", "the password"), ("", "write mqtts://")],
)
def test_each_refusal_has_its_own_remedy(answer, words):
    """The return codes are those of MQTT 3.1.1, section 3.2.2.3."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        broker = SimpleNamespace(url=f"mqtt://127.0.0.1:{listener.getsockname()[1]}")
        with serve(broker) as server:
            for _ in range(2):
                with listener.accept()[0] as client:
                    client.recv(1000)
                    client.sendall(bytes.fromhex(answer))
            line = server.stderr.readline()
    assert (words in line, "password" in line) == (True, words == "the password")


def test_certificates_as_mosquittos_manual_makes_them_and_a_password_from_systemd(tmp_path):
    """The authority has no key usage and the server no extension, which Python 3.13 refuses."""
    for words in [
        "req -new -x509 -days 1 -extensions v3_ca -nodes -subj /CN=ca -keyout ca.key -out ca.crt",
        "req -new -newkey rsa:2048 -nodes -subj /CN=localhost -keyout my.key -out my.csr",
        "x509 -req -in my.csr -CA ca.crt -CAkey ca.key -CAcreateserial -days 1 -out my.crt",
    ]:
        subprocess.run(["openssl", *words.split()], check=True, capture_output=True)
    subprocess.run(["mosquitto_passwd", "-b", "-c", "users", "me", PASSWORD], check=True)
    Path("lcmkit-mqtt-password").write_text(f"{PASSWORD}\n")
    Path("sitecustomize.py").write_text(AS_PYTHON_3_13)
    with Mosquitto(tmp_path, "password_file users\ncertfile my.crt\nkeyfile my.key") as broker:
        url = f"mqtts://me@localhost:{broker.start().port}"
        Path("d.toml").write_text(f'{FILE}[serve.mqtt]\nurl = "{url}"\nca_file = "ca.crt"')
        paths = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
        variables = {"CREDENTIALS_DIRECTORY": str(tmp_path), "PYTHONPATH": paths}
        with command("serve", "d.toml", env=variables) as server:
            assert "Joined" in server.stderr.readline()
