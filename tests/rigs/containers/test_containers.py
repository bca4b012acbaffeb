"""What differs in a container: being its first process, and having device files of its own."""

import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from lcmkit_transports._locks import DeviceLock
from tests.life.test_signals import KINDS, SLOW_BUS
from tests.support.bus_journal import replay

pytestmark = pytest.mark.rig
CONTAINER = ["unshare", "--pid", "--net", "--mount", "--ipc", "--kill-child", sys.executable, "-c"]
PIPES = {"text": True, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("exit_text", [None, "Stopped"])
def test_sigterm_ends_the_first_process(kind, exit_text, tmp_path):
    source = f"import lcmkit\nlcmkit._runtime.life.CLOSING_SECONDS = 3600\n{SLOW_BUS}"
    words = [source, tmp_path / "log", kind, repr({"exit_text": exit_text})]
    with subprocess.Popen([*CONTAINER, *words], **PIPES) as app:
        try:
            assert app.stdout.readline() == "up\n"
            first = Path(f"/proc/{app.pid}/task/{app.pid}/children").read_text()
            os.kill(int(first), signal.SIGTERM)
            assert app.wait(20) == 128 + signal.SIGTERM
        finally:
            app.kill()
    *_, (words, glass) = replay(tmp_path / "log")
    assert (words[0], glass.text == "Stopped\n") == ("wrote", bool(exit_text))


HOLDER = """
import sys
from lcmkit_transports._locks import DeviceLock
DeviceLock(sys.argv[1], 0x27, "it")
print("held", flush=True)
input()
"""


def test_two_files_with_one_device_number_have_one_lock(tmp_path):
    null, zero = os.makedev(1, 3), os.makedev(1, 5)
    for name, number in {"ours": null, "theirs": null, "other": zero}.items():
        os.mknod(tmp_path / name, stat.S_IFCHR | 0o600, number)
    with subprocess.Popen([*CONTAINER, HOLDER, tmp_path / "theirs"], **PIPES) as app:
        assert app.stdout.readline() == "held\n"
        with pytest.raises(OSError, match="Another program is using it"):
            DeviceLock(str(tmp_path / "ours"), 0x27, "it")
        DeviceLock(str(tmp_path / "ours"), 0x26, "another address").release()
        DeviceLock(str(tmp_path / "other"), 0x27, "another bus").release()
        app.communicate("\n")
    DeviceLock(str(tmp_path / "ours"), 0x27, "it").release()
