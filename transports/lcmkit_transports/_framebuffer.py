"""Linux's framebuffer, and the backlight that goes with it. Layouts are those of linux/fb.h."""

import errno
import os
import struct
from collections.abc import Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from pathlib import Path

from lcmkit_transports._contracts import Framebuffer, PixelFormat, Pwm
from lcmkit_transports._errors import TransportError, opening
from lcmkit_transports._locks import DeviceLock
from lcmkit_transports._threaded import Threaded

_SYS = Path("/sys/class")
_GET_VARIABLE, _GET_FIXED, _BLANK = 0x4600, 0x4602, 0x4611
_VARIABLE = struct.Struct("40I")
_FIXED = struct.Struct("16sL4I3HI")  # in the host's own layout, since L is as wide as a pointer
_ONE_IS_BLACK, _TRUE_COLOR, _DIRECT_COLOR = 0, 2, 4
_POWER_DOWN = 4
_NO_DEVICE = "Load the panel's driver or overlay. `lcmkit scan` lists the framebuffers."


class FramebufferFile:
    """It is written and not mapped, since a mapping would kill the process if it were unplugged."""

    def __init__(self, path: str, flags: int = os.O_RDWR) -> None:
        self.calls = 0
        self._path = path
        with ExitStack() as stack, opening(path, group="video", if_missing=_NO_DEVICE):
            self._fd = os.open(path, flags)
            stack.callback(os.close, self._fd)
            if flags == os.O_RDWR:
                stack.callback(DeviceLock(path, 0, path).release)
            self._opened = stack.pop_all()

    def read_format(self) -> PixelFormat:
        import fcntl

        try:
            variable = _VARIABLE.unpack(fcntl.ioctl(self._fd, _GET_VARIABLE, bytes(_VARIABLE.size)))
            *_, visual, _, _, _, stride = _FIXED.unpack_from(
                fcntl.ioctl(self._fd, _GET_FIXED, bytes(128))
            )
        except OSError as error:
            if error.errno in (errno.ENOTTY, errno.EINVAL):
                raise TransportError(f"{self._path} is not a framebuffer. {_NO_DEVICE}") from error
            raise self._stopped(error) from error
        width, height, virtual_width, _, left, top, depth, is_gray = variable[:8]
        red, green, blue, alpha = (variable[at : at + 2] for at in range(8, 20, 3))
        stride = stride or virtual_width * depth // 8
        has_colors = visual in (_TRUE_COLOR, _DIRECT_COLOR) and is_gray != 1
        return PixelFormat(
            size=(width, height),
            depth=depth,
            stride=stride,
            start=top * stride + left * depth // 8,
            channels=(red, green, blue, alpha) if has_colors else (),
            inverse=depth == 1 and visual == _ONE_IS_BLACK,
            has_palette=not has_colors and depth > 1 and is_gray != 1,
        )

    def write(self, parts: Sequence[tuple[int, bytes]]) -> None:
        try:
            for offset, data in parts:
                while data:
                    self.calls += 1
                    count = os.pwrite(self._fd, data, offset)
                    offset, data = offset + count, data[count:]
        except OSError as error:
            raise self._stopped(error) from error

    def blank(self, off: bool) -> bool:
        import fcntl

        try:
            fcntl.ioctl(self._fd, _BLANK, _POWER_DOWN * off)
        except OSError as error:
            if error.errno != errno.EINVAL:
                raise self._stopped(error) from error
            return False
        return True

    def close(self) -> None:
        self._opened.close()

    def _stopped(self, error: OSError) -> TransportError:
        return TransportError(f"{self._path} stopped working: {error.strerror}. Check its driver.")


class _Framebuffer(Threaded[FramebufferFile]):
    async def read_format(self) -> PixelFormat:
        return await self._worker.run(self._blocking.read_format)

    async def write(self, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._worker.run(self._blocking.write, parts)

    async def blank(self, off: bool) -> bool:
        return await self._worker.run(self._blocking.blank, off)


async def open_framebuffer(path: str) -> Framebuffer:
    """Open a device such as /dev/fb1. Other lcmkit programs are kept off it."""
    return await _Framebuffer.open(path, lambda: FramebufferFile(path))


class _BacklightFiles:
    calls = 0

    def __init__(self, name: str) -> None:
        self._folder = _SYS / "backlight" / name
        with self._explained():
            self._most = int((self._folder / "max_brightness").read_text())

    def set(self, level: float) -> None:
        """Many panels' lights are only switched, and then the most is 0."""
        with self._explained():
            if self._most:
                value = max(round(level * self._most), level > 0)
                (self._folder / "brightness").write_text(str(int(value)))
            with suppress(PermissionError) if self._most else nullcontext():
                (self._folder / "bl_power").write_text(str(0 if level else _POWER_DOWN))

    def close(self) -> None:
        pass

    def _explained(self) -> AbstractContextManager[None]:
        return opening(str(self._folder), group="video", if_missing="Name one in its folder.")


class _Backlight(Threaded[_BacklightFiles]):
    async def set(self, level: float) -> None:
        await self._worker.run(self._blocking.set, level)


async def open_backlight(name: str) -> Pwm:
    """Open a backlight of /sys/class/backlight by its name."""
    return await _Backlight.open(f"the backlight {name}", lambda: _BacklightFiles(name))


def backlight_of(path: str) -> str | None:
    """The name of a framebuffer's backlight, if that is clear and this user may set it."""
    device = _SYS / "graphics" / Path(os.path.realpath(path)).name
    lights = [*device.glob("device/backlight/*")]
    if not lights and [*_SYS.glob("graphics/fb[0-9]*")] == [device]:
        lights = [*_SYS.glob("backlight/*")]
    return (
        lights[0].name
        if len(lights) == 1 and os.access(lights[0] / "brightness", os.W_OK)
        else None
    )
