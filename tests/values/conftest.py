import anyio
import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def save(tmp_path):
    def save(values, show, *, module="20x4", more=""):
        path = tmp_path / "d.toml"
        head = f'version = 1\n[values]\n{values}\n[displays.lcd]\nmodule = "{module}"\n'
        path.write_text(f"{head}show = {show}\n{more}", encoding="utf-8")
        return path

    return save


async def until(read, wanted, seconds=15):
    with anyio.move_on_after(seconds):
        while read() != wanted:  # noqa: ASYNC110
            await anyio.sleep(0.02)
    assert read() == wanted
