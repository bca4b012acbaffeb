"""The host's side of the bridge's wire format, version 1, which docs/bridge.md defines."""

from lcmkit_protocols.bridge._frames import (
    END,
    LEAVE_BOOTLOADER,
    NO_SESSION,
    OVERHEAD,
    VERSION,
    Acknowledged,
    Greeting,
    Rejected,
    Reply,
    ReplyReader,
    Started,
    Status,
    hello,
    work,
)
from lcmkit_protocols.bridge._programs import Assembler, Program

__all__ = [
    "END",
    "LEAVE_BOOTLOADER",
    "NO_SESSION",
    "OVERHEAD",
    "VERSION",
    "Acknowledged",
    "Assembler",
    "Greeting",
    "Program",
    "Rejected",
    "Reply",
    "ReplyReader",
    "Started",
    "Status",
    "hello",
    "work",
]
