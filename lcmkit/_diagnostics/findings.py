"""What the doctor says."""

from collections.abc import Callable
from enum import Enum


class Verdict(Enum):
    OK = "ok"
    NOTE = "note"
    """Not checked, or not certain."""
    FAULT = "FAULT"


Report = Callable[[Verdict, str], None]
