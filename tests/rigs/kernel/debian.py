"""Unpack Debian's current kernel, and build the modules that it lacks. Nothing is installed."""

import hashlib
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from tests.rigs.packages import PROJECT, run, unpack

HERE = Path(__file__).parent
CACHE = PROJECT / "build" / "kernel"

_MODULES = (
    "virtio_pci virtio_console 9pnet_virtio 9p configfs i2c-dev evdev uinput "
    "hci_vhci algif_hash algif_skcipher cmac ecb bochs vfb"
)
_GPIO_SIM = ("drivers/gpio/gpio-sim.c", "drivers/gpio/gpiolib.h", "kernel/irq/irq_sim.c")


def prepare():
    """A folder with `vmlinuz`, `modules/` to load, and the unpacked packages in `root/`."""
    image = _dependency("linux-image-amd64", "linux-image")
    headers = _dependency("linux-headers-amd64", "linux-headers")
    packages = [
        image,
        _dependency("linux-source", "linux-source"),
        headers,
        _dependency(headers, "linux-headers"),
        _dependency(headers, "linux-kbuild"),
        "busybox-static",
        "bluez",
    ]
    release = image.removeprefix("linux-image-")
    recipe = Path(__file__).read_text() + run("apt-cache", "show", "--no-all-versions", *packages)
    folder = CACHE / "debian"
    stamp = folder / hashlib.sha256(recipe.encode()).hexdigest()
    if not stamp.exists():
        shutil.rmtree(folder, ignore_errors=True)
        _unpack(packages, release, folder)
        stamp.touch()
    _build_modules(release, folder)
    return folder


def _dependency(package, prefix):
    found = re.search(rf"Depends: ({prefix}-\S+)", run("apt-cache", "depends", package))
    assert found, f"apt does not know {package}. Run: apt-get update"
    return found[1]


def _unpack(packages, release, folder):
    root, source, modules = folder / "root", folder / "source", folder / "modules"
    for path in (root, source, modules / "debian"):
        path.mkdir(parents=True)
    unpack(packages, root)
    with ThreadPoolExecutor() as pool:
        jobs = partial(_take_gpio_sim, root, source), partial(_take_modules, root, release, modules)
        for job in [pool.submit(job) for job in jobs]:
            job.result()
    (root / f"boot/vmlinuz-{release}").rename(folder / "vmlinuz")
    _edit(root / f"usr/src/linux-headers-{release}/Makefile", " /usr/src/", f" {root}/usr/src/")


def _take_gpio_sim(root, source):
    [archive] = root.glob("usr/src/linux-source-*.tar.xz")
    members = [f"{archive.name.removesuffix('.tar.xz')}/{name}" for name in _GPIO_SIM]
    options = ("--use-compress-program=xz -T0", "--occurrence=1", "--strip-components=3")
    run("tar", "-xf", archive, *options, *members, cwd=source)
    archive.unlink()
    # irq_sim is written to be built in: a module needs a licence, and cannot call irq_to_desc.
    irq_sim = source / "irq_sim.c"
    _edit(irq_sim, "handle_simple_irq(irq_to_desc(irqnum))", "generic_handle_irq(irqnum)")
    irq_sim.write_text(f'{irq_sim.read_text()}#include <linux/module.h>\nMODULE_LICENSE("GPL");\n')


def _take_modules(root, release, modules):
    """Numbered in the order that they must be loaded."""
    run("depmod", "-b", root, release)
    config = run("modprobe", "-d", root, "-S", release, "-a", "--show-depends", *_MODULES.split())
    for number, path in enumerate(dict.fromkeys(re.findall(r"insmod (.+\.ko)", config))):
        shutil.copy(path, modules / "debian" / f"{number:02}-{Path(path).name}")
    shutil.copy(root / f"lib/modules/{release}/kernel/drivers/i2c/i2c-stub.ko", modules)
    shutil.rmtree(root / "lib/modules")


def _build_modules(release, folder):
    source = folder / "source"
    shutil.copytree(HERE / "modules", source, dirs_exist_ok=True)
    headers = folder / f"root/usr/src/linux-headers-{release}"
    run("make", "-j2", "-C", headers, f"M={source}", "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules")
    for module in source.glob("*.ko"):
        shutil.copy(module, folder / "modules")


def _edit(path, old, new):
    text = path.read_text()
    assert old in text, f"{path} no longer has {old!r}"
    path.write_text(text.replace(old, new))
