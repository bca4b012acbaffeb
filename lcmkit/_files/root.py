"""The top of a script or a display file: its format's version, and its parts."""

from pathlib import Path

from lcmkit._files.node import Node
from lcmkit._files.syntax import parse, read_text

VERSION = 1


def read_root(path: Path, text: str | None = None) -> Node:
    text = text or read_text(path)
    root = Node(parse(text, path), path, text)
    _check_version(root)
    root.check_keys(["version", "displays"], ["seconds", "glyphs", "values", "tracks", "serve"])
    return root


def _check_version(root: Node) -> None:
    """This comes first, since the keys of a newer version would look like mistakes."""
    if "version" not in root:
        raise root.error(f"The file must start with its format: version = {VERSION}")
    version = root["version"]
    if version.of(int) > VERSION:
        raise version.error(
            f"The file has format version {version.value}, and this lcmkit reads up to "
            f"{VERSION}. Run: pip install --upgrade lcmkit"
        )
    if version.value < 1:
        raise version.refusal(str(VERSION))
