"""The command and a slice of the tests, on 32-bit ARM and on Windows."""

import re
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from tests.rigs.hosts import arm, windows

pytestmark = [pytest.mark.rig, pytest.mark.timeout(900)]  # the first test downloads its host


@pytest.fixture(scope="session", params=[arm, windows], ids=["on_arm", "on_windows"])
def host(request, tmp_path_factory):
    with request.param.start(tmp_path_factory.mktemp("host")) as host:
        yield host


def rows(output):
    """The text inside the frame of the last glass that was printed."""
    return [line[2:-2].rstrip() for line in output.splitlines()[-3:-1]]


def test_it_is_the_other_machine(host):
    program = (
        "import platform, struct, sys;"
        "print(sys.platform, platform.machine(), 8 * struct.calcsize('P'))"
    )
    assert host.python("-c", program).strip() == host.identity


def test_its_libraries_are_within_our_bounds(host):
    program = "import importlib.metadata as m, sys; print(*map(m.version, sys.argv[1:]))"
    versions = host.python("-c", program, *host.requirements).split()
    found = zip(host.requirements.items(), versions, strict=True)
    assert {name: version for (name, bounds), version in found if version not in bounds} == {}


def test_show(host):
    assert rows(host.lcmkit("show", "16x2", "sim:", "Hello", "world")) == ["Hello", "world"]


def test_show_reads_a_pipe(host):
    assert rows(host.lcmkit("show", "16x2", "sim:", "-", stdin="hi\n")) == ["hi", ""]


def test_show_a_picture(host, tmp_path):
    given, shown = tmp_path / "given.png", tmp_path / "shown.png"
    picture = Image.new("RGB", (240, 240), "red")
    picture.paste("blue", (120, 0, 240, 240))
    picture.save(given)
    host.lcmkit("show", "st7789-240x240", "sim:", "--image", given, "--png", shown)
    with Image.open(shown) as glass:
        across = [glass.getpixel((glass.width * x // 4, glass.height // 2)) for x in (1, 3)]
    assert across == [(255, 0, 0), (0, 0, 255)]


def test_show_over_tcp(host):
    def receive():
        client, _ = server.accept()
        with client, client.makefile("rb") as stream:
            return stream.read()

    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor() as pool:
        server.settimeout(90)
        received = pool.submit(receive)
        link = f"tcp:127.0.0.1:{server.getsockname()[1]}?backpack=openlcd"
        host.lcmkit("show", "16x2", link, "Hello")
        assert b"Hello" in received.result()


def test_a_slice_of_the_tests(host, capsys):
    output = host.python(
        "-m", "pytest", "-q", "-p", "no:cacheprovider", *host.test_slice, timeout=600
    )
    summary = output.splitlines()[-1]
    assert re.match(r"\d+ passed", summary), output
    with capsys.disabled():
        print(f"\n{host.identity}: {summary}")
