"""`lcmkit firmware`"""

from pathlib import Path

import lcmkit_transports
from lcmkit._cli.command import Argument, command
from lcmkit._cli.output import printable
from lcmkit._errors import InputError

_SKETCH = "lcmkit_bridge"


@command(
    Argument("folder", "[FOLDER]", "Where to put it, if not here.", default=".", type=Path),
    example="firmware sketches",
)
def firmware(folder: Path) -> None:
    """Copy out the sketch that lets an Arduino drive a parallel module."""
    package = Path(lcmkit_transports.__file__).parent
    source = package / "firmware" / _SKETCH
    if not source.exists():  # in a checkout it lies beside the package
        source = package.parent / "firmware" / _SKETCH
    target = folder / _SKETCH
    if target.exists():
        raise InputError(f"{target} exists already. Move it away, or name another folder.")
    try:
        target.mkdir(parents=True)
        for file in source.iterdir():
            (target / file.name).write_bytes(file.read_bytes())
    except OSError as error:
        raise InputError(
            f"Cannot write {target}: {error.strerror}. Name another folder."
        ) from error
    print(printable(f"Open {target / _SKETCH}.ino in the Arduino IDE, and upload it."))
