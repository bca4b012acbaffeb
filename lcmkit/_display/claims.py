"""One display at a time has a module. The transports' locks keep only other processes off it."""

import os
import threading
from collections.abc import Sequence
from itertools import product

import anyio

from lcmkit._errors import DeviceError
from lcmkit._links.parsed import clash
from lcmkit._runtime.member import Member

TURN_SECONDS = 5.0
_RETRY_SECONDS = 0.05
_holders: dict[Member, list[str]] = {}
_guard = threading.Lock()


async def claim(display: Member, claims: Sequence[str]) -> None:
    """Wait a moment for another display to close. Claims last through faults."""
    deadline = anyio.current_time() + TURN_SECONDS
    while taken := _take(display, claims):
        if anyio.current_time() >= deadline:
            name, holder = taken
            raise DeviceError(
                f"This program has {name} open already, as {holder.name}. "
                "Close that first, or share it: each task or thread may have a region."
            )
        await anyio.sleep(_RETRY_SECONDS)


def release(display: Member) -> None:
    _holders.pop(display, None)


def _take(display: Member, claims: Sequence[str]) -> tuple[str, Member] | None:
    """Take all the claims, or return one that is in the way, with its holder."""
    with _guard:
        for holder, held in _holders.copy().items():
            for wanted, had in product(sorted(claims), held):
                if holder is not display and clash(wanted, had):
                    return wanted, holder
        _holders[display] = [*claims]
    return None


def _forget() -> None:
    global _guard
    _guard = threading.Lock()
    _holders.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
