"""Room in memory for the bodies that are arriving. One that has stalled keeps no other waiting."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import anyio
from starlette.exceptions import HTTPException

BODY_SECONDS = 30.0
_ROOM = 24 << 20
_STEP, _STALL_SECONDS = 64 << 10, 0.5
"""When room is short, a body that takes longer than that for so many bytes is dropped."""
_LOOK_SECONDS = 0.02


@dataclass(eq=False)
class Upload:
    data: bytearray = field(default_factory=bytearray)
    stalls_at: float = math.inf
    arriving: anyio.CancelScope = field(default_factory=anyio.CancelScope)


class Uploads:
    """Once the room is full, one upload at a time goes on, so that some always finish."""

    def __init__(self) -> None:
        self._uploads: set[Upload] = set()
        self._going_on: Upload | None = None

    @contextmanager
    def holding(self) -> Iterator[Upload]:
        self._uploads.add(upload := Upload())
        try:
            yield upload
        finally:
            self._uploads.remove(upload)
            if self._going_on is upload:
                self._going_on = None

    @contextmanager
    def arriving(self, upload: Upload) -> Iterator[None]:
        deadline = upload.arriving.deadline = anyio.current_time() + BODY_SECONDS
        with upload.arriving:
            yield
            upload.stalls_at = math.inf
            return
        if anyio.current_time() < deadline:
            raise HTTPException(408, "The body stalled, and others needed its room. Send it again.")
        raise HTTPException(408, f"The body did not arrive in {BODY_SECONDS:g} s. Send it again.")

    async def add(self, upload: Upload, piece: bytes) -> None:
        """Room is looked at once for each step, so a short text never waits."""
        steps = len(upload.data) // _STEP
        upload.data += piece
        if len(upload.data) // _STEP == steps:
            return
        upload.stalls_at = math.inf
        while self._going_on is not upload and self._is_full():
            if self._going_on is None:
                self._going_on = upload
                break
            for other in self._uploads:
                if other.stalls_at < anyio.current_time():
                    other.arriving.cancel()
            await anyio.sleep(_LOOK_SECONDS)
        upload.stalls_at = anyio.current_time() + _STALL_SECONDS

    def _is_full(self) -> bool:
        return sum(len(upload.data) for upload in self._uploads) > _ROOM
