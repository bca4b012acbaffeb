"""`lcmkit firmware`"""

from pathlib import Path
from typing import Annotated

import typer

import lcmkit_transports
from lcmkit._cli.output import printable
from lcmkit._errors import InputError

_SKETCH = "lcmkit_bridge"


def firmware(
    folder: Annotated[Path, typer.Argument(help="Where to make the sketch's folder.")] = Path(),
) -> None:
    """Copy out the Arduino sketch that turns an Uno or a Mega into a backpack."""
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
