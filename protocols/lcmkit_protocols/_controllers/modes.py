"""A chip's usual commands, with a module's own in their place."""

from collections.abc import Iterable, Mapping


def with_setup(usual: Mapping[str, str], setup: Iterable[bytes]) -> list[tuple[str, bytes]]:
    """Names and bytes, from `usual` in hexadecimal. `setup` replaces those that start alike."""
    modes = [(name, bytes.fromhex(codes)) for name, codes in usual.items()]
    for codes in setup:
        places = (index for index, (_, old) in enumerate(modes) if old[0] == codes[0])
        place = next(places, len(modes))
        modes[place : place + 1] = [("Setup", codes)]
    return modes
