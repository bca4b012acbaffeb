"""What real brokers hold, refuse and limit."""

import glob
import json
import os
import random
import resource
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


@pytest.mark.parametrize("cover", ["rows/1", "widget"])
def test_an_empty_show_that_is_not_retained_always_blanks(broker, cover):
    with serve(broker.start()) as server:
        wait_online(broker)
        broker.publish("lcd/door/show", "Old", "-r")
        broker.publish(f"lcd/door/{cover}", '"New"')
        eventually(lambda: "New" in server.door())
        broker.publish("lcd/door/show", "")
        eventually(server.door, "")


def test_what_was_blanked_stays_away_at_a_restart(broker):
    with serve(broker.start()) as server:
        wait_online(broker)
        for topic, payload in ("widget", '"Old"'), ("rows/1", "Alarm"), ("show", "Well"):
            broker.publish(f"lcd/door/{topic}", payload, "-r")
        eventually(server.door, "Well")
        broker.publish("lcd/door/show", "", "-r")
        broker.publish("lcd/door/rows/0", "Since", "-r")
        eventually(lambda: b"rows/0" in broker.retained("lcd/door/order"))
        stop(server)
    assert broker.retained("lcd/door/status") == b"offline"
    with serve(broker) as server:
        eventually(lambda: text_topic(broker), ["Since", ""])
        wait_online(broker)
        assert server.door() == "Since"


def is_available(broker):
    config = json.loads(broker.retained("homeassistant/device/+/config") or "{}")
    topics = [each["topic"] for each in config.get("availability", [])]
    return bool(topics) and all(broker.retained(topic) == b"online" for topic in topics)


def test_access_rules_that_list_the_topics_of_1_1_still_do(tmp_path):
    Path("d.toml").write_text('version = 1\ndisplays.door.module = "16x2"\n')
    own = "show image widget rows/+ message backlight/set status text backlight glass error order"
    topics = ["lcd/status", "homeassistant/#", *(f"lcd/door/{name}" for name in own.split())]
    Path("rules").write_text("".join(f"topic {topic}\n" for topic in topics))
    with (
        Mosquitto(tmp_path, f"allow_anonymous true\nacl_file {tmp_path}/rules") as broker,
        serve(broker.start()) as server,
    ):
        eventually(lambda: is_available(broker), True, 20)
        assert "The broker drops lcd/door/server/" in stop(server)


def test_of_two_servers_on_one_name_the_last_one_left_is_available(broker):
    Path("d.toml").write_text('version = 1\ndisplays.door.module = "16x2"\n')
    with serve(broker.start()):
        eventually(lambda: is_available(broker), True, 15)
        Path("d.toml").write_text(FILE)
        with serve(broker) as second:
            wait_online(broker)
            eventually(lambda: broker.retained("lcd/panel/glass") != b"")
            stop(second)
        for topic in subprocess.getoutput(
            f"mosquitto_sub -h 127.0.0.1 -p {broker.port} -t 'homeassistant/#' -F %t -W 1"
        ).split():
            if "panel" in topic:
                broker.publish(topic, "", "-r")
        eventually(lambda: is_available(broker), True, 15)


def test_a_message_for_which_there_is_no_memory_does_not_end_mqtt(broker):
    with serve(broker.start()) as server:
        wait_online(broker)
        eventually(lambda: broker.retained("lcd/panel/glass") != b"")
        status = Path(f"/proc/{server.pid}/status").read_text()
        used = int(status.split("VmData:")[1].split()[0]) << 10
        limits = resource.prlimit(server.pid, resource.RLIMIT_DATA)
        resource.prlimit(server.pid, resource.RLIMIT_DATA, (used + (20 << 20), limits[1]))
        broker.publish("lcd/door/image", bytes(60 << 20))
        broker.publish("lcd/door/show", "Alive", "-r")
        eventually(server.door, "Alive", 15)
        assert "An MQTT message was lost" in stop(server)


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
