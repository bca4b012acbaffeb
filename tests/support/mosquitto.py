"""Debian's mosquitto on loopback, driven with its own clients."""

import getpass
import shutil
import signal
import socket
import subprocess

from tests.support.serving import eventually


class Mosquitto:
    """It has a port from the start, and runs from `start` until `kill` or the end of its block."""

    def __init__(self, folder, settings="allow_anonymous true", client_options=()):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            self.port = spare.getsockname()[1]
        self._options = ["-h", "127.0.0.1", "-p", str(self.port), *map(str, client_options)]
        self._file = folder / "mosquitto.conf"
        head = f"user {getpass.getuser()}\npersistence false\nlistener {self.port} 127.0.0.1"
        self._file.write_text(f"{head}\n{settings}\n")
        self.url = f"mqtt://127.0.0.1:{self.port}/lcd"
        self._process = None

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.kill()

    def start(self):
        program = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
        self._process = subprocess.Popen([program, "-c", self._file], stderr=subprocess.DEVNULL)
        eventually(self._listens)
        return self

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    def freeze(self):
        self._process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self._process.send_signal(signal.SIGCONT)

    def publish(self, topic, payload, *options):
        """With no option, the payload is one message. With "-l", each line is."""
        data = payload.encode() if isinstance(payload, str) else payload
        source = [] if "-l" in options else ["-s" if data else "-n"]
        words = ["mosquitto_pub", *self._options, "-t", topic, *source, *options]
        subprocess.run(words, input=data, check=True, timeout=60)

    def listen(self, topic, count=1, seconds=10):
        """A subscriber's process, once it has subscribed. `heard` gives its messages."""
        words = ["-t", topic, "-C", str(count), "-W", str(seconds), "-d"]
        process = subprocess.Popen(
            ["stdbuf", "-oL", "mosquitto_sub", *self._options, *words], stdout=subprocess.PIPE
        )
        while not process.stdout.readline().startswith(b"Subscribed"):
            assert process.poll() is None
        return process

    def retained(self, topic):
        words = ["mosquitto_sub", *self._options, "-t", topic, "-C", "1", "-W", "1", "-N"]
        return subprocess.run(words, capture_output=True).stdout

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def heard(listener):
    with listener:
        lines = listener.stdout.read().decode().splitlines()
    return [line for line in lines if not line.startswith("Client ")]
