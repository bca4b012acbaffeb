"""A PWM channel through python-periphery."""

import errno

from lcmkit_transports._contracts import Pwm
from lcmkit_transports._errors import TransportError, opening
from lcmkit_transports._threaded import Threaded

_FREQUENCY = 1000  # too fast to see, and slow enough for a plain transistor
_NO_CHIP = "Enable PWM (dtoverlay=pwm on a Raspberry Pi). `lcmkit scan` lists the chips."

PI_PWM_LINES = {"Pi 1 to 4": (18, 19), "Pi 5": (12, 13, 18, 19)}
"""The GPIO line of each PWM channel on a Raspberry Pi's header."""


class _Channel:
    calls = 0  # each of its few is quick, or blocked

    def __init__(self, chip: int, channel: int, active_low: bool) -> None:
        from periphery import PWM

        class LastingPwm(PWM):
            def close(self) -> None:
                """Unexporting the channel would put the light out."""

        self._path = f"/sys/class/pwm/pwmchip{chip}"
        try:
            with opening(self._path, group="gpio", if_missing=_NO_CHIP):
                self._pwm = LastingPwm(chip, channel)
                # Some chips start inversed, and refuse a change while they run.
                self._backwards = active_low != (self._pwm.polarity == "inversed")
                if self._pwm.period_ns != 10**9 // _FREQUENCY:
                    if self._pwm.duty_cycle_ns:  # the kernel refuses a period shorter than this
                        self._pwm.duty_cycle_ns = 0
                    self._pwm.frequency = _FREQUENCY
        except TransportError as error:
            if getattr(error.__cause__, "errno", None) != errno.ENODEV:
                raise
            message = f"{self._path} has no channel {channel}. Channels count from 0."
            raise TransportError(message) from error.__cause__
        except LookupError as error:
            raise TransportError(f"{self._path} does not exist. {_NO_CHIP}") from error

    def set(self, level: float) -> None:
        self._pwm.duty_cycle = float(1 - level if self._backwards else level)
        self._pwm.enable()

    def close(self) -> None:
        self._pwm.close()


class _Pwm(Threaded[_Channel]):
    async def set(self, level: float) -> None:
        await self._worker.run(self._blocking.set, level)


async def open_pwm(chip: int, channel: int, *, active_low: bool = False) -> Pwm:
    """Open a channel of /sys/class/pwm/pwmchipN, at 1 kHz."""
    return await _Pwm.open(f"PWM {chip},{channel}", lambda: _Channel(chip, channel, active_low))
