"""Sizes, rates and durations as people write them."""

_PREFIXES = ("", "k", "M", "G", "T", "P")


def size(count: float) -> str:
    """In powers of 1000, with three digits at most."""
    for prefix in _PREFIXES:
        if abs(count) < 999.5 or prefix == _PREFIXES[-1]:
            break
        count /= 1000
    decimals = 1 if prefix and abs(count) < 9.95 else 0
    return f"{count:z.{decimals}f} {prefix}B"


def rate(per_second: float) -> str:
    return f"{size(per_second)}/s"


def duration(seconds: float) -> str:
    """Its two largest units."""
    sign = "-" * (seconds <= -1)
    minutes, rest = divmod(int(abs(seconds)), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    if days:
        return f"{sign}{days}d {hours}h"
    if hours:
        return f"{sign}{hours}h {minutes}m"
    return f"{sign}{minutes}m" if minutes else f"{sign}{rest}s"


FORMS = {"size": size, "rate": rate, "duration": duration}
