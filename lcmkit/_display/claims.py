"""One display at a time has a module. The transports' locks keep only other processes off it."""

import os
from collections.abc import Iterable

import anyio

from lcmkit._errors import DeviceError
from lcmkit._runtime.member import Member

TURN_SECONDS = 5.0
_RETRY_SECONDS = 0.05
_holders: dict[str, Member] = {}
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_holders.clear)


async def claim(display: Member, claims: Iterable[str]) -> None:
    """Wait a moment for another display to close. Claims last through faults."""
    deadline = anyio.current_time() + TURN_SECONDS
    for name in sorted(claims):
        while (holder := _holders.setdefault(name, display)) is not display:
            if anyio.current_time() >= deadline:
                raise DeviceError(
                    f"This program has {name} open already, as {holder.name}. "
                    "Close that first, or share it: each task or thread may have a region."
                )
            await anyio.sleep(_RETRY_SECONDS)


def release(display: Member) -> None:
    for name, holder in _holders.copy().items():
        if holder is display:
            del _holders[name]
