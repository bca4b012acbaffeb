"""A Debian kernel under QEMU, with no network, that calls the functions in `guest/` for us."""

import json
import os
import shlex
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from multiprocessing import Pipe
from pathlib import Path

from PIL import Image

from tests.rigs.kernel import debian
from tests.rigs.kernel.debian import CACHE, HERE, PROJECT, run

_CALL_SECONDS = 300
_BYTECODE = CACHE / "bytecode"
# One CPU, since two make an emulated boot panic now and then. NumPy needs SSE 4.2.
_QEMU = "qemu-system-x86_64 -accel tcg -cpu Nehalem -smp 1 -m 1024 -nic none -display none"
# A loaded host can make the timer check fail.
_KERNEL_OPTIONS = "console=ttyS0 quiet panic=-1 no_timer_check mitigations=off cryptomgr.notests"


class Guest:
    def __init__(self, pipe, console, monitor):
        self._pipe = pipe
        self._console = console
        self._monitor = monitor

    def screen(self):
        """What QEMU's own display shows."""
        path = self._console.with_name("screen.ppm")
        for command in (
            {"execute": "qmp_capabilities"},
            {"execute": "screendump", "arguments": {"filename": str(path)}},
        ):
            self._monitor.write(json.dumps(command) + "\n")
            self._monitor.flush()
            while not {"return", "error"} & json.loads(self._monitor.readline()).keys():
                pass
        with Image.open(path) as picture:
            return picture.convert("RGB")

    def call(self, function, *arguments, **options):
        """Return what the function returns in the guest, or raise what it raises."""
        try:
            self._pipe.send((function, arguments, options))
            if not self._pipe.poll(_CALL_SECONDS):
                raise TimeoutError
            result = self._pipe.recv()
        except (OSError, EOFError) as error:
            self._pipe.close()  # a late answer must not reach the next test
            console = self._console.read_text(errors="replace")
            raise AssertionError(f"The guest does not answer. Its console:\n{console}") from error
        if isinstance(result, Exception):
            raise result
        return result


@contextmanager
def boot(scratch):
    kernel = debian.prepare()
    _compile_bytecode()
    shares = _shared_folders()
    initramfs = _pack_initramfs(scratch, kernel, shares)
    console = scratch / "console"
    near, far = Pipe()
    monitor, far_monitor = socket.socketpair()
    command = [
        *_QEMU.split(),
        *("-nodefaults", "-no-reboot", "-kernel", kernel / "vmlinuz", "-initrd", initramfs),
        *("-append", _KERNEL_OPTIONS, "-serial", "stdio"),
        *("-chardev", f"socket,id=pipe,fd={far.fileno()}"),
        *("-device", "virtio-serial", "-device", "virtserialport,chardev=pipe"),
        *("-chardev", f"socket,id=qmp,fd={far_monitor.fileno()}", "-mon", "qmp,mode=control"),
        *("-device", "bochs-display,xres=640,yres=480,romfile="),
    ]
    for tag, folder in shares.items():
        rules = "security_model=none,readonly=on,multidevs=remap"
        command += ["-virtfs", f"local,path={folder},mount_tag={tag},{rules}"]
    with far, far_monitor, console.open("w") as log:
        qemu = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            pass_fds=[far.fileno(), far_monitor.fileno()],
        )
    with near, monitor, monitor.makefile("rw") as lines, qemu:
        try:
            yield Guest(near, console, lines)
        finally:
            qemu.kill()


def _compile_bytecode():
    """The guest would take minutes over it."""
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": _BYTECODE, "PYTHONDONTWRITEBYTECODE": ""}
    run(sys.executable, "-m", "tests.rigs.kernel.guest.warm_up", cwd=PROJECT, env=environment)


def _shared_folders():
    """By tag. The guest sees each at the path that it has here, so the venv works unchanged."""
    folders = {Path(folder) for folder in ("/usr", PROJECT, sys.prefix, sys.base_prefix)}
    folders |= {folder.resolve() for folder in folders}
    program = Path(sys.executable)
    while program.is_symlink():
        program = Path(os.path.normpath(program.parent / program.readlink()))
        folders.add(program.parent)
    folders.discard(Path("/bin"))  # a link into /usr, there as here
    outermost = sorted(folder for folder in folders if folders.isdisjoint(folder.parents))
    return {f"share{number}": folder for number, folder in enumerate(outermost)}


def _pack_initramfs(scratch, kernel, shares):
    root = scratch / "root"
    shutil.copytree(kernel / "modules", root / "modules")
    shutil.copy(kernel / "root/bin/busybox", root)
    shutil.copy(HERE / "guest/init", root)
    shutil.copytree(kernel / "root/etc/bluetooth", root / "etc/bluetooth")
    shutil.copy("/etc/ld.so.cache", root / "etc")
    bluez = kernel / "root/usr"
    path = f"{Path(sys.executable).parent}:{bluez}/bin:{bluez}/libexec/bluetooth:/usr/bin"
    session = [
        *(("share", tag, folder) for tag, folder in shares.items()),
        ("cd", PROJECT),
        ("export", f"PATH={path}", f"PYTHONPYCACHEPREFIX={_BYTECODE}", "LANG=C.UTF-8"),
        ("exec", sys.executable, "-m", "tests.rigs.kernel.guest.agent"),
    ]
    (root / "session").write_text("".join(f"{shlex.join(map(str, line))}\n" for line in session))
    for program in ("busybox", "init"):
        (root / program).chmod(0o755)
    names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
    run("cpio", "-o", "-H", "newc", "-O", scratch / "initramfs", input=names, cwd=root)
    return scratch / "initramfs"
