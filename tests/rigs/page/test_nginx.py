"""The manual's configuration, in the real nginx."""

import re
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

from tests.support.serving import ask, command, eventually

pytestmark = pytest.mark.rig
MANUAL = (Path(__file__).parents[3] / "docs/serve.md").read_text()
FRAME = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {location} }} }}
"""


@pytest.mark.parametrize(("host", "status"), [("$http_host", 204), ("$host", 403)])
def test_the_page_can_write_through_it(host, status, tmp_path):
    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    folders = " ".join(f"{kind}_temp_path {tmp_path};" for kind in kinds)
    location = re.search("```nginx\n(.*?)```", MANUAL, re.S)[1].replace("$http_host", host)
    with command("serve", "16x2", "sim:", "--http", 0) as server:
        location = location.replace("http://127.0.0.1:8162", server.url)
        (tmp_path / "conf").write_text(FRAME.format(folders=folders, port=port, location=location))
        program = shutil.which("nginx") or "/usr/sbin/nginx"
        with subprocess.Popen([program, "-p", tmp_path, "-c", "conf"]) as nginx:
            try:
                eventually(listens)
                url = f"http://127.0.0.1:{port}"
                answer = ask("PUT", f"{url}/displays/lcd", content="Hi", headers={"Origin": url})
            finally:
                nginx.kill()
    assert (answer.status_code, "$http_host" in answer.text) == (status, status == 403)
