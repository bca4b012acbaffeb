"""The manual's own curl lines, typed into a shell."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.support.serving import TOKEN, ask, command, picture, text_on

pytestmark = pytest.mark.rig
MANUAL = (Path(__file__).parents[3] / "docs/serve.md").read_text("utf-8")


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("displays.toml").write_text(re.search(r"(?s)```toml\n(.*?)```", MANUAL)[1])
    Path("photo.jpg").write_bytes(picture("white", kind="JPEG"))
    with command("serve", "displays.toml", "--sim", "--http", 0) as process:
        yield process


def shell(line, server):
    typed = line.replace("localhost:8162", server.url)
    typed = typed.replace("curl ", "curl -q -sS --noproxy '*' --fail-with-body ")
    return subprocess.run(["bash", "-c", typed], capture_output=True, text=True, timeout=20)


def test_each_line_of_the_manual(server):
    Path("token").write_text(TOKEN)
    lines = re.findall(r"(?m)^(?:\w.* \| )?curl .*localhost:8162.*$", MANUAL)
    assert len(lines) >= 8
    for line in lines:
        result = shell(line, server)
        assert result.returncode == 0, (line, result.stdout, result.stderr)
    assert Path("glass.png").read_bytes().startswith(b"\x89PNG")


def test_what_curl_does_by_itself(server):
    door = "localhost:8162/displays/door"
    for line, wanted in [
        (f"curl -X PUT -d '100% a+b&c=d' {door}", "100% a+b&c=d"),
        (f"printf 'one\\r\\ntwo\\r\\n' | curl -T - {door}", "one\ntwo"),
        (f"curl --http2 -X PUT -d Upgrade {door}", "Upgrade"),
        (f"curl --http1.0 -X PUT -d Old {door}", "Old"),
        (f'curl -X PUT --json \'{{"text": "JSON"}}\' {door}', "JSON"),
    ]:
        assert shell(line, server).returncode == 0
        assert text_on(server, "door") == wanted
    before = ask("GET", f"{server.url}/displays/panel/glass.png").content
    assert shell("curl -T photo.jpg localhost:8162/displays/panel", server).returncode == 0
    assert ask("GET", f"{server.url}/displays/panel/glass.png").content != before
    for line, words in [
        (f"head -c 50M /dev/zero | curl -T - {door}", "Send less"),
        (f"head -c 50M /dev/zero | curl -X PUT --data-binary @- {door}", "Send less"),
        (f"curl -X PUT -F file=@photo.jpg -F a=b {door}", "one text or one file"),
        (f"curl -d Hello {door}", "-X PUT"),
    ]:
        assert words in shell(line, server).stdout
