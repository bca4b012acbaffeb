"""Why a client is refused. Any other `InputError` is a plain mistake in what it sent."""

from lcmkit._errors import InputError
from lcmkit._loading.cache import forget_all


class TooLargeError(InputError):
    """It sent more than a stated limit."""


class TooOftenError(InputError):
    """It must wait before it asks again."""

    def __init__(self, message: str, seconds: float) -> None:
        super().__init__(message)
        self.seconds = seconds


def one_line(message: object) -> str:
    """A message that may repeat a client's text, made short and safe for a log or a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(message)[:500])


def out_of_memory() -> str:
    """Free what can be freed, and say why one request has failed."""
    forget_all()
    return "The server is out of memory, so nothing was changed. Send something smaller."
