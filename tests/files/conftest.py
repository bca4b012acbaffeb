import pytest


@pytest.fixture
def save(tmp_path):
    """Writes a version 1 file."""

    def save(text):
        path = tmp_path / "file.toml"
        path.write_text(f"version = 1\n{text}", encoding="utf-8")
        return path

    return save
